// On 64-bit Windows, GCC aligns the stack to 16 bytes but spills wider vectors with moves that need
// 32 or 64, and crash without (GCC bug 54412). These assembler macros turn each such move in the
// including file into its unaligned twin, which is as fast. No other AVX instruction that GCC emits
// needs alignment. tools/portability.sh checks that none is left. Do not build with -flto, which
// can part the macros from the code.
#pragma once

#if (defined(_WIN32) && !defined(__clang__)) || defined(VARIATE_UNALIGNED_MOVES)
#define VARIATE_REPLACE_MOVE(aligned, unaligned) \
  asm(".macro " #aligned " operands:vararg\n" #unaligned " \\operands\n.endm")

VARIATE_REPLACE_MOVE(vmovapd, vmovupd);
VARIATE_REPLACE_MOVE(vmovaps, vmovups);
VARIATE_REPLACE_MOVE(vmovdqa, vmovdqu);
VARIATE_REPLACE_MOVE(vmovdqa32, vmovdqu32);
VARIATE_REPLACE_MOVE(vmovdqa64, vmovdqu64);
#endif
