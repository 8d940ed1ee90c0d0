#!/usr/bin/env bash
# Compiles the app into the folder given, for server/build/. It installs nothing, and names what is missing.
set -euo pipefail
# shellcheck source=scripts/lib/tools.sh
source "$(dirname "$0")/tools.sh"

has_wasm_target || debian_rust_is_ready ||
  fail "Picket's app needs Rust's WebAssembly target. Run: rustup target add $WASM_TARGET"
build_app "$1"
