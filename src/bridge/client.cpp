// The table of functions behind inst/include/variate.h.
#include "bridge/client.h"

#include <R_ext/Rdynload.h>

#include <cstdio>

#include "client/single.h"

namespace variate {
namespace {

using variate_abi::Failure;

constexpr Failure kRFailed = "R was interrupted, or failed, while variate was preparing to draw.";

Failure failure(const char* message) {
  thread_local std::array<char, 1024> text;
  std::snprintf(text.data(), text.size(), "%s", message);
  return text.data();
}

template <typename Body>
Failure caught(const Body& body) noexcept {
  try {
    body();
    return nullptr;
  } catch (const std::bad_alloc&) {
    return "There is not enough memory for this work. Free some, or ask for less.";
  } catch (const std::exception& error) {
    return failure(error.what());
  } catch (...) {
    return kRFailed;
  }
}

// For work that uses R, whose errors must not jump over the client's frames.
template <typename Body>
Failure caught_in_r(const Body& body) noexcept {
  Failure result = kRFailed;
  auto run = [&] { result = caught(body); };
  R_ToplevelExec([](void* data) { (*static_cast<decltype(run)*>(data))(); }, &run);
  return result;
}

// R's generator has two states: .Random.seed, and a working copy that is ahead of it in a client
// that has called unif_rand(), and stale in one that has not called GetRNGstate(). Nothing tells
// which client this is. So `body` works from .Random.seed, and the working copy is then put back.
template <typename Body>
void keeping_working_state(const Body& body) {
  const Rcpp::Environment global = Rcpp::Environment::global_env();
  const auto stored = [&] { return Rcpp::RObject(Rf_duplicate(global.get(".Random.seed"))); };
  const auto store = [&](SEXP state) { Rf_defineVar(R_SeedsSymbol, state, global); };
  const Rcpp::RObject before = stored();
  if (before.isNULL()) return body();
  PutRNGstate();
  const Rcpp::RObject working = stored();
  store(before);
  body();
  const Rcpp::RObject after = stored();
  store(working);
  GetRNGstate();
  store(after);
}

Generator& own(variate_abi::Generator* generator) { return *static_cast<Generator*>(generator); }

const ClientSampler& own(const variate_abi::Sampler* sampler) {
  return *static_cast<const ClientSampler*>(sampler);
}

Failure new_generator(variate_abi::Generator** out) {
  return caught_in_r([&] {
    const KernelSet& kernels = chosen_kernels();
    Seed seed = {};
    keeping_working_state([&] { seed = fresh_seed(); });
    // The working copy must move as far, or the next call could take the same seed.
    for (int i = 0; i < kUniformsInSeed; ++i) unif_rand();
    *out = new Generator(kernels, seed);
  });
}

Failure split(const variate_abi::Generator* generator, uint64_t k, variate_abi::Generator** out) {
  return caught([&] { *out = new Generator(static_cast<const Generator*>(generator)->split(k)); });
}

void free_generator(variate_abi::Generator* generator) {
  delete static_cast<Generator*>(generator);
}

void refill(variate_abi::Generator* generator, variate_abi::Buffer buffer) noexcept {
  own(generator).refill(buffer);
}

Failure family(variate_abi::Generator* generator, variate_abi::Family which,
               const double* parameters, double* out) {
  return caught([&] { *out = draw_family(own(generator), which, parameters); });
}

Failure categorical(variate_abi::Generator* generator, const double* weights, size_t size,
                    size_t* out) {
  return caught([&] { *out = draw_category(own(generator), weights, size); });
}

Failure dirichlet(variate_abi::Generator* generator, const double* alpha, size_t size,
                  double* out) {
  return caught([&] { draw_shares(own(generator), alpha, size, out); });
}

Failure new_sampler(SEXP sampler, variate_abi::Sampler** out, size_t* columns) {
  return caught_in_r([&] {
    if (sampler == nullptr) throw Error("argument", "`sampler` must not be a null pointer.");
    // In a list, or R would evaluate an argument that is a name or a call.
    const Rcpp::Shield<SEXP> given(Rf_cons(sampler, R_NilValue));
    Rcpp::RObject plan;
    keeping_working_state([&] { plan = package_function("client_plan")(SEXP{given}); });
    if (TYPEOF(plan) == STRSXP) throw Error("argument", Rf_translateChar(STRING_ELT(plan, 0)));
    Store store;
    Source source = read_source(plan, store);
    *columns = source.columns;
    *out = new ClientSampler(std::move(store), std::move(source));
  });
}

void free_sampler(variate_abi::Sampler* sampler) { delete static_cast<ClientSampler*>(sampler); }

Failure draw_one(const variate_abi::Sampler* sampler, variate_abi::Generator* generator,
                 double* out) {
  return caught([&] { own(sampler).draw(own(generator), out); });
}

Failure draw_many(const variate_abi::Sampler* sampler, variate_abi::Generator* generator,
                  double* out, size_t n, size_t first) {
  return caught([&] { own(sampler).fill(own(generator), out, n, first); });
}

constexpr variate_abi::Table kTable = {new_generator, split,       free_generator, refill,
                                       family,        categorical, dirichlet,      new_sampler,
                                       free_sampler,  draw_one,    draw_many};

const variate_abi::Table* find_table(int version) {
  return version <= variate_abi::kVersion ? &kTable : nullptr;
}

}  // namespace
}  // namespace variate

void register_client_table(DllInfo* /*dll*/) {
  using AnyFunction = void (*)();
  R_RegisterCCallable(
      "variate", "find_table",
      reinterpret_cast<DL_FUNC>(reinterpret_cast<AnyFunction>(variate::find_table)));
}
