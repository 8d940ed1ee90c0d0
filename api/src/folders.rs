//! What the names in a folder of pictures mean. The app and `picket upload` both go by these rules.

use std::collections::BTreeMap;

/// Recycle bins, snapshots and previews of Windows, macOS, Synology, QNAP and Linux.
const CLUTTER: &str = "Thumbs.db|ehthumbs.db|desktop.ini|$RECYCLE.BIN|RECYCLER|System Volume Information|__MACOSX|\
                       @eaDir|#recycle|#snapshot|@sharesnap|@tmp|@Recycle|@Recently-Snapshot|@__thumb|@Transcode|\
                       lost+found";
/// Lightroom's previews.
const CLUTTER_ENDING: &str = ".lrdata";

/// Google Takeout cuts a sidecar's name to this many characters, before any number and `.json`.
const TAKEOUT_CHARACTERS: usize = 46;
const TAKEOUT_ENDING: &str = ".supplemental-metadata";
/// What it adds to an edited picture's name, in each account's own language.
const EDITED: &str = "-edited|-effects|-smile|-mix|-bearbeitet|-modifié|-editado|-ha editado|-editat|-modificato|\
                      -bewerkt|-edytowane|-redigerad|-redigeret|-redigert|-muokattu|-upraveno|-измененный|-編集済み|-已修改";

const MAX_TAG_CHARACTERS: usize = 64;

/// Nobody means to upload it, or anything inside it.
pub fn is_clutter(name: &str) -> bool {
    name.starts_with('.')
        || name.ends_with(CLUTTER_ENDING)
        || CLUTTER.split('|').any(|known| name.eq_ignore_ascii_case(known))
}

