#!/usr/bin/env bash
# What was written for earlier releases still works: programs, and saved searches.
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
name = "program"
path = '$(realpath "$SHARED/released/program.rs")'

[[bin]]
name = "program-efedec6"
path = '$(realpath "$SHARED/released/program-efedec6.rs")'

[dependencies]
qmod = { path = '$PWD' }

[profile.dev]
debug = false
MANIFEST
# With the package's own versions and profile, its dependencies need not be built again.
cp Cargo.lock "$scratch"
package=(--quiet --manifest-path "$scratch/Cargo.toml" --target-dir target)
# The first program only names the items, and is not meant to be run.
cargo build "${package[@]}" --bin program
echo "program.rs: compiles"
cargo run "${package[@]}" --bin program-efedec6 >/dev/null
echo "program-efedec6.rs: runs"

PYTHONPATH=$SHARED/tools python3 tests/released/checkpoints.py "$QMOD" "$SHARED"
