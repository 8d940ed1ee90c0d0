//! `picket upload`

mod client;
mod dry_run;
mod local_picture;
mod pairing;
mod walk;

use std::{path::PathBuf, sync::Arc};

use anyhow::{Context, ensure};
use encoding_rs::Encoding;
use futures_util::{StreamExt, stream};
use picket_api::{
    folders::{Reason, UNPAIRED_WARNING},
    library::Limits,
};
use picket_media::parse_typed_tags;

use self::{
    client::{Client, Fatal, Receipt, Sent},
    dry_run::DryRunReport,
    local_picture::{LocalPicture, Options},
    pairing::Pairing,
    walk::{Found, Picture, Walk},
};
use super::credentials::Credentials;
use crate::cli::terminal::progress::{self, counted};

/// For a dry run with no library to ask. The whole file is read, so there must be some bound.
const ANY_LIMITS: Limits =
    Limits { max_upload_bytes: 1 << 30, max_pixels: 1 << 30, upload_scopes: Vec::new() };

#[derive(clap::Args)]
#[command(after_help = "\
Tags for photo.jpg are read from photo.jpg.txt or photo.txt, one a line or separated by commas.
Dates are read from the file, from XMP and JSON sidecars, and from iCloud's Photo Details.csv.
The keyword private is always honoured, wherever it is.
What a Google Takeout or an iCloud export marks as locked, hidden, archived or deleted is private.
Give all parts of an export at once: a picture whose sidecar is missing is private too.
Pictures that the library has are not sent again. The exit status is 1 if any file failed.
It signs in with PICKET_TOKEN, or with what `picket login` saved.

Examples:
  picket upload cat.jpg --tags 'cat, garden'
  picket upload Holidays --folder-tags --embedded-tags --dry-run
  picket upload Takeout 'Takeout 2' 'Takeout 3'
  PICKET_TOKEN=... picket upload . --url https://pics.example.org")]
pub struct Args {
    /// Pictures, and folders to look through
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The library's address [default: the saved login's, else http://127.0.0.1:8321]
    #[arg(long)]
    url: Option<String>,
    /// Tags for every picture, separated by commas
    #[arg(long)]
    tags: Vec<String>,
    /// Tag each picture with the folders it is in, from the one you name on down
    #[arg(long)]
    folder_tags: bool,
    /// Take keywords and captions from inside the pictures, and from XMP sidecars. They often name people
    #[arg(long)]
    embedded_tags: bool,
    /// Say what the pictures would become, and send nothing
    #[arg(long)]
    dry_run: bool,
    /// The encoding of tag files that are neither UTF-8 nor UTF-16, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = local_picture::parse_encoding)]
    sidecar_encoding: Option<&'static Encoding>,
    /// How many files to send at once
    #[arg(long, short, default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=32))]
    jobs: u8,
}

#[derive(Default)]
struct Summary {
    added: usize,
    known: usize,
    skipped: usize,
    failed: usize,
    with_words_left: usize,
    /// One for each picture that is private for more than a keyword.
    private: Vec<Reason>,
    /// Pictures that the export hides, but from which someone has removed `private` in the library.
    still_visible: usize,
    unpaired: usize,
}

pub async fn run(args: Args) -> anyhow::Result<()> {
    let tags = parse_typed_tags(&args.tags.join(",")).context("--tags is wrong")?;
    let connected = async { Client::connect(Credentials::find(args.url.as_deref())?).await };
    let (client, limits) = match connected.await {
        Ok((client, limits)) => (Some(client), limits),
        Err(error) if args.dry_run => {
            eprintln!("warning: going on without the library's limits and contents: {error:#}");
            (None, ANY_LIMITS)
        }
        Err(error) => return Err(error),
    };
    let options = Arc::new(Options {
        tags,
        takes_folder_tags: args.folder_tags,
        takes_embedded: args.embedded_tags,
        legacy: args.sidecar_encoding,
        limits,
        is_dry_run: args.dry_run,
    });
    let (mut summary, mut report) = (Summary::default(), DryRunReport::default());
    let (pictures, pairing) = find_pictures(&args, &mut summary);
    let (count, pairing) = (pictures.len(), Arc::new(pairing));

    let bar = progress::bar(if args.dry_run { "Reading" } else { "Uploading" }, count);
    let outcomes = stream::iter(pictures).map(async |picture| {
        (picture.path.clone(), take(picture, &pairing, &options, client.as_ref()).await)
    });
    let mut outcomes = outcomes.buffer_unordered(args.jobs.into());
    let mut fatal = None;
    while let Some((path, outcome)) = outcomes.next().await {
        bar.inc(1);
        let say = |verb: &str, words: &str| {
            bar.suspend(|| eprintln!("{verb} {path:?}: {}", words.replace(char::is_control, " ")))
        };
        match outcome {
            Ok((picture, Receipt { sent, warnings, stays_visible })) => {
                *if matches!(sent, Sent::Added) { &mut summary.added } else { &mut summary.known } += 1;
                if matches!(sent, Sent::Restored) {
                    say("restored", "it was in the trash");
                }
                warnings.iter().chain(&picture.folder_warnings).for_each(|warning| say("warning", warning));
                if let Some(reason) = picture.private.filter(|_| !stays_visible) {
                    summary.private.push(reason);
                    // The server's warnings name the mark.
                    if reason != Reason::Marked {
                        say("private", &reason.in_words(1));
                    }
                }
                summary.still_visible += usize::from(stays_visible);
                summary.with_words_left +=
                    usize::from(picture.metadata.has_embedded_words && !args.embedded_tags);
                report.add(&picture);
            }
            Err(error) if error.is::<Fatal>() => {
                fatal = Some(error.context("stopped. Run the same command again to go on"));
                break;
            }
            Err(error) => {
                summary.failed += 1;
                say("failed", &format!("{error:#}"));
            }
        }
    }
    bar.finish_and_clear();

    if args.dry_run {
        report.print(async { client.as_ref()?.has_visitors().await.ok() }.await);
    }
    summary.print(args.dry_run);
    fatal.map_or(Ok(()), Err)?;
    ensure!(
        summary.failed == 0,
        "{} {}",
        counted(summary.failed, "file"),
        if args.dry_run { "would fail" } else { "failed" }
    );
    ensure!(count > 0, "found no pictures");
    Ok(())
}

