//! Puts the app where the binary embeds it, beside Brotli and gzip copies.

mod page;
mod wasm;

use std::{
    env, fs,
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

const COMPRESSIBLE: [&str; 6] = ["wasm", "js", "css", "svg", "json", "webmanifest"];

fn main() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").context("cargo sets OUT_DIR")?);
    let embedded = out.join("app");
    let release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    if embedded.exists() {
        fs::remove_dir_all(&embedded)?;
    }
    fs::create_dir_all(&embedded)?;

    // For linting, which has no use for the app.
    if is_set("PICKET_WITHOUT_APP") {
        return Ok(());
    }
    let program = wasm::bind(&wasm::find_or_compile(&out, release)?)?;
    page::write(&embedded, &program)?;
    compress(&embedded, if release { 11 } else { 2 })
}

fn is_set(variable: &str) -> bool {
    println!("cargo::rerun-if-env-changed={variable}");
    env::var_os(variable).is_some()
}

fn watch(path: impl AsRef<Path>) {
    println!("cargo::rerun-if-changed={}", path.as_ref().display());
}

fn compress(app: &Path, brotli_quality: u32) -> Result<()> {
    for entry in fs::read_dir(app)?.collect::<Result<Vec<_>, _>>()? {
        let file = entry.path();
        if file.extension().is_some_and(|extension| COMPRESSIBLE.iter().any(|known| extension == *known)) {
            let bytes = fs::read(&file)?;
            let mut brotli = brotli::CompressorWriter::new(Vec::new(), 4096, brotli_quality, 22);
            brotli.write_all(&bytes)?;
            fs::write(file.with_added_extension("br"), brotli.into_inner())?;
            let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
            gzip.write_all(&bytes)?;
            fs::write(file.with_added_extension("gz"), gzip.finish()?)?;
        }
    }
    Ok(())
}