/// The tags that a folder's name gives, and as errors the parts of it that cannot be tags.
pub fn tags_of_folder(name: &str) -> impl Iterator<Item = Result<String, String>> {
    let parts = name.split([',', '，']).map(|part| part.replace('"', "").trim().to_owned());
    parts.filter(|part| !part.is_empty()).map(|part| {
        let is_tag = part.chars().count() <= MAX_TAG_CHARACTERS && !part.contains(char::is_control);
        if is_tag { Ok(part) } else { Err(part) }
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SidecarKind {
    /// Tags, as text.
    List,
    Xmp,
    Json,
}

impl SidecarKind {
    pub fn of(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        let kinds = [("txt", Self::List), ("xmp", Self::Xmp), ("json", Self::Json)];
        kinds.into_iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|(_, kind)| kind)
    }
}

/// For each of the `names` in one folder, which of the others are its sidecars, the closest match first.
/// `fold` gives a name in lower case and in NFC, which the browser and the command each do in their own way.
pub fn pair_sidecars(names: &[&str], fold: fn(&str) -> String) -> Vec<Vec<usize>> {
    let folded = Vec::from_iter(names.iter().map(|name| fold(name)));
    let mut by_name: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, name) in folded.iter().enumerate() {
        by_name.entry(name).or_default().push(index);
    }
    let named = |name: String| by_name.get(name.as_str()).cloned().unwrap_or_default();
    let sidecars_of = |(name, folded): (&&str, &String)| {
        let mut found = Vec::new();
        if SidecarKind::of(name).is_some() {
            return found;
        }
        for ending in [".txt", ".xmp"] {
            found.extend(named([folded, ending].concat()));
            found.extend(
                folded.rsplit_once('.').map(|(stem, _)| named([stem, ending].concat())).unwrap_or_default(),
            );
        }
        let json = takeout_names(folded).into_iter().map(named).find(|json| !json.is_empty());
        // Another program's may lie beside Takeout's.
        let plain = [folded, stem_of(folded)].into_iter().flat_map(|name| named([name, ".json"].concat()));
        for sidecar in json.into_iter().flatten().chain(plain) {
            found.extend((!found.contains(&sidecar)).then_some(sidecar));
        }
        // Where `a.jpg` lies beside `A.jpg`, a sidecar that is spelled as one of them is not the other's.
        let is_spelled_as = |sidecar: usize, name: &str| names[sidecar].starts_with(stem_of(name));
        let twins = named(folded.clone());
        found.retain(|sidecar| {
            is_spelled_as(*sidecar, name) || !twins.iter().any(|twin| is_spelled_as(*sidecar, names[*twin]))
        });
        found
    };
    names.iter().zip(&folded).map(sidecars_of).collect()
}

fn stem_of(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// The names that Takeout may have given a picture's JSON, likeliest first. The second `a.jpg` in an album
/// becomes `a(1).jpg`, and its sidecar `a.jpg(1).json`.
fn takeout_names(picture: &str) -> Vec<String> {
    let (stem, extension) = picture.split_at(picture.rfind('.').unwrap_or(picture.len()));
    let is_number = |rest: &str| rest.strip_suffix(')').is_some_and(|digits| digits.parse::<u16>().is_ok());
    let number_at = stem.rfind('(').filter(|at| is_number(&stem[at + 1..]));
    let (mut names, mut without_its_number) = (Vec::new(), Vec::new());
    for (stem, number) in [(stem, "")].into_iter().chain(number_at.map(|at| stem.split_at(at))) {
        let unedited = EDITED.split('|').find_map(|ending| stem.strip_suffix(ending));
        // An edited picture is often saved in another format.
        let originals =
            unedited.iter().flat_map(|stem| [extension, ".heic", ".jpg", ".png"].map(|end| (*stem, end)));
        for (stem, extension) in [(stem, extension)].into_iter().chain(originals) {
            let whole = [stem, extension, TAKEOUT_ENDING].concat();
            let ends = whole.char_indices().map(|(at, _)| at).chain([whole.len()]).enumerate();
            let is_a_cut = |(characters, at): &(usize, usize)| {
                *at >= stem.len() + extension.len() || *at == stem.len() || *characters == TAKEOUT_CHARACTERS
            };
            for (_, at) in Vec::from_iter(ends.filter(is_a_cut)).into_iter().rev() {
                let loses_number = number_at.is_some() && number.is_empty() && at < stem.len();
                let list = if loses_number { &mut without_its_number } else { &mut names };
                list.push([&whole[..at], number, ".json"].concat());
            }
        }
    }
    [names, without_its_number].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of the first name.
    fn sidecars(names: &str) -> String {
        let names = Vec::from_iter(names.split('|'));
        Vec::from_iter(pair_sidecars(&names, str::to_lowercase)[0].iter().map(|index| names[*index]))
            .join("|")
    }

    #[test]
    fn lists_and_xmp_go_by_the_whole_name_or_its_stem_in_any_case() {
        assert_eq!(
            sidecars("Ä.jpg|ä.TXT|ä.JPG.tXt|Ä.xmp|Ä.jpg.XMP|ä.png.txt|äb.txt"),
            "ä.JPG.tXt|ä.TXT|Ä.jpg.XMP|Ä.xmp"
        );
        assert_eq!(sidecars("a.jpg|A.jpg|a.jpg.txt|A.jpg.txt"), "a.jpg.txt");
        assert_eq!(sidecars("no extension|no extension.txt"), "no extension.txt");
        assert_eq!(sidecars("a.txt|a.xmp"), "");
    }

    #[test]
    fn takeouts_names_are_found_however_they_were_cut_or_numbered() {
        let long = "Screenshot_2019-07-04-23-30-00-123_com.example.";
        for (picture, sidecar) in [
            ("a.jpg", "a.jpg.json"),
            ("a.jpg", "a.json"),
            ("a.JPG", "a.JPG.supplemental-metadata.json"),
            ("PXL_20230704_233000123.PORTRAIT.jpg", "PXL_20230704_233000123.PORTRAIT.jpg.supplement.json"),
            ("a(2).jpg", "a.jpg(2).json"),
            ("a(2).jpg", "a(2).jpg.json"),
            ("a-edited.jpg", "a.jpg.supplemental-metadata.json"),
            ("a-edited.jpg", "a.HEIC.supplemental-metadata.json"),
            ("a-modifié(2).jpg", "a.jpg.supplemental-metadata(2).json"),
            (&format!("{long}.jpg"), &format!("{}.json", &long[..46])),
            (&format!("{long}(2).jpg"), &format!("{}(2).json", &long[..46])),
        ] {
            assert_eq!(sidecars(&format!("{picture}|a.jpg(1).json|metadata.json|{sidecar}")), sidecar);
        }
        assert_eq!(sidecars("a(1).jpg|a.jpg|a.jpg.json"), "");
        let cut = &long[..46];
        assert_eq!(sidecars(&format!("{long}(1).jpg|{cut}.json|{cut}(1).json")), format!("{cut}(1).json"));
        assert_eq!(sidecars("a.jpg|a.json|a.jpg.json"), "a.jpg.json|a.json");
    }

    #[test]
    fn clutter_is_known_in_any_case_and_ordinary_names_are_not() {
        assert!(
            ["$Recycle.Bin", "#recycle", "@Recently-Snapshot", ".Trash-1000", "a Previews.lrdata"]
                .map(is_clutter)
                == [true; 5]
        );
        assert!(["Recycling", "#1", "@home", "a.jpg"].map(is_clutter) == [false; 4]);
    }
}
