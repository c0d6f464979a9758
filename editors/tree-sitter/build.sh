#!/usr/bin/env bash
# Generates the parser and compiles it to qmod.so. Needs Cargo, Node.js and a C compiler.
set -euo pipefail
cd "$(dirname "$0")"
cargo run --quiet --locked --manifest-path generator/Cargo.toml --example generate
"${CC:-cc}" -O1 -shared -fPIC -I src src/parser.c -o qmod.so
