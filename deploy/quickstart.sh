#!/usr/bin/env bash
# Builds Coterie, starts the service, and has it rank a graph by triangle centrality.
#
#   deploy/quickstart.sh [FILE]
#
# On a terminal the service stays up until Ctrl-C. Its data is deleted when it stops.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
file=${1:-$root/api/examples/les-miserables.csv}
if [[ ! -r $file || -d $file ]]; then
    echo "Cannot read $file. Give an edge list, or nothing for a bundled example." >&2
    exit 2
fi

program=${COTERIE_PROGRAM:-}
if [[ -z $program ]]; then
    "$root/deploy/install-deps.sh" build
    "$root/deploy/build.sh" "$root/build" coterie >&2
    program=$root/build/coterie
fi

scratch=$(mktemp -d)
touch "$scratch/log" # it is read before the service may have started
"$program" serve --listen 127.0.0.1:0 --data "$scratch/data" >"$scratch/log" 2>&1 &
service=$!
trap 'kill "$service" 2>/dev/null || true; wait "$service" || true; rm -rf "$scratch"' EXIT
trap 'exit 0' INT TERM

until address=$(grep -m 1 -oE 'http://127\.0\.0\.1:[0-9]+' "$scratch/log"); do
    if ! kill -0 "$service" 2>/dev/null; then
        cat "$scratch/log" >&2
        exit 1
    fi
    sleep 0.05
done

# In a form field, curl gives a meaning to commas and semicolons outside quotes.
quoted=${file//\\/\\\\}
[[ $file == *[,\;\"]* ]] && field="file=@\"${quoted//\"/\\\"}\"" || field="file=@$file"
printf "\n\$ curl -F %q -F analysis=triangle-centrality '%s'\n\n" "$field" "$address/v1/jobs?wait=60"
job=$(curl -sS --noproxy '*' -F "$field" -F analysis=triangle-centrality "$address/v1/jobs?wait=60")
while [[ $(jq -r .status <<<"$job") =~ ^(queued|running)$ ]]; do
    job=$(curl -sS --noproxy '*' "$address/v1/jobs/$(jq -r .id <<<"$job")?wait=60")
done
if [[ $(jq -r .status <<<"$job") != succeeded ]]; then
    jq -r '"The job failed: " + (.detail // .error.detail)' <<<"$job" >&2
    exit 1
fi

jq -r '.warnings[] | "Warning: " + .' <<<"$job" >&2
printf '%4s  %10s  %9s  %s\n' rank centrality triangles vertex
jq -r '.tables.ranking.rows[]
       | "\(.rank) \(.centrality) \(.triangles) \(.vertex | gsub("\\p{Cc}"; "?"))"' <<<"$job" |
    while read -r rank centrality triangles vertex; do
        LC_ALL=C printf '%4d  %10.6f  %9d  %s\n' "$rank" "$centrality" "$triangles" "$vertex"
    done
jq -r '"\nThe top \(.tables.ranking.rows | length) of \(.tables.ranking.total) vertices, "
       + "from \(.summary.triangles) triangles."' <<<"$job"

if [[ -t 1 ]]; then
    echo "The whole ranking: $address$(jq -r .tables.ranking.url <<<"$job").csv"
    echo "The dashboard:     $address/"
    echo "Press Ctrl-C to stop the service."
    wait "$service"
fi
