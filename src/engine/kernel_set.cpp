#include "engine/kernel_set.h"

namespace variate {
namespace {

std::vector<const KernelSet*> detect_kernels() {
  std::vector<const KernelSet*> sets = {&scalar::kKernels};
#ifdef __aarch64__
  sets.push_back(&neon::kKernels);
#endif
#ifdef __x86_64__
  sets.push_back(&sse2::kKernels);
  if (__builtin_cpu_supports("avx2")) sets.push_back(&avx2::kKernels);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
    sets.push_back(&avx512::kKernels);
  }
#endif
  return sets;
}

}  // namespace

const std::vector<const KernelSet*>& available_kernels() {
  static const std::vector<const KernelSet*> sets = detect_kernels();
  return sets;
}

}  // namespace variate
