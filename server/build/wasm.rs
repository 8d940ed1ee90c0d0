//! The app's WebAssembly, and the JavaScript that binds it to the browser.

use std::{
    io,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use wasm_bindgen_cli_support::Bindgen;

use crate::{is_set, watch};

const FILE: &str = "picket-app.wasm";

/// The scripts compile the app into `dist/` first. Under plain `cargo install` there is none, so it is compiled
/// from here, or the build stops: a Picket without its app would be no use.
pub fn find_or_compile(out: &Path, release: bool) -> Result<PathBuf> {
    let ready = Path::new("../dist").join(FILE);
    // A release takes it only on the word of the script that has just built it. It may be stale.
    if (is_set("PICKET_APP_IS_FRESH") || !release) && ready.exists() {
        watch(&ready);
        return Ok(ready);
    }
    for source in ["api", "app", "auth/leptos", "auth/types", "base/ui"] {
        watch(Path::new("..").join(source));
    }
    let mut command = Command::new("bash");
    command.arg("../scripts/lib/build-app-for-cargo.sh").arg(out).env("CARGO_TARGET_DIR", out.join("target"));
    // These describe the server's build, and the app's may need another compiler.
    for variable in
        ["CARGO", "RUSTC", "RUSTDOC", "RUSTC_WORKSPACE_WRAPPER", "CARGO_ENCODED_RUSTFLAGS", "LD_LIBRARY_PATH"]
    {
        command.env_remove(variable);
    }
    // Standard output is for instructions to cargo.
    let status = command.stdout(io::stderr()).status().context("cannot run bash")?;
    ensure!(status.success(), "Picket's app could not be built; the reason is above");
    Ok(out.join(FILE))
}

/// Gives the two files that a browser loads, under the names that `app/index.html` knows them by.
pub fn bind(compiled: &Path) -> Result<[(&'static str, Vec<u8>); 2]> {
    let mut bindgen = Bindgen::new();
    bindgen.input_path(compiled).web(true)?.remove_name_section(true).remove_producers_section(true);
    let mut output = bindgen.generate_output()?;
    ensure!(
        output.local_modules().is_empty() && output.snippets().values().all(Vec::is_empty),
        "the app imports JavaScript snippets, which this build does not embed"
    );
    Ok([("picket-app.js", output.js().into()), ("picket-app_bg.wasm", output.wasm_mut().emit_wasm())])
}
