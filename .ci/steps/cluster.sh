#!/usr/bin/env bash
# Lints the Dask driver, and runs it on a real scheduler that loses a worker.
set -euo pipefail
source .ci/needs.sh

tools=target/cluster-tools
need_python_packages "$tools" distributed mypy ruff
need_qmod

"$tools/bin/ruff" check --no-cache examples/cluster tests/cluster tests/released
"$tools/bin/mypy" --cache-dir "$tools/mypy-cache" --untyped-calls-exclude distributed examples/cluster
DASK_LOGGING__DISTRIBUTED=warning "$tools/bin/python" tests/cluster/lose_a_worker.py "$QMOD"
