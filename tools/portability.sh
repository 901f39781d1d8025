#!/usr/bin/env bash
# Usage: tools/portability.sh [native] [aarch64] [windows] [clang] [address] [threads] [git]
#
# Builds that are too slow for CI. With no argument it runs them all. The first three run the C++
# core on every instruction set of a system, and compare its draws with portability/checksums.txt.
# The others install into a temporary library. On Debian for x86-64 they need clang, git,
# g++-aarch64-linux-gnu, qemu-user, g++-mingw-w64-x86-64-posix, wine and wine64.
set -euo pipefail
cd "$(dirname "$0")/.."
source_folder=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export MAKEFLAGS=${MAKEFLAGS:--j$(getconf _NPROCESSORS_ONLN)} NOT_CRAN=true

# install_with COMPILER: from the built tarball, outside the checkout.
install_with() {
  rm -rf "$work/library"
  mkdir "$work/library"
  printf 'CXX17 = %s\nCXX17FLAGS = -g1 -O2 -Wall -fno-omit-frame-pointer\n' "$1" >"$work/Makevars"
  (cd "$work" && R CMD build --no-build-vignettes "$source_folder" >/dev/null &&
    R_MAKEVARS_USER=$work/Makevars R CMD INSTALL --no-test-load -l library variate_*.tar.gz)
}

# in_r PRELOAD CODE. Only R itself takes the sanitizer's library, not the shell that starts it.
in_r() {
  R_LIBS="$work/library:${R_LIBS:-}" R CMD env LD_PRELOAD="$1" "$(R RHOME)/bin/exec/R" --no-echo --no-save -e "$2"
}

# R's front end would turn spaces into ~+~, so the code has none.
run_tests() {
  in_r "$1" "testthat::test_dir('tests/testthat',filter='$2',invert=$3,package='variate',load_package='installed',reporter='check')"
}

run_example() {
  (cd "$work" && R_LIBS="$work/library:${R_LIBS:-}" Rscript "$source_folder/tools/example.R" plots)
}

check_clang() {
  install_with clang++
  run_tests "" . FALSE
  run_example
}

# build_checksums FOLDER COMPILER [FLAG...]
build_checksums() {
  local folder=$work/$1 file
  shift
  mkdir -p "$folder"
  for file in src/{engine,kernels}/*.cpp tools/portability/checksums.cpp; do
    "$@" -std=c++17 -O2 -Wall -Wextra -Wno-psabi -Werror -Isrc -c -o "$folder/${file##*/}.o" "$file"
  done
  "$@" -static -pthread -o "$folder/checksums.exe" "$folder"/*.o
}

# compare_checksums COMMAND...
compare_checksums() {
  "$@" | tr -d '\r' | diff tools/portability/checksums.txt -
}

check_native() {
  diff <(sed -n 's/^ *Family{"\([a-z_]*\)".*/\1/p' src/kernels/registry.h) \
    <(sed -n 's/^family \([a-z_]*\) .*/\1/p' tools/portability/checksums.txt)
  build_checksums native g++
  compare_checksums "$work/native/checksums.exe"
}

# With GCC as on Linux, and with clang as on a Mac.
check_aarch64() {
  build_checksums gcc aarch64-linux-gnu-g++
  compare_checksums qemu-aarch64 "$work/gcc/checksums.exe"
  build_checksums clang clang++ --target=aarch64-linux-gnu
  compare_checksums qemu-aarch64 "$work/clang/checksums.exe"
  for file in src/{design,reject,table,tabulated}/*.cpp; do
    aarch64-linux-gnu-g++ -std=c++17 -Wall -Wextra -Wno-psabi -Werror -Isrc -fsyntax-only "$file"
  done
}

# With the flags of R for Windows. A run can be lucky with its stack, so the code is searched too.
# Debian's MinGW is patched to emit no aligned moves, so the native GCC stands in for one that does.
check_windows() {
  build_checksums windows x86_64-w64-mingw32-g++-posix -mfpmath=sse -msse2 -mstackrealign
  x86_64-w64-mingw32-objdump -d "$work"/windows/isa_avx*.o >"$work/assembly"
  for file in src/kernels/isa_avx*.cpp; do
    g++ -std=c++17 -O2 -Isrc -DVARIATE_UNALIGNED_MOVES -c -o "$work/unpatched.o" "$file"
    objdump -d "$work/unpatched.o" >>"$work/assembly"
  done
  if grep -E 'vmov(ap[sd]|dqa|nt)' "$work/assembly"; then
    echo "These moves need an aligned stack; see src/kernels/mingw_stack.h." >&2
    return 1
  fi
  compare_checksums env WINEPREFIX="$work/wine" WINEDEBUG=-all wine "$work/windows/checksums.exe"
  WINEPREFIX="$work/wine" wineserver --wait
}

# R keeps memory until it exits, so leaks are not reported. Requests that must fail return null.
check_address() {
  install_with "g++ -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
    run_tests "$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" '^$' TRUE
}

# The engine's tests draw every kind of sampler on two threads.
check_threads() {
  install_with "g++ -fsanitize=thread"
  OPENBLAS_NUM_THREADS=1 TSAN_OPTIONS=halt_on_error=1 run_tests "$(g++ -print-file-name=libtsan.so)" '^engine$' FALSE
}

check_git() {
  rm -rf "$work/library"
  mkdir "$work/library"
  Rscript -e 'source("tools/dependencies.R"); install_missing(c(remotes = "2.0"))' \
    -e "remotes::install_git('file://$source_folder', lib = '$work/library', upgrade = 'never', force = TRUE)"
  test -d "$work/library/variate"
  run_example
}

[ $# -gt 0 ] || set -- native aarch64 windows clang address threads git
for part in "$@"; do
  "check_$part"
  echo "$part: passed"
done
