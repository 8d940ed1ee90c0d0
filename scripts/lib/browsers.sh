# shellcheck shell=bash
# Installs Firefox and WebKit for end2end/tests/other-browsers.spec.ts. Sourced by the scripts.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

ensure_other_browsers() {
  [ -n "${FIREFOX:-}" ] ||
    need firefox-esr firefox-esr "Install Firefox, and set FIREFOX to its executable."
  need WebKitWebDriver webkit2gtk-driver "Install WebKitGTK's driver, and set MINIBROWSER to its MiniBrowser."
  need Xvfb xvfb "Install the virtual X server, in which WebKit runs."
}
