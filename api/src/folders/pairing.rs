//! Finds a picture's sidecars by their names, in its own folder and in the same folder of an export's other parts.

use std::collections::BTreeMap;

use super::{
    Entry, Fold, SidecarKind,
    icloud::Row,
    layout::{Folder, folders_of},
    split_number, stem_of,
};

/// Google Takeout cuts a sidecar's name to this many UTF-16 units, before any number and `.json`.
const TAKEOUT_UNITS: usize = 46;
const TAKEOUT_ENDING: &str = ".supplemental-metadata";
/// What it adds to an edited picture's name, in each account's own language.
const EDITED: &str = "-edited|-effects|-smile|-mix|-bearbeitet|-modifié|-editado|-editada|-ha editado|-editat|\
    -modificato|-bewerkt|-edytowane|-redigerad|-redigeret|-redigert|-muokattu|-upraveno|-upravené|-szerkesztett|\
    -düzenlendi|-diedit|-измененный|-изменено|-змінено|-編集済み|-수정됨|-편집됨|-编辑|-已修改|-已编辑|-編輯|-已編輯";

/// How far a picture's JSON can be trusted to be its own.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Match {
    None,
    /// The name is cut, and a sidecar that hides its picture was cut to the same name.
    Likely,
    Sure,
}

/// Where a name is looked for.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    Folder(usize),
    /// Takeout's sidecars, in every folder of this name.
    Album(&'a str),
    /// Sidecars that hide a picture and were not paired, in any folder.
    Unpaired,
}

/// What a file is looked for by.
#[derive(Clone, Copy)]
enum Key {
    FileName,
    /// A JSON sidecar's name, less `.supplemental-metadata.json` or what is left of that.
    Subject,
    SubjectStem,
    CutName,
}

pub struct Files<'a> {
    pub entries: &'a [Entry<'a>],
    /// Folded.
    pub names: Vec<String>,
    pub folders: Vec<Folder>,
    pub folder_of: Vec<usize>,
    index: BTreeMap<String, Vec<usize>>,
    /// Each of iCloud's rows, with the entry that it is in.
    pub rows: Vec<(usize, &'a Row)>,
    rows_by_name: BTreeMap<String, Vec<usize>>,
    fold: Fold,
}

