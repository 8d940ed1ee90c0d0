//! HEIC and AVIF, through libheif's converter. It is a program of its own, so it can be absent,
//! crash or hang, and only that upload fails.

use std::{
    fs, io,
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use memchr::memmem;

use super::{Format, check_pixels, damaged};
use crate::error::{Error, Result};

/// The converter was renamed in libheif 1.18.
const PROGRAMS: [&str; 2] = ["heif-dec", "heif-convert"];
const TIME_LIMIT: Duration = Duration::from_secs(60);
/// How HEVC and AV1 each mark a layer of transparency.
const ALPHA_MARKS: [&str; 2] = ["urn:mpeg:hevc:2015:auxid:1", "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"];

/// An upright JPEG, or a PNG if the picture has transparency.
pub fn convert(bytes: &[u8], format: Format, max_pixels: u64, scratch: &Path) -> Result<Vec<u8>> {
    let description = meta_box(bytes).ok_or_else(|| damaged(format, "it is cut off, or holds no picture"))?;
    for (width, height) in declared_sizes(description) {
        check_pixels(width, height, max_pixels)?;
    }
    let has_alpha = ALPHA_MARKS.iter().any(|mark| memmem::find(description, mark.as_bytes()).is_some());
    let extension = if has_alpha { "png" } else { "jpg" };

    let folder = tempfile::tempdir_in(scratch)?;
    let input = format!("in.{}", format.extension());
    fs::write(folder.path().join(&input), bytes)?;
    let converter = start(folder.path(), &input, &format!("out.{extension}"))?.ok_or_else(|| {
        Error::UnsupportedType(format!(
            "To take {format} pictures, this server needs libheif's converter: \
             on Debian and Ubuntu, the package libheif-examples."
        ))
    })?;
    match wait_at_most(converter, TIME_LIMIT)? {
        Some(status) if status.success() => {}
        Some(_) => return Err(damaged(format, "it is damaged, or libheif lacks a decoder for it")),
        None => return Err(damaged(format, format_args!("converting it took over {TIME_LIMIT:?}"))),
    }
    // From a file of several pictures, the converter writes numbered ones.
    let read = |stem: &str| fs::read(folder.path().join(format!("{stem}.{extension}")));
    read("out").or_else(|_| read("out-1")).map_err(|_| damaged(format, "libheif found no picture in it"))
}

/// `None` if no converter is installed.
fn start(folder: &Path, input: &str, output: &str) -> io::Result<Option<Child>> {
    for program in PROGRAMS {
        let mut command = Command::new(program);
        command.current_dir(folder).args(["-q", "90", input, output]);
        // The server's environment holds secrets, which a decoder of strangers' files has no use for.
        command.env_clear().envs(std::env::vars_os().filter(|(name, _)| name == "PATH"));
        match command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            started => return started.map(Some),
        }
    }
    Ok(None)
}

/// `None` if it had to be stopped.
fn wait_at_most(mut child: Child, limit: Duration) -> io::Result<Option<ExitStatus>> {
    let deadline = Instant::now() + limit;
    while Instant::now() < deadline {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep(Duration::from_millis(10));
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

/// The box that describes the pictures in the file.
fn meta_box(mut bytes: &[u8]) -> Option<&[u8]> {
    loop {
        let length = match u32::from_be_bytes(*bytes.first_chunk()?) {
            1 => usize::try_from(u64::from_be_bytes(*bytes.get(8..)?.first_chunk()?)).ok()?,
            length => length as usize,
        };
        let (whole, rest) = bytes.split_at_checked(length)?;
        if whole.get(4..8)? == b"meta" {
            return Some(whole);
        }
        bytes = rest;
    }
}

/// Each picture, tile and preview has an `ispe` box, 20 bytes long, that ends with its size.
fn declared_sizes(description: &[u8]) -> impl Iterator<Item = (u32, u32)> {
    let number = |at: usize| Some(u32::from_be_bytes(*description.get(at..)?.first_chunk()?));
    memmem::find_iter(description, b"\0\0\0\x14ispe")
        .filter_map(move |at| number(at + 12).zip(number(at + 16)))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_converter_that_hangs_is_stopped() {
        let hanging = Command::new("sleep").arg("600").spawn().unwrap();
        assert_eq!(wait_at_most(hanging, Duration::from_millis(30)).unwrap(), None);
    }
}
