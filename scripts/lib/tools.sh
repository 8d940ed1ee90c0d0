# shellcheck shell=bash
# Installs what building and testing need, skipping what is there. Sourced by the scripts.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=scripts/lib/wasm.sh
source "$ROOT/scripts/lib/wasm.sh"
# shellcheck source=scripts/lib/browsers.sh
source "$ROOT/scripts/lib/browsers.sh"
# shellcheck source=scripts/lib/providers.sh
source "$ROOT/scripts/lib/providers.sh"
# shellcheck source=scripts/lib/forward-auth.sh
source "$ROOT/scripts/lib/forward-auth.sh"

TRUNK_VERSION=0.21.14
S3S_FS_VERSION=0.14.1

# Each group is built together, so that its dependencies are compiled once.
# shellcheck disable=SC2034
SERVER_PACKAGES=(-p picket -p picket-auth -p picket-auth-types -p picket-base -p picket-base-text
  -p picket-library -p picket-media -p picket-query -p notes)
# shellcheck disable=SC2034
BROWSER_PACKAGES=(-p picket-api -p picket-app -p picket-auth-leptos -p picket-base-ui)

has_version() {
  have "$1" && [[ $("$1" --version 2>/dev/null) == "$1 $2"* ]]
}

# cargo_tool COMMAND VERSION OPT_LEVEL CARGO_INSTALL_ARGUMENT...
# The tools do little work, so they are built for a short wait, not for speed.
cargo_tool() {
  local command=$1 version=$2 level=$3
  shift 3
  if has_version "$command" "$version"; then return; fi
  say "Installing $command $version into $CACHE (a few minutes, once)"
  env -u CARGO_TARGET_DIR CARGO_PROFILE_RELEASE_OPT_LEVEL="$level" CARGO_PROFILE_RELEASE_LTO=off \
    CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 cargo install --quiet --force --root "$CACHE" --version "$version" "$@"
}

locked_version() {
  awk -v name="\"$1\"" '$1 == "name" && $3 == name { getline; gsub(/"/, "", $3); print $3 }' "$ROOT/Cargo.lock"
}

ensure_node() {
  need npm npm "Install Node.js 20 or newer: https://nodejs.org"
}

ensure_build_tools() {
  have cargo || fail "Rust is missing. Install 1.95 or newer from https://rustup.rs, then try again."
  need cc build-essential "Install a C compiler (on macOS: xcode-select --install)."
  mkdir -p "$CACHE"
  ensure_wasm_target
}

# conda_tool COMMAND VERSION: takes it ready-built from conda-forge. Fails where micromamba is missing.
conda_tool() {
  local command=$1 version=$2 prefix=$CACHE/conda-$1
  # By conda's own record first, since not every program can tell its version.
  if [ -x "$CACHE/bin/$command" ] && compgen -G "$prefix/conda-meta/$command-${version}[.-]*" >/dev/null; then return; fi
  if has_version "$command" "$version"; then return; fi
  have micromamba || return
  say "Installing $command $version from conda-forge into $CACHE"
  micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$command=$version" &&
    mkdir -p "$CACHE/bin" && ln -sf "$prefix/bin/$command" "$CACHE/bin"
}

# For scripts/dev and the examples. Picket's own build needs neither tool.
ensure_trunk() {
  conda_tool trunk "$TRUNK_VERSION" || cargo_tool trunk "$TRUNK_VERSION" 0 --locked trunk
  # The tool must be the very version of the library.
  cargo_tool wasm-bindgen "$(locked_version wasm-bindgen)" 1 --bin wasm-bindgen wasm-bindgen-cli
  # Trunk runs offline, and reads every crate of the lock file, other platforms' too.
  with_wasm cargo fetch --quiet --locked --manifest-path "$ROOT/Cargo.toml"
}

ensure_end2end_packages() {
  ensure_node
  [ ! "$ROOT/end2end/node_modules/.package-lock.json" -nt "$ROOT/end2end/package-lock.json" ] || return 0
  say "Installing the browser tests' npm packages"
  npm ci --silent --no-audit --no-fund --prefix "$ROOT/end2end"
}

# use_python_packages NAME REQUIREMENT...: puts them first on the path, in an environment of their own.
use_python_packages() {
  local environment=$CACHE/python-$1
  shift
  if [ "$(cat "$environment/installed" 2>/dev/null)" != "$*" ]; then
    python3 -c 'import ensurepip' 2>/dev/null || apt_install "Install Python 3.11 or newer." python3-venv
    say "Installing into $environment: $*"
    python3 -m venv "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check "$@"
    echo "$*" >"$environment/installed"
  fi
  export PATH=$environment/bin:$PATH
}

ensure_lint_tools() {
  ensure_build_tools
  ensure_end2end_packages
  need shellcheck shellcheck "Install it (on macOS: brew install shellcheck)."
  use_python_packages lint mypy==2.4.1 ruff==0.17.8
}

ensure_browser() {
  [ -n "${CHROMIUM:-}" ] || have google-chrome ||
    need chromium chromium "Install Chromium or Chrome, and set CHROMIUM to its executable."
  ensure_end2end_packages
}

ensure_services() {
  have initdb || apt_install "PostgreSQL is missing. Install it (on macOS: brew install postgresql)." postgresql
  need redis-server redis-server "Install Redis (on macOS: brew install redis)."
  cargo_tool s3s-fs "$S3S_FS_VERSION" 0 --locked --features binary s3s-fs
}

ensure_test_tools() {
  ensure_trunk
  ensure_browser
  ensure_services
  need exiftool libimage-exiftool-perl "Install it from https://exiftool.org"
  need heif-enc libheif-examples "Install libheif (on macOS: brew install libheif)."
  need nginx nginx-light "Install nginx (on macOS: brew install nginx)."
  need caddy caddy "Install Caddy (on macOS: brew install caddy)."
  need openssl openssl "Install OpenSSL."
  ensure_other_browsers
  ensure_identity_providers
  ensure_forward_auth_tools
}

# Compiles the app into dist/ or the folder given, from where the server's build embeds it.
# shellcheck disable=SC2120
build_app() {
  local dist=${1:-$ROOT/dist} compiled=$CARGO_TARGET_DIR/app/$WASM_TARGET/wasm/picket-app.wasm
  (cd "$ROOT" && with_wasm cargo build --locked --package picket-app --target "$WASM_TARGET" --profile wasm)
  mkdir -p "$dist"
  # A new date on the same bytes would have cargo compile the server again.
  cmp -s "$compiled" "$dist/picket-app.wasm" || cp "$compiled" "$dist"
}
