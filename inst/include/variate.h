// variate's C++ interface: variate::Rng and variate::Sampler. In R, ?variate_cpp is its manual.
// These headers are C++11, and need no flag and no library to link.
#pragma once

#include "variate/rng.h"
#include "variate/sampler.h"
