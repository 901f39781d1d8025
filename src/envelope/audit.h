// Refuses a density whose mass runs on into places where it cannot be evaluated.
#pragma once

#include "envelope/survey.h"

namespace variate::envelope {

void check_faded(const Target& target, Survey& survey);

}  // namespace variate::envelope
