#include "engine/memory.h"

#include <algorithm>
#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace variate {

#ifdef __linux__
namespace {

using std::size_t;

constexpr size_t kHugePage = size_t{1} << 21;

size_t bytes_until_multiple(const void* address, size_t unit) {
  return -reinterpret_cast<std::uintptr_t>(address) % unit;
}

// Asks for all the pages of a stretch in one call, unless its last shows that it is in use already.
void populate(char* begin, size_t bytes) {
  constexpr size_t kLeast = size_t{1} << 16;  // Fewer do not repay the question.
  constexpr int kPopulateWrite = 23;          // MADV_POPULATE_WRITE, refused before Linux 5.14.
  static const size_t page = sysconf(_SC_PAGESIZE);
  if (bytes < kLeast + 2 * page) return;
  const size_t lead = bytes_until_multiple(begin, page);
  const size_t whole = (bytes - lead) / page * page;
  unsigned char resident = 0;
  if (mincore(begin + lead + whole - page, page, &resident) != 0 || (resident & 1) != 0) return;
  madvise(begin + lead, whole, kPopulateWrite);
}

}  // namespace

void advise_huge_pages(void* result, size_t bytes) {
  const size_t lead = bytes_until_multiple(result, kHugePage);
  if (bytes < lead + kHugePage) return;
  madvise(static_cast<char*>(result) + lead, (bytes - lead) / kHugePage * kHugePage, MADV_HUGEPAGE);
}

void prepare_pages(void* result, size_t bytes) {
  advise_huge_pages(result, bytes);
  const size_t lead = std::min(bytes, bytes_until_multiple(result, kHugePage));
  const size_t tail = (bytes - lead) % kHugePage;
  populate(static_cast<char*>(result), lead);
  populate(static_cast<char*>(result) + bytes - tail, tail);
}
#else
void advise_huge_pages(void* /*result*/, std::size_t /*bytes*/) {}
void prepare_pages(void* /*result*/, std::size_t /*bytes*/) {}
#endif

}  // namespace variate
