#include "engine/memory.h"

#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace variate {

void advise_huge_pages([[maybe_unused]] void* result, [[maybe_unused]] std::size_t bytes) {
#ifdef __linux__
  constexpr std::size_t kHugePage = std::size_t{1} << 21;
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(result) % kHugePage;
  if (bytes < lead + kHugePage) return;
  madvise(static_cast<char*>(result) + lead, (bytes - lead) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace variate
