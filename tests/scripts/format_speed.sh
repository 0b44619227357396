#!/usr/bin/env bash
# The CPU time that StyLua and felys take to format the unindented files of lua-penlight and luarocks, on one core.
# Usage: format_speed.sh FELYS STYLUA
set -euo pipefail
felys=$1 stylua=("$2" --num-threads 1 --indent-type Spaces --indent-width 4)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

mkdir "$folder/input"
dpkg -L lua-penlight luarocks | grep '\.lua$' | xargs readlink -f | sort -u | cat -n | while read -r number file; do
    cp "$file" "$folder/input/$number.lua"
done
"${stylua[@]}" --column-width 100000 "$folder/input"
sed -i 's/^ *//' "$folder"/input/*

# Runs a command on a fresh copy of the files, five times, and prints its least user and system time together.
least_time() {
    local TIMEFORMAT='%U %S'
    for _ in 1 2 3 4 5; do
        rm -rf "$folder/copy" && cp -r "$folder/input" "$folder/copy"
        { time taskset -c 0 "$@" "$folder/copy"; } 2>&1
    done | awk '{ print $1 + $2 }' | sort -n | sed -n 1p
}

theirs=$(least_time "${stylua[@]}" --column-width 80)
ours=$(least_time "$felys" fmt)
awk -v theirs="$theirs" -v ours="$ours" 'BEGIN { printf "StyLua %.3f s, felys %.3f s: %.1f times\n", theirs, ours, theirs / ours }'
