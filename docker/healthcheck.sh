#!/bin/bash
# Asks `serve` for /healthz, with bash alone so that the image needs no HTTP client. A worker has no
# port: it ends, and the container with it, when it cannot go on.
set -euo pipefail

grep -qzx worker /proc/1/cmdline && exit 0
exec 3<>"/dev/tcp/127.0.0.1/${COTERIE_LISTEN##*:}"
printf 'GET /healthz HTTP/1.0\r\nHost: localhost\r\n\r\n' >&3
read -r _ status _ <&3
[[ $status == 200 ]]
