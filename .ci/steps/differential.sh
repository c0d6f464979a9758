#!/usr/bin/env bash
# Judges random models by oracles that share no code with qmod. A seed fixes each case.
set -euo pipefail
source .ci/needs.sh

need_shared
tools=target/differential-tools
need_python_packages "$tools" python-flint
need_qmod

"$tools/bin/python" "$SHARED/tools/differential.py" "$QMOD" --seed 1 --seconds 60
