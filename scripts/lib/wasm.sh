# shellcheck shell=bash
# Finds or makes a Rust compiler that can target WebAssembly. Sourced after common.sh.

WASM_TARGET=wasm32-unknown-unknown
DEBIAN_RUST=$CACHE/debian-rust

has_wasm_target() {
  compgen -G "$(rustc --print target-libdir --target $WASM_TARGET)/libstd-*.rlib" >/dev/null
}

debian_rust_is_ready() {
  [ -x /usr/bin/rustc ] && [ "$(cat "$DEBIAN_RUST/version" 2>/dev/null)" = "$(/usr/bin/rustc -V)" ] &&
    PATH=$DEBIAN_RUST/bin:$PATH has_wasm_target
}

# For hosts that reach package registries only: builds the standard library from Debian's source package.
install_debian_rust() {
  apt_install "Rust cannot build for WebAssembly. Run: rustup target add $WASM_TARGET" \
    rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  say "Building Rust's standard library for $WASM_TARGET (about a minute)"
  local crate=$DEBIAN_RUST/empty libdir=/usr/lib/rustlib/$WASM_TARGET/lib tool
  rm -rf "$DEBIAN_RUST"
  mkdir -p "$crate/src" "$DEBIAN_RUST/bin"
  printf '[package]\nname = "empty"\nedition = "2021"\n[workspace]\n' >"$crate/Cargo.toml"
  : >"$crate/src/lib.rs"
  (cd "$crate" && CARGO_TARGET_DIR=target RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes \
    /usr/bin/cargo build --quiet --release -Zbuild-std=std,panic_abort --target $WASM_TARGET)
  say "Copying it to $libdir, as root"
  rm "$crate/target/$WASM_TARGET"/release/deps/libempty-*
  as_root rm -rf "$libdir"
  as_root mkdir -p "$libdir"
  as_root cp "$crate/target/$WASM_TARGET"/release/deps/*.{rlib,rmeta} "$libdir"
  rm -rf "$crate"
  for tool in rustc cargo rustdoc cargo-clippy clippy-driver; do
    ln -s "/usr/bin/$tool" "$DEBIAN_RUST/bin/$tool"
  done
  ln -s /usr/bin/lld-22 "$DEBIAN_RUST/bin/rust-lld"
  /usr/bin/rustc -V >"$DEBIAN_RUST/version"
}

# PICKET_DEBIAN_WASM=1 skips asking rustup.
ensure_wasm_target() {
  if has_wasm_target || debian_rust_is_ready; then return; fi
  if [ -z "${PICKET_DEBIAN_WASM:-}" ] && have rustup; then
    say "Adding Rust's $WASM_TARGET target"
    if rustup target add $WASM_TARGET; then return; fi
  fi
  install_debian_rust
}

# Runs a command with the WebAssembly compiler first on PATH. It gets a target folder of its own,
# because two compilers that share one rebuild each other's work.
with_wasm() {
  local path=$PATH
  has_wasm_target || path=$DEBIAN_RUST/bin:$PATH
  PATH=$path CARGO_TARGET_DIR=$CARGO_TARGET_DIR/app "$@"
}
