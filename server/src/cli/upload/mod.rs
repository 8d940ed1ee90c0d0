//! `picket upload`

mod client;
mod sidecar;
mod walk;

use std::{collections::BTreeSet, path::PathBuf};

use anyhow::{Context, ensure};
use encoding_rs::Encoding;
use futures_util::{StreamExt, stream};

use self::{
    client::{Client, Fatal, Sent},
    walk::{Found, Picture},
};
use super::{
    credentials::Credentials,
    progress::{self, counted},
};
use crate::library::Tag;

#[derive(clap::Args)]
#[command(after_help = "\
Tags for photo.jpg are read from photo.jpg.txt, one a line or separated by commas.
Pictures that the library has are not sent again. The exit status is 1 if any file failed.
It signs in with PICKET_TOKEN, or with what `picket login` saved.

Examples:
  picket upload cat.jpg --tags 'cat, garden'
  picket upload Holidays --folder-tags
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
    /// The encoding of tag files that are neither UTF-8 nor UTF-16, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = sidecar::parse_encoding)]
    sidecar_encoding: Option<&'static Encoding>,
    /// How many files to send at once
    #[arg(long, short, default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=32))]
    jobs: u8,
}

#[derive(Default)]
struct Tally {
    added: usize,
    known: usize,
    skipped: usize,
    failed: usize,
}

pub async fn run(args: Args) -> anyhow::Result<()> {
    let shared_tags = Tag::parse_list(&args.tags.join(",")).context("--tags is wrong")?;
    let client = Client::connect(Credentials::find(args.url.as_deref())?).await?;

    let (mut tally, mut pictures) = (Tally::default(), Vec::new());
    for found in args.paths.iter().flat_map(|path| walk::find(path)) {
        match found {
            Found::Picture(picture) => pictures.push(picture),
            Found::Other(path) => {
                tally.skipped += 1;
                eprintln!("skipped {path:?}: not a picture that Picket takes");
            }
            Found::Unreadable(path, cause) => {
                tally.failed += 1;
                eprintln!("failed {path:?}: {cause}");
            }
        }
    }

    let bar = progress::bar("Uploading", pictures.len());
    let send =
        async |picture: &Picture| client.send(&picture.path, &tags_for(picture, &args, &shared_tags)?).await;
    let outcomes = stream::iter(&pictures).map(async |picture| (picture, send(picture).await));
    let mut outcomes = outcomes.buffer_unordered(args.jobs.into());
    let mut fatal = None;
    while let Some((picture, outcome)) = outcomes.next().await {
        bar.inc(1);
        match outcome {
            Ok(Sent::Added) => tally.added += 1,
            Ok(Sent::Known) => tally.known += 1,
            Ok(Sent::Restored) => {
                tally.known += 1;
                bar.suspend(|| eprintln!("restored {:?}: it was in the trash", picture.path));
            }
            Err(error) if error.is::<Fatal>() => {
                fatal = Some(error.context("stopped. Run the same command again to go on"));
                break;
            }
            Err(error) => {
                tally.failed += 1;
                bar.suspend(|| eprintln!("failed {:?}: {error:#}", picture.path));
            }
        }
    }
    bar.finish_and_clear();

    let Tally { added, known, skipped, failed } = tally;
    println!("{added} uploaded, {known} already there, {skipped} skipped, {failed} failed");
    fatal.map_or(Ok(()), Err)?;
    ensure!(failed == 0, "{} failed", counted(failed, "file"));
    ensure!(!pictures.is_empty(), "found no pictures");
    Ok(())
}

/// A picture whose tags cannot be read is not sent without them: one of them may be `private`.
fn tags_for(picture: &Picture, args: &Args, shared: &BTreeSet<Tag>) -> anyhow::Result<BTreeSet<Tag>> {
    let mut tags = sidecar::read(&picture.path, args.sidecar_encoding)?;
    tags.extend(shared.iter().cloned());
    for folder in picture.folders.iter().filter(|_| args.folder_tags) {
        let name = folder.to_str().with_context(|| format!("the folder name {folder:?} is not UTF-8"))?;
        tags.extend(Tag::parse_list(&name.replace('"', "")).context("a folder's name is no use as a tag")?);
    }
    Ok(tags)
}
