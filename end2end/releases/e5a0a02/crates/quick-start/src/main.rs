#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "server.rs")]
mod half;

fn main() -> impl std::process::Termination {
    half::main()
}
