#!/usr/bin/env bash
# Builds the wheel through pip, installs it in clean environments, and uses it from another folder.
set -euo pipefail
source .ci/needs.sh

root=$PWD
SHARED=$(realpath -m "$SHARED")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

need_python_packages bare pip
# From git, as users do. The checkout's build folder has most of the dependencies already.
CARGO_TARGET_DIR=$root/target bare/bin/pip wheel --quiet --disable-pip-version-check --no-deps \
    "git+file://$root@$(git -C "$root" rev-parse HEAD)"
wheel=$(echo qmod-*-abi3-*.whl)

# NumPy is all that it needs.
need_python_packages bare "./$wheel"
bare/bin/python -c 'import qmod; assert len(qmod.roots(lambda x: x*x - 2, (-9, 9)).boxes) == 2'
bare/bin/qmod "$root/examples/inverse_kinematics.qmod" | grep '^4 solutions, each proved unique'

need_python_packages full "./${wheel}[all]" ipykernel mypy nbclient pytest ruff scipy
full/bin/ruff check --no-cache --config "$root/python/ruff.toml" "$root/python" "$root"/examples/*.ipynb
full/bin/ruff format --no-cache --check "$root/python"
full/bin/mypy --config-file "$root/pyproject.toml" "$root/python/qmod"
full/bin/pytest --quiet -p no:cacheprovider "$root/python/tests"
cp "$root"/examples/*.ipynb .
PATH=$PWD/full/bin:$PATH jupyter execute ./*.ipynb

has_shared_for "the shared calls of the package" || exit 0
for program in tools/python_api.py tools/python_semantics.py released/program-efedec6.py; do
    full/bin/python "$SHARED/$program"
done
