#!/usr/bin/env bash
# The library without the feature `cli` is free of warnings, and of the front ends' crates.
set -euo pipefail

cargo clippy --locked -p qmod --no-default-features --all-targets -- -D warnings

crates=$(cargo tree --locked -p qmod --no-default-features --edges normal,build --prefix none)
if grep -E '^(clap|rustyline|lsp-|indicatif|signal-hook)' <<<"$crates"; then
    echo "error: the lean library depends on these crates" >&2
    exit 1
fi
