// Gathers the kernels into this instruction set's KernelSet.
#pragma once

#include "kernels/families/uniform.h"
#include "kernels/pieces.h"

namespace variate::VARIATE_ISA {

constexpr std::array kFamilies = {
    Family{"uniform", 2, draw_uniform},
};

inline const Family* find_family(std::string_view name) {
  for (const Family& family : kFamilies) {
    if (family.name == name) return &family;
  }
  return nullptr;
}

// NOLINTNEXTLINE(misc-definitions-in-headers): compiled once into each namespace.
const KernelSet kKernels = {kName, find_family, pick, draw_pieces, has_nan, to_integers};

}  // namespace variate::VARIATE_ISA
