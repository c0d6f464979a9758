#!/usr/bin/env bash
# Installs qmod as users do, from the packaged crate and from git, and runs it in another folder.
set -euo pipefail

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset RUSTFLAGS

# Unoptimised builds find the same missing files, and can reuse the dependencies already compiled.
install=(cargo install --quiet --locked --debug --target-dir "$root/target")

cargo package --quiet --locked --allow-dirty --no-verify --target-dir "$scratch"
tar -xzf "$scratch"/package/qmod-*.crate -C "$scratch"
cp examples/inverse_kinematics.qmod "$scratch"
cd "$scratch"
"${install[@]}" --root from-crate --path qmod-*/
"${install[@]}" --root from-git --git "file://$root" --rev "$(git -C "$root" rev-parse HEAD)"
rm -r qmod-*/

for installed in from-crate from-git; do
    report=$("$installed/bin/qmod" inverse_kinematics.qmod)
    grep '^4 solutions, each proved unique' <<<"$report"
done
from-crate/bin/qmod completions bash >completions.bash
bash -c 'source completions.bash && complete -p qmod'