fn find_pictures(args: &Args, summary: &mut Summary) -> (Vec<Picture>, Pairing) {
    let (mut walk, mut pictures) = (Walk::default(), Vec::new());
    args.paths.iter().for_each(|path| walk.add(path));
    let pairing = Pairing::of(walk.files);
    for found in walk.found {
        match found {
            Found::Picture(picture) => pictures.push(picture),
            Found::Other(_, file) if pairing.outcomes[file].is_paired => {}
            Found::Other(path, _) => {
                summary.skipped += 1;
                eprintln!("skipped {path:?}: not a picture that Picket takes");
            }
            Found::Clutter(path) if args.dry_run => {
                eprintln!("passed over {path:?}: hidden, a recycle bin or previews")
            }
            Found::Clutter(_) => {}
            Found::Unreadable(path, cause) => {
                summary.failed += 1;
                eprintln!("failed {path:?}: {cause}");
            }
        }
    }
    pairing.unpaired().for_each(|path| eprintln!("warning {path:?}: {UNPAIRED_WARNING}"));
    summary.unpaired = pairing.unpaired().len();
    (pictures, pairing)
}

/// Sends it, or in a dry run says what that would do.
async fn take(
    picture: Picture,
    pairing: &Arc<Pairing>,
    options: &Arc<Options>,
    client: Option<&Client>,
) -> anyhow::Result<(LocalPicture, Receipt)> {
    let (pairing, shared) = (Arc::clone(pairing), Arc::clone(options));
    let picture =
        tokio::task::spawn_blocking(move || LocalPicture::read(&picture, &pairing, &shared)).await??;
    let foreseen = |sent| Receipt { sent, warnings: picture.metadata.warnings.clone(), stays_visible: false };
    let receipt = match client {
        Some(client) if !options.is_dry_run => client.send(&picture, options.takes_embedded).await?,
        Some(client) if !client.find(&picture).await.is_empty() => foreseen(Sent::Known),
        _ => foreseen(Sent::Added),
    };
    Ok((picture, receipt))
}

impl Summary {
    /// The counts come last, where scripts look for them.
    fn print(&self, is_dry_run: bool) {
        let Self { added, known, skipped, failed, with_words_left, still_visible, unpaired, ref private } =
            *self;
        for reason in Reason::ALL {
            if let count @ 1.. = private.iter().filter(|it| **it == reason).count() {
                let verb = if is_dry_run {
                    "would be"
                } else if count == 1 {
                    "is"
                } else {
                    "are"
                };
                println!("{} {verb} private because {}", counted(count, "picture"), reason.in_words(count));
            }
        }
        if private.contains(&Reason::MissingSidecar) {
            println!(
                "Give all parts of the export at once. Sending the rest later does not remove the tag private"
            );
        }
        if still_visible > 0 {
            println!(
                "{} would be private, but someone has removed that tag in the library. Add it again to hide {}",
                counted(still_visible, "picture"),
                if still_visible == 1 { "it" } else { "them" }
            );
        }
        if unpaired > 0 {
            println!("{} that may hide a picture could not be paired", counted(unpaired, "sidecar"));
        }
        if with_words_left > 0 {
            println!(
                "{} had keywords or a caption. Add --embedded-tags to take them",
                counted(with_words_left, "file")
            );
        }
        match is_dry_run {
            true => println!(
                "{added} to upload, {known} already there, {skipped} skipped, {failed} would fail. Nothing was sent"
            ),
            false => println!("{added} uploaded, {known} already there, {skipped} skipped, {failed} failed"),
        }
    }
}
