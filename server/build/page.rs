//! Makes the page from `app/index.html`. Its `data-trunk` links name the files, so that `scripts/dev` can give
//! the same page to Trunk. A release does without Trunk, which takes longer to compile than the app.

use std::{
    fs,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    path::Path,
};

use anyhow::{Context, Result, bail};

use crate::watch;

const STYLE_LINK: &str = r#"<link rel="stylesheet" href="style.css" />"#;

/// Writes `index.html` into `folder`, with all that it links to.
pub fn write(folder: &Path, program: &[(&str, Vec<u8>)]) -> Result<()> {
    let (mut page, mut css) = (String::new(), Vec::new());
    for line in String::from_utf8(read("index.html")?)?.lines() {
        if !line.contains("data-trunk") {
            page = page + line + "\n";
            continue;
        }
        let source = attribute(line, "href").unwrap_or_default();
        let name = source.rsplit('/').next().unwrap_or(source);
        match attribute(line, "rel") {
            // Joined, since nothing is drawn until all have come, and a browser fetches only six files at a time.
            Some("css") => {
                page += if css.is_empty() { STYLE_LINK } else { "" };
                css.extend(read(source)?);
            }
            Some("icon") => {
                page += &format!(
                    r#"<link rel="icon" href="{}" />"#,
                    write_for_good(folder, name, &read(source)?)?
                );
            }
            Some("copy-file") => fs::write(folder.join(name), read(source)?)?,
            Some("rust") => {}
            _ => bail!("app/index.html has a link that only Trunk understands: {line}"),
        }
    }
    for (name, bytes) in program.iter().chain([&("style.css", css)]) {
        page = page.replace(name, &write_for_good(folder, name, bytes)?);
    }
    Ok(fs::write(folder.join("index.html"), page)?)
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    Some(tag.split_once(&format!(" {name}=\""))?.1.split_once('"')?.0)
}

fn read(from_page: &str) -> Result<Vec<u8>> {
    let path = Path::new("../app").join(from_page);
    watch(&path);
    fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
}

/// Under a name that changes with the content, so that browsers may keep it. Gives that name.
fn write_for_good(folder: &Path, name: &str, bytes: &[u8]) -> Result<String> {
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(bytes);
    let name = name.replacen('.', &format!("-{hash:016x}."), 1);
    fs::write(folder.join(&name), bytes)?;
    Ok(name)
}
