#!/usr/bin/env bash
# The front end beyond `cargo test`: its limits under a memory cap, the language server with a
# real client, and the formatter on the shared suites.
set -euo pipefail
source .ci/needs.sh

need_command nvim neovim
need_qmod

root=$PWD
SHARED=$(realpath -m "$SHARED")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

bash "$root/tests/lang/limits.sh" "$QMOD"

QMOD=$QMOD XDG_CACHE_HOME=$scratch/cache timeout 120 \
  nvim --headless -u NONE -i NONE -n -S "$root/tests/lang/neovim.lua"

has_shared_for "the formatter on the shared suites" || exit 0
cp "$SHARED"/suites/*/*.csv .
count=0
trap 'echo "error: the check of the formatter failed on $model" >&2' ERR
for model in "$SHARED"/suites/*/*.qmod; do
  # These are faulty on purpose.
  [[ $model == */errors/* ]] && continue
  cat "$model" > tidy.qmod
  "$QMOD" fmt tidy.qmod
  "$QMOD" fmt --check tidy.qmod
  "$QMOD" check --emit ir "$model" > before 2> /dev/null
  "$QMOD" check --emit ir tidy.qmod > after 2> /dev/null
  cmp before after
  count=$((count + 1))
done
echo "Formatting keeps the meaning of $count models."
