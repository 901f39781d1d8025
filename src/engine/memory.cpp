#include "engine/memory.h"

#include <cstdint>
#include <cstdlib>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace variate {

#ifdef __linux__
namespace {

constexpr std::size_t kPage = std::size_t{1} << 12;
constexpr std::size_t kHugePage = std::size_t{1} << 21;
constexpr std::size_t kLargestInHeap = std::size_t{32} << 20;

// Linux 5.14 and 6.1. Older headers lack the names, and older kernels refuse the advice.
constexpr int kPopulateWrite = 23;
constexpr int kCollapse = 25;

char* round_down(char* at, std::size_t size) {
  return at - reinterpret_cast<std::uintptr_t>(at) % size;
}

bool is_resident(char* at) {
  unsigned char state = 0;
  return mincore(round_down(at, kPage), kPage, &state) == 0 && (state & 1) != 0;
}

// An end of the result shares its huge page with a neighbour. If that is the rest of the heap, the
// whole page can be made huge. Otherwise one call at least costs less than a trap for each page.
void prepare_end(char* begin, char* end) {
  constexpr std::ptrdiff_t kWorthCollapsing = 32 * kPage;
  if (end - begin < kWorthCollapsing || is_resident(begin + (end - begin) / 2)) return;
  if (madvise(round_down(begin, kHugePage), kHugePage, kCollapse) == 0) return;
  madvise(round_down(begin, kPage), end - round_down(begin, kPage), kPopulateWrite);
}

}  // namespace

void prepare_pages(void* memory, std::size_t bytes) {
  if (bytes < kHugePage) return;
  char* const begin = static_cast<char*>(memory);
  char* const end = begin + bytes;
  char* const huge_begin = round_down(begin + kHugePage - 1, kHugePage);
  char* const huge_end = round_down(end, kHugePage);
  // A result at the top of the heap ends in a huge page that is only partly mapped. Borrowing a
  // block of its size, which is never touched, makes the heap grow past that.
  void* volatile rest_of_page = bytes < kLargestInHeap ? std::malloc(bytes) : nullptr;
  prepare_end(begin, huge_begin);
  prepare_end(huge_end, end);
  std::free(rest_of_page);
  madvise(huge_begin, huge_end - huge_begin, MADV_HUGEPAGE);
  // Within the heap, one small page left by an earlier use would keep its huge page from forming.
  for (char* page = huge_begin; bytes < kLargestInHeap && page < huge_end; page += kHugePage) {
    if (!is_resident(page + kHugePage / 2)) madvise(page, kHugePage, kCollapse);
  }
}
#else
void prepare_pages(void* /*memory*/, std::size_t /*bytes*/) {}
#endif

void* allocate_prepared(std::size_t bytes) {
  void* memory = std::malloc(bytes);
  if (memory != nullptr) prepare_pages(memory, bytes);
  return memory;
}

// glibc keeps twice the size of the largest block freed so far, for blocks under 32 MB. This block
// is never touched, and has the effect that any vector of its size would have.
void keep_heap_mapped() {
#ifdef __GLIBC__
  [[maybe_unused]] static const bool done = [] {
    void* volatile block = std::malloc((std::size_t{32} << 20) - 16384);
    std::free(block);
    return true;
  }();
#endif
}

}  // namespace variate
