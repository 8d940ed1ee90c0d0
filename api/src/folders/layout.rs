//! Recognises the folders of a Google Takeout or an iCloud export, in whichever part they are.

use std::collections::{BTreeMap, BTreeSet};

use super::{Entry, Fold, SidecarKind, is_one_of, split_number};

/// These hide their pictures wherever they are: Google's Locked Folder, and Apple's Recently Deleted.
const LOCKED: &str = "locked folder|gesperrter ordner|dossier verrouillé|carpeta privada|carpeta bloqueada|\
    cartella bloccata|pasta trancada|pasta bloqueada|vergrendelde map|folder zablokowany|zablokowany folder|låst mapp|\
    låst mappe|lukittu kansio|uzamčená složka|zárolt mappa|dosar blocat|kilitli klasör|личная папка|заблокована папка|\
    ロックされたフォルダ|잠긴 폴더|已锁定的文件夹|已上鎖的資料夾";
const RECENTLY_DELETED: &str = "recently deleted|zuletzt gelöscht|supprimés récemment|eliminado recientemente|\
    eliminati di recente|apagados recentemente|recent verwijderd|ostatnio usunięte|недавно удаленные|最近削除した項目|\
    최근 삭제된 항목|最近删除|最近刪除";
/// People give these names to folders of their own, so they hide only within an export.
const TRASH: &str = "trash|bin|papierkorb|corbeille|papelera|paperera|cestino|lixeira|lixo|prullenbak|kosz|papperskorg|\
    papperskorgen|papirkurv|roskakori|koš|kuka|coș de gunoi|çöp kutusu|корзина|кошик|ゴミ箱|휴지통|回收站|垃圾桶";
const ARCHIVE: &str = "archive|archives|archiv|archivo|arxiu|archivio|arquivo|archief|archiwum|arkiv|arkisto|archívum|\
    arhivă|arşiv|архив|архів|アーカイブ|보관함|归档|归档文件|封存";
const HIDDEN: &str = "hidden|ausgeblendet|masqués|masquées|oculto|ocultos|nascosti|verborgen|ukryte|скрытые|非表示|\
    가려진 항목|已隐藏|已隱藏";
/// The word beside "Google" in the name of the product's folder.
const PHOTOS: &str = "photo|foto|fotky|fotók|zdjęcia|kuvat|фото|φωτο|フォト|포토|相册|相簿|صور|תמונות";

pub struct Folder {
    /// The same for this folder in every part of an export.
    pub album: String,
    /// Its name says that all its pictures are hidden.
    pub is_hidden: bool,
    pub is_takeout: bool,
    pub is_icloud: bool,
    /// The export wrote a sidecar or a row for each picture, so one that has none may be hidden by another part.
    pub expects_sidecars: bool,
}

/// What a folder's path and its files show by themselves.
struct Signs<'a> {
    path: &'a str,
    /// Of the folders in the path, folded.
    names: Vec<String>,
    has_takeout_sidecar: bool,
    has_album_json: bool,
    has_icloud_table: bool,
}

impl Signs<'_> {
    fn name(&self) -> &str {
        self.names.last().map_or("", String::as_str)
    }

    fn is_within(&self, test: impl Fn(&str) -> bool) -> bool {
        self.names.iter().any(|name| test(name))
    }

    fn is_in_google_photos(&self) -> bool {
        self.is_within(|name| name.contains("google") && PHOTOS.split('|').any(|word| name.contains(word)))
    }

    fn is_a_year(&self) -> bool {
        self.name().strip_prefix("photos from ").is_some_and(|year| year.parse::<u16>().is_ok())
    }
}

/// The folders of `entries`, and for each entry the index of its folder.
pub fn folders_of(entries: &[Entry], fold: Fold) -> (Vec<Folder>, Vec<usize>) {
    let (mut all, mut by_path, mut folder_of) = (Vec::new(), BTreeMap::new(), Vec::new());
    for entry in entries {
        let path = entry.folder.trim_matches('/');
        let index = *by_path.entry(path).or_insert_with(|| {
            let names = path.split('/').map(fold).collect();
            all.push(Signs {
                path,
                names,
                has_takeout_sidecar: false,
                has_album_json: false,
                has_icloud_table: false,
            });
            all.len() - 1
        });
        let (signs, kind) = (&mut all[index], SidecarKind::of(entry.name));
        signs.has_takeout_sidecar |= entry.content.is_takeout;
        signs.has_album_json |= !entry.content.title.is_empty() && !entry.content.is_takeout;
        signs.has_icloud_table |= !entry.content.rows.is_empty()
            || (kind == Some(SidecarKind::Csv)
                && (entry.content.is_unreadable || fold(entry.name).starts_with("photo details")));
        folder_of.push(index);
    }
    (recognise(&all), folder_of)
}

