#pragma once

#include <cstddef>

namespace variate {

// Page faults on fresh memory cost more than the draws that fill it, so this asks for huge pages
// under a new result. It is only advice, and covers no memory outside the result.
void advise_huge_pages(void* result, std::size_t bytes);

}  // namespace variate