impl<'a> Files<'a> {
    pub fn new(entries: &'a [Entry<'a>], fold: Fold) -> Self {
        let (folders, folder_of) = folders_of(entries, fold);
        let names = entries.iter().map(|entry| fold(entry.name)).collect();
        let (index, rows, rows_by_name) = Default::default();
        let mut files = Self { entries, names, folders, folder_of, index, rows, rows_by_name, fold };
        for (file, entry) in entries.iter().enumerate() {
            let folder = Scope::Folder(files.folder_of[file]);
            files.index.entry(key(folder, Key::FileName, &files.names[file], "")).or_default().push(file);
            files.index_json(file, folder);
            if files.spans_parts(file) {
                let album = files.folder(file).album.clone();
                files.index_json(file, Scope::Album(&album));
            }
            for row in &entry.content.rows {
                files.rows_by_name.entry(fold(&row.name)).or_default().push(files.rows.len());
                files.rows.push((file, row));
            }
        }
        files
    }

    pub fn folder(&self, file: usize) -> &Folder {
        &self.folders[self.folder_of[file]]
    }

    pub fn kind(&self, file: usize) -> Option<SidecarKind> {
        SidecarKind::of(self.entries[file].name)
    }

    /// Whether the picture that this sidecar is for may be in another part of the export.
    pub fn spans_parts(&self, file: usize) -> bool {
        let content = self.entries[file].content;
        self.kind(file) == Some(SidecarKind::Json)
            && (content.is_takeout || content.is_unreadable || self.folder(file).is_takeout)
    }

    /// The second `a.jpg` in an album becomes `a(1).jpg`, and its sidecar `a.jpg.supplemental-metadata(1).json`.
    pub fn index_json(&mut self, file: usize, scope: Scope) {
        if self.kind(file) != Some(SidecarKind::Json) {
            return;
        }
        let (stem, mut keys) = (stem_of(&self.names[file]), Vec::new());
        let (unnumbered, number) = split_number(stem);
        let subject = without_takeout_ending(unnumbered);
        for (subject, number) in [(stem, ""), (subject, number), split_number(without_takeout_ending(stem))] {
            keys.push(key(scope, Key::Subject, subject, number));
            // Dropping the extension of `a.jpg(1)` would drop its number too.
            if split_number(subject).1.is_empty() {
                keys.push(key(scope, Key::SubjectStem, stem_of(subject), number));
            }
        }
        let as_written = split_number(stem_of(self.entries[file].name)).0;
        // It is one unit shorter where the cut fell inside an emoji.
        let is_cut = |name: &str| (TAKEOUT_UNITS - 1..=TAKEOUT_UNITS).contains(&name.encode_utf16().count());
        if is_cut(as_written) || is_cut(unnumbered) || unnumbered.chars().count() == TAKEOUT_UNITS {
            let start = unnumbered.strip_suffix(['\u{fffd}', '?', '_']).unwrap_or(unnumbered);
            keys.push(key(scope, Key::CutName, start, ""));
        }
        for key in keys {
            add_new(self.index.entry(key).or_default(), [file]);
        }
    }

    fn get(&self, scope: Scope, by: Key, name: &str, number: &str) -> Vec<usize> {
        self.index.get(&key(scope, by, name, number)).cloned().unwrap_or_default()
    }

    /// The files in the same folder as `file` that have this folded name.
    pub fn beside(&self, file: usize, name: &str) -> Vec<usize> {
        self.get(Scope::Folder(self.folder_of[file]), Key::FileName, name, "")
    }

    /// A picture's sidecars, the closest match first.
    pub fn sidecars_of(&self, picture: usize) -> (Vec<usize>, Match) {
        let (name, mut found) = (self.names[picture].as_str(), Vec::new());
        let named =
            |ending| [name, stem_of(name)].map(|start| self.beside(picture, &[start, ending].concat()));
        add_new(&mut found, [named(".txt"), named(".xmp")].concat().concat());
        let (json, quality) =
            self.json_of(picture, &|by, name, number| self.in_any_part(picture, by, name, number));
        add_new(&mut found, json);
        // Another program's may lie beside Takeout's.
        add_new(&mut found, named(".json").concat());

        // Where `a.jpg` lies beside `A.jpg`, a sidecar that is spelled as one of them is not the other's.
        let is_spelled_as = |sidecar: usize, file: usize| {
            self.entries[sidecar].name.starts_with(stem_of(self.entries[file].name))
        };
        let twins = self.beside(picture, name);
        found.retain(|sidecar| {
            is_spelled_as(*sidecar, picture) || !twins.iter().any(|twin| is_spelled_as(*sidecar, *twin))
        });
        let has_json = found.iter().any(|sidecar| self.kind(*sidecar) == Some(SidecarKind::Json));
        (found, if has_json { quality } else { Match::None })
    }

    fn in_any_part(&self, picture: usize, by: Key, name: &str, number: &str) -> Vec<usize> {
        let mut found = self.get(Scope::Folder(self.folder_of[picture]), by, name, number);
        let mut elsewhere = self.get(Scope::Album(&self.folder(picture).album), by, name, number);
        // One that has a picture of this very name beside it is that picture's.
        elsewhere.retain(|sidecar| self.beside(*sidecar, &self.names[picture]).is_empty());
        add_new(&mut found, elsewhere);
        found
    }

    /// Whether a sidecar in [`Scope::Unpaired`] is named after this picture.
    pub fn is_named_by_unpaired(&self, picture: usize) -> bool {
        self.json_of(picture, &|by, name, number| self.get(Scope::Unpaired, by, name, number)).1
            != Match::None
    }

    /// Whether its name is a hidden picture's with something added, as for an edit in a language that we lack.
    pub fn is_named_after_hidden(&self, picture: usize) -> bool {
        let name = &self.names[picture];
        name.match_indices(['.', '-', '(', ' ', '_', '~']).any(|(end, _)| {
            let (stem, number) = split_number(&name[..end]);
            let sidecars = self.in_any_part(picture, Key::SubjectStem, stem, number);
            sidecars.iter().any(|sidecar| self.entries[*sidecar].content.has_flag)
        })
    }

    /// Indexes into `rows`.
    pub fn rows_named_as(&self, picture: usize) -> &[usize] {
        self.rows_by_name.get(&self.names[picture]).map_or(&[], Vec::as_slice)
    }

    fn json_of(&self, picture: usize, find: &dyn Fn(Key, &str, &str) -> Vec<usize>) -> (Vec<usize>, Match) {
        let name = self.names[picture].as_str();
        let (stem, extension) = name.split_at(stem_of(name).len());
        let own = [(stem, ""), split_number(stem)];
        let mut originals = Vec::new();
        for (stem, number) in own {
            if let Some(unedited) = EDITED.split('|').find_map(|ending| stem.strip_suffix(ending)) {
                originals.push((unedited, number));
                originals.extend(number.is_empty().then(|| split_number(unedited)));
            }
        }
        let named = |stems: &[(&str, &str)], by, extension| {
            let mut found = Vec::new();
            for (stem, number) in stems {
                add_new(&mut found, find(by, &[*stem, extension].concat(), number));
            }
            (!found.is_empty()).then_some((found, Match::Sure))
        };
        let cut = || {
            let (mut stems, number) =
                (own.iter().chain(&originals).rev(), originals.last().unwrap_or(&own[1]).1);
            stems.find_map(|(stem, _)| self.cut_json_of(stem, extension, number, find))
        };
        named(&own, Key::Subject, extension)
            .or_else(cut)
            .or_else(|| named(&own, Key::Subject, ""))
            .or_else(|| named(&originals, Key::Subject, extension))
            // An edited picture is often saved in another format than its original.
            .or_else(|| named(&originals, Key::SubjectStem, ""))
            .unwrap_or((Vec::new(), Match::None))
    }

    /// Several pictures' sidecars may be cut to the same name, and then their titles and numbers tell them apart.
    fn cut_json_of(
        &self,
        stem: &str,
        extension: &str,
        number: &str,
        find: &dyn Fn(Key, &str, &str) -> Vec<usize>,
    ) -> Option<(Vec<usize>, Match)> {
        let (name, mut all) = ([stem, extension].concat(), Vec::new());
        // No character is over two units long, or over four once a Mac has taken it apart.
        for (end, _) in name.char_indices().take(TAKEOUT_UNITS + 1).skip(TAKEOUT_UNITS / 4) {
            add_new(&mut all, find(Key::CutName, &name[..end], ""));
        }
        let parts_of = |sidecar: usize| split_number(stem_of(&self.names[sidecar]));
        let is_anothers = |sidecar: usize| {
            let title = letters_of(stem_of(&(self.fold)(&self.entries[sidecar].content.title)));
            let own = letters_of(split_number(stem).0);
            title.starts_with(&letters_of(parts_of(sidecar).0))
                && !title.starts_with(&own)
                && !own.starts_with(&title)
        };
        let has_number = |sidecar: &usize| parts_of(*sidecar).1 == number;
        let number_is_taken = all.iter().any(has_number);
        all.retain(|sidecar| !is_anothers(*sidecar));
        let (exact, others): (Vec<_>, Vec<_>) = all.into_iter().partition(has_number);
        if exact.is_empty() {
            // Its sidecar was given another number if a different picture's had taken its own.
            return (number_is_taken && !others.is_empty()).then_some((others, Match::Sure));
        }
        let is_contested = others.iter().any(|other| self.entries[*other].content.hides());
        Some((exact, if is_contested { Match::Likely } else { Match::Sure }))
    }
}

fn key(scope: Scope, by: Key, name: &str, number: &str) -> String {
    let by = by as u8;
    match scope {
        Scope::Folder(folder) => format!("{folder}/{by}/{name}/{number}"),
        Scope::Album(album) => format!("/{album}/{by}/{name}/{number}"),
        Scope::Unpaired => format!("unpaired/{by}/{name}/{number}"),
    }
}

fn add_new(list: &mut Vec<usize>, more: impl IntoIterator<Item = usize>) {
    for file in more {
        list.extend((!list.contains(&file)).then_some(file));
    }
}

fn without_takeout_ending(name: &str) -> &str {
    let stem = stem_of(name);
    if TAKEOUT_ENDING.starts_with(&name[stem.len()..]) { stem } else { name }
}

/// Takeout keeps punctuation in a title that it replaces in a file's name.
fn letters_of(text: &str) -> String {
    text.chars().filter(|c| c.is_ascii_alphanumeric() || !(c.is_ascii() || *c == '\u{fffd}')).collect()
}
