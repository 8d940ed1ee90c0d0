//! Decides, before anything is sent, which sidecars go with each picture and which pictures must be private.

use std::collections::BTreeMap;

use super::{
    Entry, Fold, SidecarKind, icloud, is_clutter,
    pairing::{Files, Match, Scope},
};

/// What is said of each of [`Plan::unpaired`].
pub const UNPAIRED_WARNING: &str = "It hides a picture that is not among these files, or it cannot be read. \
    If that picture was uploaded earlier, it may be visible: upload the two together.";

/// Why a picture is private.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    Marked,
    Folder,
    Copy,
    UnpairedSidecar,
    MissingSidecar,
}

impl Reason {
    pub const ALL: [Self; 5] =
        [Self::Marked, Self::Folder, Self::Copy, Self::UnpairedSidecar, Self::MissingSidecar];

    /// What follows "private because", for `count` pictures.
    pub fn in_words(self, count: usize) -> String {
        let [they, them, their, are, have] = if count == 1 {
            ["it", "it", "its", "is", "has"]
        } else {
            ["they", "them", "their", "are", "have"]
        };
        match self {
            Self::Marked => format!("the export marks {them} as locked, hidden, archived or deleted"),
            Self::Folder => format!("{they} {are} in an export's locked, hidden, archive or trash folder"),
            Self::Copy => format!("another copy or version of {them} is private"),
            Self::UnpairedSidecar => {
                format!(
                    "{they} {have} no sidecar, and one that could not be paired may be meant to hide {them}"
                )
            }
            Self::MissingSidecar => {
                format!(
                    "{their} details are missing, and another part of the export may mark {them} as hidden"
                )
            }
        }
    }
}

/// What becomes of one entry.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The entries to send with it, the closest match first.
    pub sidecars: Vec<usize>,
    /// The keyword `private` in its own sidecars is not among the reasons, since the server finds that.
    pub private: Option<Reason>,
    /// It is the sidecar of some other entry.
    pub is_paired: bool,
    /// Its rows of iCloud's tables.
    details: Option<String>,
    /// Its own sidecars have the keyword `private`, or cannot be read.
    may_be_private: bool,
    /// The export's own record of it was found.
    is_described: bool,
}

impl Outcome {
    /// More sidecars to send, each as its name and its text. `private` goes in one, and not among the typed tags,
    /// so that it stays removed once someone has looked at the picture and removed it.
    pub fn extra_sidecars(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let details = self.details.as_deref().map(|text| (icloud::DETAILS_NAME, text));
        details.into_iter().chain(self.private.map(|_| ("private.txt", "private")))
    }

    /// Whether it is private by its own sidecar, folder or copy, and not as a precaution.
    pub fn is_surely_hidden(&self) -> bool {
        self.may_be_private || matches!(self.private, Some(Reason::Marked | Reason::Folder | Reason::Copy))
    }

    fn is_hidden(&self) -> bool {
        self.private.is_some() || self.may_be_private
    }

    fn only_lacks_a_sidecar(&self) -> bool {
        self.private == Some(Reason::MissingSidecar) && !self.may_be_private
    }
}

/// It is complete once [`Plan::files_to_compare`] gives none.
pub struct Plan<'a> {
    /// One for each entry.
    pub outcomes: Vec<Outcome>,
    /// The sidecars that hide a picture or cannot be read, and whose picture was not found.
    pub unpaired: Vec<usize>,
    files: Files<'a>,
    /// Pictures that have the same size, and so may be copies.
    same_size: Vec<Vec<usize>>,
    /// Pictures that have the same Takeout sidecar: an original and its edits.
    versions: Vec<Vec<usize>>,
    /// For each entry: `None` until it has been read, and then its hash if it could be.
    hashes: Vec<Option<Option<u64>>>,
}

