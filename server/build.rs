//! Puts the built app where the binary embeds it, beside Brotli and gzip copies.
//!
//! The scripts build the app into `dist/` first. Under plain `cargo install` there is none, so it is built
//! from here, or the build stops: a Picket without its app would be no use.

use std::{
    env, fs,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    io::{self, Write},
    path::{Path, PathBuf},
    process::Command,
};

const COMPRESSIBLE: [&str; 6] = ["wasm", "js", "css", "svg", "json", "webmanifest"];

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let (root, embedded) = (Path::new(".."), out.join("app"));
    let release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    println!("cargo::rerun-if-changed=migrations");
    if embedded.exists() {
        fs::remove_dir_all(&embedded)?;
    }

    // For linting, which has no use for the app.
    if is_set("PICKET_WITHOUT_APP") {
        return fs::create_dir_all(&embedded);
    }
    // A release takes `dist/` only on the word of the script that has just built it. It may be stale.
    let mut dist = root.join("dist");
    if (is_set("PICKET_APP_IS_FRESH") || !release) && dist.join("index.html").exists() {
        println!("cargo::rerun-if-changed=../dist");
    } else {
        dist = out.join("dist");
        build_app(root, &dist, &out)?;
    }
    copy_all(&dist, &embedded)?;
    join_style_sheets(&embedded)?;
    compress(&embedded, if release { 11 } else { 2 })
}

fn is_set(variable: &str) -> bool {
    println!("cargo::rerun-if-env-changed={variable}");
    env::var_os(variable).is_some()
}

fn build_app(root: &Path, dist: &Path, out: &Path) -> io::Result<()> {
    for source in ["api", "app", "auth/leptos", "auth/types", "base/ui", "public", "style"] {
        println!("cargo::rerun-if-changed=../{source}");
    }
    let mut command = Command::new("bash");
    command
        .arg(root.join("scripts/lib/build-app-for-cargo.sh"))
        .arg(dist)
        .env("CARGO_TARGET_DIR", out.join("target"));
    // These describe the server's build, and the app's may need another compiler.
    for variable in
        ["CARGO", "RUSTC", "RUSTDOC", "RUSTC_WORKSPACE_WRAPPER", "CARGO_ENCODED_RUSTFLAGS", "LD_LIBRARY_PATH"]
    {
        command.env_remove(variable);
    }
    // Standard output is for instructions to cargo.
    if !command.stdout(io::stderr()).status()?.success() {
        eprintln!("error: Picket's app could not be built; the reason is above.");
        std::process::exit(1);
    }
    Ok(())
}

fn copy_all(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        // Trunk's own work folder is the only folder there.
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}

/// Nothing is drawn until all have come, and a browser fetches only six files at a time.
fn join_style_sheets(app: &Path) -> io::Result<()> {
    const LINK: &str = r#"<link rel="stylesheet" href="./"#;
    let page = fs::read_to_string(app.join("index.html"))?;
    let (mut pieces, mut css, mut rest) = (page.split(LINK), String::new(), String::new());
    let start = pieces.next().unwrap_or_default();
    for piece in pieces {
        let (name, after) = piece.split_once(r#""/>"#).expect("Trunk closes its links so");
        css += &fs::read_to_string(app.join(name))?;
        fs::remove_file(app.join(name))?;
        rest += after.trim_start();
    }
    let name = format!("style-{:016x}.css", BuildHasherDefault::<DefaultHasher>::new().hash_one(&css));
    fs::write(app.join(&name), css)?;
    fs::write(app.join("index.html"), format!(r#"{start}{LINK}{name}"/>{rest}"#))
}

fn compress(app: &Path, brotli_quality: u32) -> io::Result<()> {
    for entry in fs::read_dir(app)?.collect::<io::Result<Vec<_>>>()? {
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
