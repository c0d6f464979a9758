#!/usr/bin/env bash
# Installs qmod as users do, from the packaged crates and from git, and runs it in another folder.
set -euo pipefail

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset RUSTFLAGS

# Unoptimised builds find the same missing files, and can reuse the dependencies already compiled.
install=(cargo install --quiet --locked --debug --target-dir "$root/target")

cargo package --quiet --locked --allow-dirty --no-verify --target-dir "$scratch"
cp examples/inverse_kinematics.qmod "$scratch"
cd "$scratch"
mkdir unpacked
for crate in package/qmod-*.crate; do
    tar -xzf "$crate" -C unpacked
done
# The inner crates come from their own packages, in place of a registry's.
patches=()
for inner in unpacked/qmod-[a-z]*; do
    name=$(basename "${inner%-*}")
    patches+=(--config "patch.crates-io.$name.path='$PWD/$inner'")
done
"${install[@]}" --root from-crate --path unpacked/qmod-[0-9]*/ "${patches[@]}"
"${install[@]}" --root from-git --git "file://$root" --rev "$(git -C "$root" rev-parse HEAD)"
rm -r unpacked

for installed in from-crate from-git; do
    report=$("$installed/bin/qmod" inverse_kinematics.qmod)
    grep '^4 solutions, each proved unique' <<<"$report"
done
from-crate/bin/qmod completions bash >completions.bash
bash -c 'source completions.bash && complete -p qmod'
