// Shares independent blocks of work among threads.
#pragma once

#include <functional>

#include "core/numeric.h"

namespace variate {

// Calls work(block) once for each block below `blocks`, on at most `threads` threads. No thread is
// alive while the monitor runs or after the return, so interrupts and fork() are safe.
void run_in_threads(size_t blocks, size_t threads, const Monitor& monitor,
                    const std::function<void(size_t)>& work);

}  // namespace variate
