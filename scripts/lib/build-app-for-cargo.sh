#!/usr/bin/env bash
# Builds the app into the folder given, for server/build.rs. It installs nothing, and names what is missing.
set -euo pipefail
# shellcheck source=scripts/lib/tools.sh
source "$(dirname "$0")/tools.sh"

bindgen=$(locked_version wasm-bindgen)
missing=()
has_wasm_target || debian_rust_is_ready || missing+=("rustup target add $WASM_TARGET")
have trunk || missing+=("cargo install trunk@$TRUNK_VERSION --locked")
has_version wasm-bindgen "$bindgen" || missing+=("cargo install wasm-bindgen-cli@$bindgen")
have wasm-opt || missing+=("npm install --global binaryen@$BINARYEN_VERSION  # for wasm-opt")
[ ${#missing[@]} = 0 ] || fail "tools for building Picket's app are missing. Run:$(printf '\n  %s' "${missing[@]}")"

build_app "$1"
