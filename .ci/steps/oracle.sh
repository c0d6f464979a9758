#!/usr/bin/env bash
# Judges the interval arithmetic by inari with MPFR, by Arb, and by the ITF1788 vectors.
set -euo pipefail
source .ci/needs.sh

cc -E -include mpfr.h - </dev/null >/dev/null 2>&1 ||
    lacks "a C compiler and MPFR, from the Debian packages gcc and libmpfr-dev"

pxfm_version() { grep -A1 '^name = "pxfm"$' "$1"; }
if [[ $(pxfm_version Cargo.lock) != "$(pxfm_version tests/oracle/Cargo.lock)" ]]; then
    echo "tests/oracle must lock the same version of pxfm as the package" >&2
    exit 1
fi

tools=$PWD/target/oracle-tools
need_python_packages "$tools" python-flint ruff
"$tools/bin/ruff" check --no-cache tests/oracle/special.py

SHARED=$(realpath -m "$SHARED")
# Cargo reads the oracle's target flags only from inside its folder.
cd tests/oracle
cargo fmt --check
cargo clippy --quiet --locked --examples -- -D warnings
cargo run --quiet --locked --example oracle -- random
cargo run --quiet --locked --example oracle -- special | "$tools/bin/python" special.py
has_shared_for "the ITF1788 vectors" || exit 0
cargo run --quiet --locked --example oracle -- vectors "$SHARED/itf1788"
