#!/usr/bin/env bash
# Lints the Dask driver, and runs it on a real scheduler that loses a worker.
set -euo pipefail

tools=target/cluster-tools
python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check distributed mypy ruff

"$tools/bin/ruff" check --no-cache examples/cluster tests/cluster
"$tools/bin/mypy" --cache-dir "$tools/mypy-cache" --disallow-untyped-defs examples/cluster
DASK_LOGGING__DISTRIBUTED=warning "$tools/bin/python" tests/cluster/lose_a_worker.py "$QMOD"
