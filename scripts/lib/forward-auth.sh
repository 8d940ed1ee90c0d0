# shellcheck shell=bash
# Installs the programs that the forward-auth tests need and Debian lacks. Sourced by tools.sh, whose helpers it uses.

FORWARD_AUTH_TOOLS=(oauth2-proxy=7.15 traefik=3.7)

# Names those that it cannot install in PICKET_UNAVAILABLE, and the tests that need them are then skipped.
# With PICKET_REQUIRE_TOOLS=1 it stops instead.
ensure_forward_auth_tools() {
  local tool missing=()
  for tool in "${FORWARD_AUTH_TOOLS[@]}"; do
    conda_tool "${tool%=*}" "${tool#*=}" || have "${tool%=*}" || missing+=("${tool%=*}")
  done
  export PICKET_UNAVAILABLE=${missing[*]:-}
  [ -z "$PICKET_UNAVAILABLE" ] || [ -z "${PICKET_REQUIRE_TOOLS:-}" ] ||
    fail "could not install from conda-forge with micromamba, and no test may be skipped here: $PICKET_UNAVAILABLE"
}

warn_of_skipped_tests() {
  [ -n "${PICKET_UNAVAILABLE:-}" ] || return 0
  cat >&2 <<WARNING

################################################################################
WARNING: TESTS SKIPPED. These programs could not be installed: $PICKET_UNAVAILABLE
The blocks for them in packaging/forward-auth/ are NOT tested by this run.
To test those too, install micromamba, or put the programs on your PATH.
################################################################################

WARNING
}
