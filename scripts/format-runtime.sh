#!/usr/bin/env bash
# Runs clang-format on the C and C++ of the runtime, with the given arguments.
set -euo pipefail
find runtime-headers -type f \( -name '*.h' -o -name '*.hpp' -o -name '*.cuh' -o -name '*.c' \
  -o -name '*.cpp' -o -name '*.cu' \) -exec clang-format-22 "$@" {} +
