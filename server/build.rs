//! Copies the built app from `dist/` to where the binary embeds it, beside Brotli and gzip copies.

use std::{
    env, fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

const COMPRESSIBLE: [&str; 6] = ["wasm", "js", "css", "svg", "json", "webmanifest"];

fn main() -> io::Result<()> {
    let dist = Path::new(env!("CARGO_MANIFEST_DIR")).join("../dist");
    let embedded = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("app");
    let release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    // Cargo would run this script on every build while a watched path is missing.
    fs::create_dir_all(&dist)?;
    println!("cargo::rerun-if-changed={}", dist.display());
    println!("cargo::rerun-if-changed=migrations");

    if embedded.exists() {
        fs::remove_dir_all(&embedded)?;
    }
    // A debug build may go without, so that `cargo check` needs no WebAssembly tools.
    if release && !dist.join("index.html").exists() {
        println!("cargo::error=The app is not built, and Picket is no use without it. Run scripts/build.");
    }
    embed(&dist, &embedded, if release { 11 } else { 2 })
}

fn embed(from: &Path, to: &Path, brotli_quality: u32) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (source, target) = (entry.path(), to.join(entry.file_name()));
        if source.is_dir() {
            embed(&source, &target, brotli_quality)?;
            continue;
        }
        let bytes = fs::read(&source)?;
        fs::write(&target, &bytes)?;
        if source.extension().is_some_and(|extension| COMPRESSIBLE.iter().any(|known| extension == *known)) {
            let mut brotli = brotli::CompressorWriter::new(Vec::new(), 4096, brotli_quality, 22);
            brotli.write_all(&bytes)?;
            fs::write(target.with_added_extension("br"), brotli.into_inner())?;
            let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
            gzip.write_all(&bytes)?;
            fs::write(target.with_added_extension("gz"), gzip.finish()?)?;
        }
    }
    Ok(())
}
