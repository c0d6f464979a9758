#!/usr/bin/env bash
# Runs each editor's grammar in its real engine, packs the VS Code extension and tests the package.
set -euo pipefail

QMOD=$(realpath "$QMOD")
SHARED=$(realpath "$SHARED")
export QMOD SHARED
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
