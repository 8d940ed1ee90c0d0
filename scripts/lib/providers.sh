# shellcheck shell=bash
# Installs the OIDC providers that the browser tests sign in at. Sourced by tools.sh, whose helpers it uses.

DJANGO_PACKAGES=(django==5.2.20 django-oauth-toolkit==3.4.2)
# The server, its pages, and what those link to.
GLEWLWYD_PACKAGES=(glewlwyd glewlwyd-common libjs-jquery libjs-bootstrap4 libjs-popper.js fonts-fork-awesome)

# Without the links, one of which leads to /etc.
copy_glewlwyd_pages() {
  local shared=$1/usr/share/glewlwyd
  ln -sf ../templates/config.json "$shared/webapp/config.json"
  cp -RL "$shared/webapp" "$1/pages"
}

# Unpacked, not installed: the package would set up a database and start a service.
ensure_glewlwyd() {
  local hint="The tests need Glewlwyd, which they take from the packages of Debian 12."
  local folder=$CACHE/glewlwyd libraries package
  if [ ! -d "$folder" ]; then
    have apt-get || fail "$hint"
    say "Unpacking Glewlwyd into $folder"
    as_root apt-get update -qq
    rm -rf "$folder.partial"
    mkdir "$folder.partial"
    (cd "$folder.partial" && apt-get download -qq "${GLEWLWYD_PACKAGES[@]}")
    for package in "$folder.partial"/*.deb; do
      dpkg-deb --extract "$package" "$folder.partial"
    done
    copy_glewlwyd_pages "$folder.partial"
    mv "$folder.partial" "$folder"
  fi
  # Each time, since the cache can outlive the machine's packages.
  mapfile -t libraries < <(dpkg-deb --field "$folder"/glewlwyd_*.deb Depends | grep -oE '\bz?lib[^ ,]+')
  apt_install "$hint" sqlite3 "${libraries[@]}"
  ln -sf "$folder/usr/bin/glewlwyd" "$CACHE/bin/glewlwyd"
}

ensure_django() {
  # In a subshell, so that its Python does not become everyone's.
  (use_python_packages django "${DJANGO_PACKAGES[@]}")
  # Through a link, Python would not find its environment.
  printf '#!/usr/bin/env bash\nexec %q "$@"\n' "$CACHE/python-django/bin/python" >"$CACHE/bin/django-python"
  chmod +x "$CACHE/bin/django-python"
}

ensure_identity_providers() {
  mkdir -p "$CACHE/bin"
  ensure_glewlwyd
  ensure_django
}
