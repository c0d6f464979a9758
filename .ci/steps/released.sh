#!/usr/bin/env bash
# What was written for earlier releases still works: a program, and saved searches.
set -euo pipefail
source .ci/needs.sh

need_shared
need_command python3 python3
need_qmod

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cat >"$scratch/Cargo.toml" <<MANIFEST
[package]
name = "released"
edition = "2024"

[[bin]]
name = "released"
path = '$(realpath "$SHARED/released/program.rs")'

[dependencies]
qmod = { path = '$PWD' }

[profile.dev]
debug = false
MANIFEST
# With the package's own versions and profile, its dependencies need not be checked again.
cp Cargo.lock "$scratch"
cargo check --quiet --manifest-path "$scratch/Cargo.toml" --target-dir target
echo "program.rs: compiles"

PYTHONPATH=$SHARED/tools python3 tests/released/checkpoints.py "$QMOD" "$SHARED"
