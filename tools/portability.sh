#!/usr/bin/env bash
# Usage: tools/portability.sh [clang] [aarch64] [address] [threads] [git]
#
# Builds that are too slow for CI. Each installs into a temporary library. On Debian they need clang,
# g++-aarch64-linux-gnu and git. With no argument it runs them all.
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
  printf 'CXX17 = %s\nCXX17FLAGS = -g1 -O2 -Wall -fno-omit-frame-pointer\nVARIATE_STRIP =\n' "$1" >"$work/Makevars"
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

check_aarch64() {
  for file in src/{engine,kernels,reject,table}/*.cpp; do
    aarch64-linux-gnu-g++ -std=c++17 -O2 -Wall -Wextra -Wno-psabi -Werror -Isrc -c -o /dev/null "$file"
  done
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

[ $# -gt 0 ] || set -- clang aarch64 address threads git
for part in "$@"; do
  "check_$part"
  echo "$part: passed"
done
