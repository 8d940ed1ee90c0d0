//! Runs a decoder in a child process. The child is this same program: it sets its own resource limits, and
//! then either decodes or executes libheif's converter.

use std::{
    env, io,
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Child, Command, ExitCode, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::built_in;

/// The name of the file to decode, in the child's working folder.
pub const INPUT: &str = "in.heif";
pub const TIME_LIMIT: Duration = Duration::from_secs(60);
const BASE_BYTES: u64 = 512 << 20;
/// The memory allowed for each pixel. The built-in decoder uses four bytes for a sample, and briefly holds
/// three copies of the picture.
const BYTES_PER_PIXEL: u64 = 64;
const MAX_THREADS: usize = 8;

/// The first argument of a child process. It is not part of the public command line.
const DECODER_FLAG: &str = "--as-decoder";
/// The converter was renamed in libheif 1.18.
const CONVERTERS: [&str; 2] = ["heif-dec", "heif-convert"];
const NOT_INSTALLED: u8 = 127;

pub enum Decoder {
    BuiltIn,
    /// libheif's converter, with the name of the file that it should write.
    Libheif(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Done,
    Failed,
    TimedOut,
    NotInstalled,
}

/// Has `decoder` convert [`INPUT`] in `folder`, with enough memory for a picture of this many `pixels`.
pub fn run(decoder: Decoder, folder: &Path, pixels: u64) -> io::Result<Outcome> {
    let mut command = Command::new(current_executable()?);
    command.current_dir(folder).args([DECODER_FLAG, &pixels.to_string()]);
    if let Decoder::Libheif(output) = decoder {
        command.arg(output);
    }
    // The server's environment holds secrets, which a decoder of untrusted files must not see.
    command.env_clear().envs(env::vars_os().filter(|(name, _)| name == "PATH"));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    command.env("RAYON_NUM_THREADS", cores.min(MAX_THREADS).to_string());
    let child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    Ok(match wait_at_most(child, TIME_LIMIT)?.map(|status| status.code()) {
        None => Outcome::TimedOut,
        Some(Some(0)) => Outcome::Done,
        Some(code) if code == Some(NOT_INSTALLED.into()) => Outcome::NotInstalled,
        Some(_) => Outcome::Failed,
    })
}

/// The path of this program. On Linux it stays valid after an upgrade has replaced the file.
fn current_executable() -> io::Result<PathBuf> {
    let running = PathBuf::from("/proc/self/exe");
    if running.exists() { Ok(running) } else { env::current_exe() }
}

/// Waits for the child to exit. After `limit`, kills it and returns `None`.
fn wait_at_most(mut child: Child, limit: Duration) -> io::Result<Option<ExitStatus>> {
    let deadline = Instant::now() + limit;
    while Instant::now() < deadline {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep(Duration::from_millis(5));
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

/// Acts as the HEIC and AVIF decoder if this process was started as one, and otherwise returns `None`. A
/// program that uses this crate must call it first in `main`, and exit with any code that it returns.
pub fn run_as_decoder() -> Option<ExitCode> {
    let mut arguments = env::args_os().skip(1);
    arguments.next().filter(|first| first == DECODER_FLAG)?;
    let pixels: u64 = arguments.next()?.to_str()?.parse().ok()?;
    if limit_this_process(pixels).is_err() {
        return Some(ExitCode::FAILURE);
    }
    let Some(output) = arguments.next() else {
        return Some(built_in::convert(INPUT, pixels).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS));
    };
    for converter in CONVERTERS {
        // `exec` returns only if the program could not be started.
        let _ = Command::new(converter).args(["-q", "98", INPUT]).arg(&output).exec();
    }
    Some(NOT_INSTALLED.into())
}

/// Sets this process's resource limits. The CPU limit ends a decoder whose server was killed.
fn limit_this_process(pixels: u64) -> io::Result<()> {
    let bytes = BASE_BYTES.saturating_add(pixels.saturating_mul(BYTES_PER_PIXEL));
    let seconds = TIME_LIMIT.as_secs() * MAX_THREADS as u64;
    let limits =
        [(Resource::Core, 0), (Resource::Cpu, seconds), (Resource::Fsize, bytes), (Resource::Data, bytes)];
    // Only Linux counts all of a program's memory as data.
    for (resource, limit) in
        limits.into_iter().filter(|(kind, _)| cfg!(target_os = "linux") || *kind != Resource::Data)
    {
        let limit = Some(limit.min(getrlimit(resource).current.unwrap_or(u64::MAX)));
        setrlimit(resource, Rlimit { current: limit, maximum: limit })?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decoder_that_hangs_is_stopped() {
        let hanging = Command::new("sleep").arg("600").spawn().unwrap();
        assert_eq!(wait_at_most(hanging, Duration::from_millis(30)).unwrap(), None);
    }
}
