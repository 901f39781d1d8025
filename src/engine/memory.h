// Page faults on fresh memory cost more than the draws that fill it. These only give advice: where
// the system ignores it, nothing changes but speed.
#pragma once

#include <cstddef>

namespace variate {

// Asks for huge pages under a new, uninitialised result.
void prepare_pages(void* memory, std::size_t bytes);

// std::malloc(), and then prepare_pages().
void* allocate_prepared(std::size_t bytes);

// For loops whose batches leave short-lived vectors: stops the C library from handing that memory
// back to the system after each of R's collections, only to fault it in again.
void keep_heap_mapped();

}  // namespace variate
