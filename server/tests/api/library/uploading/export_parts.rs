//! However an export's files are spread over parts, no visitor sees what it marks as hidden. With all parts
//! given, they see the rest.

use std::collections::BTreeSet;

use fastrand::Rng;
use picket_api::{
    folders::{Content, Entry, Plan, SidecarKind},
    library::ImagePage,
};
use serde_json::json;
use sha2::{Digest, Sha256};

use super::{cli_upload::remote_machine, folders::start};
use crate::library::pictures::named;

const PARTS: usize = 3;

#[derive(Clone)]
struct File {
    part: usize,
    path: String,
    bytes: Vec<u8>,
}

#[derive(Default)]
struct Export {
    files: Vec<File>,
    /// The hash of each picture.
    hidden: BTreeSet<String>,
    shown: BTreeSet<String>,
    /// Those that a sidecar calls visible while another copy's hides them. Only both together can tell.
    contradicted: BTreeSet<String>,
}

fn hash(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

impl Export {
    fn random(seed: u64) -> Self {
        let (mut export, mut rng) = (Self::default(), Rng::with_seed(seed));
        if seed % 3 == 2 {
            export.add_icloud(&mut rng)
        } else {
            export.add_takeout(&mut rng)
        }
        rng.shuffle(&mut export.files);
        export
    }

    fn add(&mut self, rng: &mut Rng, parts: &[String; PARTS], path: &str, bytes: Vec<u8>) {
        let part = rng.usize(..PARTS);
        self.files.push(File { part, path: format!("{}/{path}", parts[part]), bytes });
    }

    fn picture(&mut self, label: &str, is_hidden: bool) -> Vec<u8> {
        let bytes = named(label);
        if is_hidden { &mut self.hidden } else { &mut self.shown }.insert(hash(&bytes));
        bytes
    }

    fn add_takeout(&mut self, rng: &mut Rng) {
        let (product, edited) =
            [("Google Photos", "-edited"), ("Google Fotos", "-bearbeitet"), ("Google 相册", "-编辑")]
                [rng.usize(..3)];
        let parts = match rng.bool() {
            true => ["Takeout", "Takeout 2", "Takeout 3"].map(|part| format!("{part}/{product}")),
            false => [1, 2, 3].map(|part| format!("takeout-20240101T000000Z-00{part}/Takeout/{product}")),
        };
        for name in 0..4 {
            let stem = format!("{name}{}", ["x", "写", "🌲"][rng.usize(..3)].repeat(rng.usize(..50)));
            let whole = match rng.u8(..4) {
                0 => format!("{stem}.png"),
                1 => format!("{stem}.supplemental-metadata"),
                _ => format!("{stem}.png.supplemental-metadata"),
            };
            let cut = String::from_utf16_lossy(&Vec::from_iter(whole.encode_utf16().take(46)))
                .replace('\u{fffd}', "");
            for (index, number) in ["", "(1)"].into_iter().enumerate().take(rng.usize(1..=2)) {
                let flag = ["inLockedFolder", "trashed", "archived"].get(rng.usize(..6)).copied();
                let (has_edit, mut folders) = (rng.u8(..3) == 0, vec![("Photos from 2016", flag)]);
                // An album's copy has a sidecar that agrees, one that does not, or none.
                let in_album = rng.u8(..6);
                folders.extend((in_album < 3).then_some(("Rome", flag.filter(|_| in_album == 0))));
                for (folder, own_flag) in folders {
                    for suffix in ["", edited].into_iter().take(1 + usize::from(has_edit)) {
                        let bytes = self.picture(&format!("{name}{number}{suffix}"), flag.is_some());
                        self.contradicted.extend((in_album == 1).then(|| hash(&bytes)));
                        self.add(rng, &parts, &format!("{folder}/{stem}{suffix}{number}.png"), bytes);
                    }
                    let taken = (1_400_000_000 + name * 10 + index).to_string();
                    let mut json =
                        json!({"title": format!("{stem}.png"), "photoTakenTime": {"timestamp": taken}});
                    own_flag.inspect(|flag| json[*flag] = true.into());
                    if folder != "Rome" || in_album < 2 {
                        self.add(
                            rng,
                            &parts,
                            &format!("{folder}/{cut}{number}.json"),
                            json.to_string().into(),
                        );
                    }
                }
            }
        }
    }

    fn add_icloud(&mut self, rng: &mut Rng) {
        let parts = [1, 2, 3].map(|part| format!("iCloud Photos Part {part} of 3"));
        let mut tables = ["", "-1", "-2"].map(|number| (number, "imgName,hidden,deleted\n".to_owned()));
        for name in (0..8).map(|number| format!("IMG_{number}.PNG")) {
            let (folder, flags) = [
                ("Photos", "no,no"),
                ("Photos", "yes,no"),
                ("Photos", "no,yes"),
                ("Recently Deleted", "no,yes"),
            ][rng.usize(..7).saturating_sub(3)];
            let bytes = self.picture(&name, flags != "no,no");
            self.add(rng, &parts, &format!("{folder}/{name}"), bytes);
            tables[rng.usize(..3)].1 += &format!("{name},{flags}\n");
        }
        for (number, text) in tables {
            self.add(rng, &parts, &format!("Photos/Photo Details{number}.csv"), text.into());
        }
    }

    /// `parts` has a bit for each part.
    fn files_in(&self, parts: u8) -> Vec<File> {
        self.files.iter().filter(|file| parts >> file.part & 1 == 1).cloned().collect()
    }

    #[track_caller]
    fn assert_nothing_hidden_in(&self, visible: &BTreeSet<String>, seed: u64) {
        let leaked = visible.intersection(&self.hidden).find(|hash| !self.contradicted.contains(*hash));
        assert_eq!(leaked, None, "seed {seed}");
    }
}

/// The pictures of which some copy would be sent without `private`, and those of which some would be sent with it.
fn planned(files: &[File]) -> [BTreeSet<String>; 2] {
    let paths = Vec::from_iter(files.iter().map(|file| file.path.rsplit_once('/').unwrap()));
    let contents = Vec::from_iter(
        files.iter().zip(&paths).map(|(file, (_, name))| Content::read(name, Some(&file.bytes))),
    );
    let entries = Vec::from_iter(paths.iter().enumerate().map(|(index, &(folder, name))| Entry {
        folder,
        name,
        size: files[index].bytes.len() as u64,
        is_picture: SidecarKind::of(name).is_none(),
        content: &contents[index],
    }));
    let mut plan = Plan::new(&entries, str::to_lowercase);
    while let wanted @ [_, ..] = &plan.files_to_compare()[..] {
        let short_hash =
            |file: &usize| (*file, u64::from_str_radix(&hash(&files[*file].bytes)[..16], 16).ok());
        plan.compare(&Vec::from_iter(wanted.iter().map(short_hash)));
    }
    [false, true].map(|is_private| {
        let is_wanted =
            |file: &usize| entries[*file].is_picture && plan.outcomes[*file].private.is_some() == is_private;
        (0..files.len()).filter(is_wanted).map(|file| hash(&files[file].bytes)).collect()
    })
}

#[test]
fn no_copy_of_a_hidden_picture_is_planned_as_visible_whichever_parts_are_given() {
    for seed in 0..150 {
        let export = Export::random(seed);
        assert_eq!(planned(&export.files), [export.shown.clone(), export.hidden.clone()], "seed {seed}");
        for parts in 1..(1 << PARTS) - 1 {
            export.assert_nothing_hidden_in(&planned(&export.files_in(parts))[0], seed);
        }
    }
}

#[tokio::test]
async fn the_command_shows_a_visitor_all_that_is_not_hidden_and_nothing_else() {
    for seed in 0..6 {
        let export = Export::random(seed);
        let remote_machine = export.files.iter().fold(remote_machine(), |remote_machine, file| {
            remote_machine.file(&format!("all/{}", file.path), &file.bytes)
        });
        let parts = BTreeSet::from_iter(
            export.files.iter().map(|file| format!("all/{}", file.path.split('/').next().unwrap())),
        );
        let together =
            if seed % 2 == 0 { vec!["all"] } else { parts.iter().rev().map(String::as_str).collect() };
        let one_by_one = Vec::from_iter(parts.iter().map(|part| vec![part.as_str()]));
        for runs in [vec![together], one_by_one] {
            let (server, _) = start().await;
            for paths in &runs {
                let ran = remote_machine.run(&[&["upload", "--url", &server.url], &paths[..]].concat());
                let page: ImagePage = server.visitor().list(&[]).await.parsed(200);
                let mut visible = BTreeSet::new();
                for hash in export.shown.union(&export.hidden) {
                    visible.extend(
                        server.visitor().find(&format!("sha256:{hash}")).await.first().map(|_| hash.clone()),
                    );
                }
                assert_eq!(page.total, visible.len() as u64);
                export.assert_nothing_hidden_in(&visible, seed);
                if runs.len() == 1 {
                    ran.ok();
                    assert_eq!(visible, export.shown, "seed {seed}");
                }
            }
        }
    }
}
