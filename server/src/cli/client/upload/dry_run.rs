//! What `--dry-run` says that a folder would become.

use std::collections::HashMap;

use picket_query::Tag;

use super::local_picture::LocalPicture;
use crate::cli::terminal::progress::counted;

const TAGS_SHOWN: usize = 10;

#[derive(Default)]
pub struct DryRunReport {
    pictures: usize,
    /// Each as `2019-07-04`.
    days: Vec<String>,
    captions: usize,
    tags: HashMap<String, usize>,
}

impl DryRunReport {
    pub fn add(&mut self, picture: &LocalPicture) {
        self.pictures += 1;
        self.days
            .extend(picture.metadata.details.taken_at.known().map(|taken| taken.clock.date().to_string()));
        self.captions += usize::from(picture.metadata.details.caption.known().is_some());
        for tag in picture.all_tags() {
            *self.tags.entry(tag.as_str().to_owned()).or_default() += 1;
        }
    }

    /// `has_visitors` is `None` where the library could not be asked.
    pub fn print(&self, has_visitors: Option<bool>) {
        println!("{}", counted(self.pictures, "picture"));
        let span = self.days.iter().min().zip(self.days.iter().max());
        let span = span.map(|(first, last)| format!(", from {first} to {last}")).unwrap_or_default();
        println!("  {} with a date{span}", self.days.len());
        println!("  {} with a caption", self.captions);

        let mut tags = Vec::from_iter(&self.tags);
        tags.sort_by_key(|(name, count)| (std::cmp::Reverse(**count), *name));
        let shown =
            Vec::from_iter(tags.iter().take(TAGS_SHOWN).map(|(name, count)| format!("{name} ({count})")));
        let (colon, more) =
            (if tags.is_empty() { "" } else { ": " }, if tags.len() > TAGS_SHOWN { ", …" } else { "" });
        println!("  {}{colon}{}{more}", counted(tags.len(), "tag"), shown.join(", "));

        let private = self.tags.get(Tag::private().as_str()).copied().unwrap_or_default();
        let public = self.pictures - private;
        match has_visitors {
            Some(true) => println!("  {public} visible to visitors, {private} private"),
            Some(false) => {
                println!("  0 visible to visitors, since this library has none; {private} private")
            }
            None => {
                println!("  {public} visible to visitors, if the library lets them browse; {private} private")
            }
        }
    }
}
