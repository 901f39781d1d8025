// Include first in any source file whose results must not depend on the build. A fused
// multiply-add rounds once where a multiply and an add round twice.
#pragma once

#if defined(__clang__)
#pragma clang fp contract(off)
#elif defined(__GNUC__)
#pragma GCC optimize("fp-contract=off")
#endif
