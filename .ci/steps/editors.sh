#!/usr/bin/env bash
# Runs each editor's grammar in its real engine, packs the VS Code extension and tests the package.
set -euo pipefail
source .ci/needs.sh

need_command npm npm
need_command nvim neovim
need_command shellcheck shellcheck
need_command unzip unzip
need_command vim vim
need_qmod

SHARED=$(realpath -m "$SHARED")
has_shared_for "the grammars on the shared suites" || unset SHARED
cd editors

install_packages() { npm ci --silent --no-audit --no-fund --ignore-scripts; }

# Compiling takes the processor while npm mostly waits for the network.
tree-sitter/build.sh &
parser_build=$!
install_packages
(cd vscode && install_packages && npm run --silent package)
wait "$parser_build"

cargo fmt --check --manifest-path tree-sitter/generator/Cargo.toml
shellcheck tree-sitter/build.sh
npm run --silent lint
npm test --silent