impl<'a> Plan<'a> {
    pub fn new(entries: &'a [Entry<'a>], fold: Fold) -> Self {
        let mut plan = Self {
            outcomes: vec![Outcome::default(); entries.len()],
            unpaired: Vec::new(),
            files: Files::new(entries, fold),
            same_size: Vec::new(),
            versions: Vec::new(),
            hashes: vec![None; entries.len()],
        };
        // Videos count too, or their sidecars would seem to be unpaired.
        let media = Vec::from_iter((0..entries.len()).filter(|file| plan.files.kind(*file).is_none()));
        let matches = Vec::from_iter(media.iter().map(|file| plan.pair_sidecars(*file)));
        plan.pair_rows(&media);
        plan.hide_where_pairing_failed(&media, &matches);

        let (mut by_size, mut by_sidecar) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for picture in media.into_iter().filter(|file| entries[*file].is_picture) {
            by_size.entry(entries[picture].size).or_default().push(picture);
            for sidecar in
                plan.outcomes[picture].sidecars.iter().filter(|file| entries[**file].content.is_takeout)
            {
                by_sidecar.entry(*sidecar as u64).or_default().push(picture);
            }
        }
        [plan.same_size, plan.versions] = [by_size, by_sidecar]
            .map(|groups| groups.into_values().filter(|group| group.len() > 1).collect());
        plan
    }

    fn pair_sidecars(&mut self, picture: usize) -> Match {
        let (sidecars, quality) = self.files.sidecars_of(picture);
        sidecars.iter().for_each(|sidecar| self.outcomes[*sidecar].is_paired = true);
        let contents = || sidecars.iter().map(|sidecar| self.files.entries[*sidecar].content);
        let in_hidden_folder = self.files.folder(picture).is_hidden.then_some(Reason::Folder);
        self.outcomes[picture] = Outcome {
            private: contents()
                .any(|content| content.has_flag)
                .then_some(Reason::Marked)
                .or(in_hidden_folder),
            may_be_private: contents().any(|content| content.may_be_private),
            is_described: quality >= Match::Likely,
            sidecars,
            ..Outcome::default()
        };
        quality
    }

    /// Two parts of an iCloud export may hold different pictures of one name, so a row is for the picture beside it.
    fn pair_rows(&mut self, media: &[usize]) {
        let files = &self.files;
        let mut is_used = vec![false; files.rows.len()];
        for &picture in media {
            let (mut own, mut others) = (Vec::new(), Vec::new());
            for &index in files.rows_named_as(picture) {
                let (table, row) = files.rows[index];
                if files.folder_of[table] == files.folder_of[picture] {
                    own.push(row);
                } else if files.folder(picture).is_icloud
                    && files.beside(table, &files.names[picture]).is_empty()
                {
                    others.push(row);
                } else {
                    continue;
                }
                (is_used[index], self.outcomes[table].is_paired) = (true, true);
            }
            others.retain(|row| row.is_hidden || own.is_empty());
            own.append(&mut others);
            if !own.is_empty() {
                let outcome = &mut self.outcomes[picture];
                outcome.private =
                    own.iter().any(|row| row.is_hidden).then_some(Reason::Marked).or(outcome.private);
                (outcome.details, outcome.is_described) = (Some(icloud::write(&own)), true);
            }
        }
        let unused = files.rows.iter().zip(is_used).filter(|((_, row), is_used)| row.is_hidden && !is_used);
        self.unpaired.extend(unused.map(|((table, _), _)| *table));
        self.unpaired.dedup();
    }

    fn hide_where_pairing_failed(&mut self, media: &[usize], matches: &[Match]) {
        let entries = self.files.entries;
        self.unpaired.extend((0..entries.len()).filter(|file| {
            let Entry { name, content, .. } = entries[*file];
            content.hides() && !content.may_be_notes && !self.outcomes[*file].is_paired && !is_clutter(name)
        }));
        self.unpaired.iter().for_each(|sidecar| self.files.index_json(*sidecar, Scope::Unpaired));

        // What the unpaired sidecars reach: folders, albums in all parts, and other records of the same picture.
        let (files, mut reach) = (&self.files, BTreeMap::<String, Vec<usize>>::new());
        let folder_key = |file: usize| files.folder_of[file].to_string();
        let album_key = |file: usize| ["album/", &files.folder(file).album].concat();
        let record_key = |file: usize| {
            let content = entries[file].content;
            (!content.taken.is_empty()).then(|| ["record", &content.title, &content.taken].join("/"))
        };
        let mut reaches_icloud = false;
        for &sidecar in &self.unpaired {
            reaches_icloud |= files.kind(sidecar) == Some(SidecarKind::Csv);
            let place = if files.spans_parts(sidecar) { album_key(sidecar) } else { folder_key(sidecar) };
            for key in [Some(place), record_key(sidecar)].into_iter().flatten() {
                reach.entry(key).or_default().push(sidecar);
            }
        }

        for (&picture, &quality) in media.iter().zip(matches) {
            let (folder, outcome) = (files.folder(picture), &mut self.outcomes[picture]);
            let has_row = outcome.details.is_some();
            let could_be_its = |sidecar: &usize| match files.kind(*sidecar) {
                Some(SidecarKind::Json) => quality < Match::Sure && !has_row,
                _ => outcome.sidecars.is_empty() && !has_row,
            };
            let nearby = [folder_key(picture), album_key(picture)].map(|key| reach.get(&key));
            let mut records = outcome.sidecars.iter().filter_map(|sidecar| record_key(*sidecar));
            let has_nothing = quality == Match::None && !has_row;

            let reason = if nearby.into_iter().flatten().flatten().any(could_be_its)
                || (has_nothing
                    && ((reaches_icloud && folder.is_icloud) || files.is_named_by_unpaired(picture)))
            {
                Some(Reason::UnpairedSidecar)
            } else if records.any(|key| reach.contains_key(&key)) {
                Some(Reason::Copy)
            } else if folder.expects_sidecars && !outcome.is_described {
                Some(Reason::MissingSidecar)
            } else {
                (has_nothing && files.is_named_after_hidden(picture)).then_some(Reason::Copy)
            };
            outcome.private = outcome.private.or(reason);
        }
    }

    /// Adds to [`Self::unpaired`] each given sidecar that hides a picture which is not given, and so will not be sent.
    pub fn note_unsent_pictures(&mut self, is_given: &dyn Fn(usize) -> bool) {
        let mut is_sent = vec![false; self.outcomes.len()];
        for (_, outcome) in self.outcomes.iter().enumerate().filter(|(file, _)| is_given(*file)) {
            outcome.sidecars.iter().for_each(|sidecar| is_sent[*sidecar] = true);
        }
        self.unpaired.extend((0..is_sent.len()).filter(|&file| {
            self.outcomes[file].is_paired
                && self.files.entries[file].content.hides()
                && is_given(file)
                && !is_sent[file]
        }));
    }

    /// The pictures that may be copies of a private one. Hash each, give the hashes to [`Self::compare`], and ask
    /// again. Copies become one picture in the library, which would be visible until its private copy arrived.
    pub fn files_to_compare(&self) -> Vec<usize> {
        let state =
            |file: &usize| (self.outcomes[*file].is_hidden(), self.outcomes[*file].only_lacks_a_sidecar());
        let differing =
            self.same_size.iter().filter(|group| group.iter().any(|file| state(file) != state(&group[0])));
        differing.flatten().copied().filter(|file| self.hashes[*file].is_none()).collect()
    }

    /// A file that could not be read has no hash, and is taken for a copy of any that has its size.
    pub fn compare(&mut self, hashes: &[(usize, Option<u64>)]) {
        hashes.iter().for_each(|(file, hash)| self.hashes[*file] = Some(*hash));
        let (mut by_hash, mut groups) = (BTreeMap::<u64, Vec<usize>>::new(), Vec::new());
        for group in &self.same_size {
            for &file in group {
                if let Some(Some(hash)) = self.hashes[file] {
                    by_hash.entry(hash).or_default().push(file);
                }
            }
            let is_lost = |file: &usize| self.hashes[*file] == Some(None) && self.outcomes[*file].is_hidden();
            groups.extend(group.iter().any(is_lost).then(|| group.clone()));
        }
        // Takeout often leaves out the sidecar of an album's copy.
        for copies in by_hash.into_values() {
            let is_described = copies.iter().any(|file| self.outcomes[*file].is_described);
            for file in &copies {
                self.outcomes[*file]
                    .private
                    .take_if(|reason| is_described && *reason == Reason::MissingSidecar);
            }
            groups.push(copies);
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for group in groups.iter().chain(&self.versions) {
                if group.iter().any(|file| self.outcomes[*file].is_hidden()) {
                    for file in group {
                        let outcome = &mut self.outcomes[*file];
                        if !outcome.is_hidden() {
                            (outcome.private, has_changed) = (Some(Reason::Copy), true);
                        }
                    }
                }
            }
        }
    }
}