fn recognise(all: &[Signs]) -> Vec<Folder> {
    let albums_with = |test: fn(&Signs) -> bool| {
        let mut albums = BTreeSet::new();
        albums.extend(all.iter().filter(|signs| test(signs)).map(|signs| album_of(signs.name())));
        albums
    };
    let with_takeout_sidecars = albums_with(|signs| signs.has_takeout_sidecar);
    let with_icloud_tables = albums_with(|signs| signs.has_icloud_table);

    // A folder of one's own may be called Takeout or Google Photos, so it takes two signs.
    let google_photos_is_exported = all
        .iter()
        .any(|signs| signs.is_in_google_photos() && (signs.has_takeout_sidecar || signs.is_a_year()));
    let is_takeout = |signs: &Signs| {
        let is_in_a_part = signs.is_within(|name| name.starts_with("takeout"));
        (signs.is_in_google_photos() && (is_in_a_part || google_photos_is_exported))
            || (signs.is_a_year() && (is_in_a_part || with_takeout_sidecars.contains(signs.name())))
    };
    // A Takeout in one piece that has JSON for its albums but for no picture has had its sidecars removed.
    let takeout = Vec::from_iter(all.iter().filter(|signs| is_takeout(signs)));
    let is_numbered = |name: &str| is_a_part(name) && name.contains(|c: char| c.is_ascii_digit());
    let sidecars_were_removed = takeout.iter().any(|signs| signs.has_album_json)
        && !takeout.iter().any(|signs| signs.has_takeout_sidecar || signs.is_within(is_numbered));

    let icloud_roots = all.iter().filter(|signs| signs.has_icloud_table);
    let icloud_roots = Vec::from_iter(icloud_roots.map(|signs| signs.path.trim_end_matches(|c| c != '/')));
    let folder = |signs: &Signs| {
        let (name, album, is_takeout) = (signs.name(), album_of(signs.name()), is_takeout(signs));
        let is_in_an_icloud_part = signs.is_within(|name| name.starts_with("icloud photos part"));
        let is_icloud = with_icloud_tables.contains(album)
            || signs.is_within(|name| name.starts_with("icloud photos"))
            || icloud_roots.iter().any(|root| signs.path.starts_with(root));
        let is_from_google = is_takeout || with_takeout_sidecars.contains(album);
        // Takeout numbers a folder whose name an album has taken.
        let name = split_number(name).0.trim_end();
        Folder {
            album: album.to_owned(),
            is_hidden: signs.is_within(|name| name == "locked folder" || is_one_of(name, RECENTLY_DELETED))
                || is_one_of(name, LOCKED)
                || (is_takeout && signs.is_within(|name| is_one_of(name, LOCKED)))
                || (is_from_google && (is_one_of(name, TRASH) || is_one_of(name, ARCHIVE)))
                || (is_icloud && is_one_of(name, HIDDEN)),
            is_takeout,
            is_icloud,
            expects_sidecars: (is_takeout && !sidecars_were_removed)
                || signs.has_icloud_table
                || (is_in_an_icloud_part && name == "photos"),
        }
    };
    all.iter().map(folder).collect()
}

/// Whether iCloud's album of this name holds hidden pictures.
pub fn is_hidden_album(name: &str) -> bool {
    is_one_of(name, HIDDEN) || is_one_of(name, RECENTLY_DELETED)
}

/// What lies directly in one part belongs with what lies directly in another.
fn album_of(name: &str) -> &str {
    if is_a_part(name) { "takeout" } else { name }
}

/// As `Takeout`, `Takeout 2`, `takeout-20240101T000000Z-001`, `iCloud Photos Part 1 of 3` or `part2`.
fn is_a_part(name: &str) -> bool {
    let rest = ["takeout", "icloud photos part", "part"].iter().find_map(|start| name.strip_prefix(start));
    rest.is_some_and(|rest| {
        rest.split(|c: char| !c.is_ascii_alphabetic()).all(|word| is_one_of(word, "|t|z|of"))
    })
}
