// Everything the kernels use from outside kernels/. It is included before a build switches
// instruction set: an inline function compiled after the switch could be the copy that the linker
// keeps for all callers, and crash on an older CPU.
#pragma once

#include "core/strict_float.h"

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "core/error.h"
#include "core/numeric.h"
#include "engine/kernel_set.h"
#include "engine/mvnormal.h"
#include "engine/ziggurat.h"

#define VARIATE_INLINE __attribute__((always_inline)) inline
#define VARIATE_INLINE_LAMBDA __attribute__((always_inline))
#define VARIATE_UNROLL _Pragma("GCC unroll 16")
