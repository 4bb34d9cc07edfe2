#!/usr/bin/env bash
# Installs what is missing, builds, and runs the C and the end-to-end tests. Arguments go to CMake.
# .ci/run adds those that need further servers and tools.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/install-deps.sh build package test
deploy/build.sh build all -DCOTERIE_TESTS=ON "$@"
ctest --test-dir build --output-on-failure --parallel 2

# Debian's packages are for Debian's Python, which another on the PATH may hide.
python=python3
[[ -x /usr/bin/python3 ]] && python=/usr/bin/python3
"$python" -B -m pytest -q -p no:cacheprovider --numprocesses 3 --dist loadfile tests/e2e
