#!/usr/bin/env bash
# Configures and builds in a folder, with Ninja where the folder is new.
#
#   deploy/build.sh FOLDER TARGET [CMAKE OPTIONS...]
set -euo pipefail

folder=$1 target=$2
shift 2
if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    set -- -G Ninja "$@"
fi
cmake -S "$(dirname "$0")/.." -B "$folder" --log-level=WARNING "$@" >/dev/null
NINJA_STATUS='[%f/%t] ' cmake --build "$folder" --parallel "$(nproc)" --target "$target"
