# shellcheck shell=bash
# Paths and helpers for every script. Sourced, not run.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# Outside the checkout, so that a fresh clone does not build the tools again.
CACHE=${PICKET_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/picket}
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$ROOT/target}
export PATH=$CACHE/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:/usr/sbin

say() { printf '==> [%s] %s\n' "$(date +%T)" "$*" >&2; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    fail "this step needs root, and there is no sudo. Run it as root, then try again: $*"
  fi
}

# apt_install HINT PACKAGE...: installs the packages that are missing. Without apt, stops with HINT.
apt_install() {
  local hint=$1 package missing=()
  shift
  have apt-get || fail "$hint"
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "Installing with apt, as root: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# need COMMAND DEBIAN_PACKAGE HINT
need() {
  have "$1" || apt_install "$1 is missing. $3" "$2"
}
