//! A shared notice board. `trunk` builds this for the browser, and `cargo` builds it as the server.

#[cfg_attr(target_arch = "wasm32", path = "browser/mod.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "server/mod.rs")]
mod half;
mod shared;

fn main() -> impl std::process::Termination {
    half::main()
}
