//! Writes an archive.

use std::{
    fs::File,
    io::{BufWriter, Seek, Write},
};

use picket_auth::UserManager;
use picket_base::clock::now_ms;
use picket_library::{
    ImageMeta, Library, OriginalState, all_images, all_links, all_removed_tags, db::Db, zip_entry,
};
use zip::{CompressionMethod, ZipWriter};

use super::{
    archive::Progress,
    manifest::{self, Contents, Manifest},
};

pub struct Backup {
    pub contents: Contents,
    /// Their originals could not be put in.
    pub damaged: Vec<(ImageMeta, OriginalState)>,
}

/// Safe beside a running server: the records are read at one instant, and an original never changes.
pub async fn back_up(
    db: &Db,
    library: &Library,
    users: &UserManager,
    file: &File,
    progress: Progress<'_>,
) -> anyhow::Result<Backup> {
    let mut snapshot = db.snapshot().await?;
    let records = all_images(&mut snapshot).await?;
    let mut removed_tags = all_removed_tags(&mut snapshot).await?;
    let links = all_links(&mut snapshot).await?;
    let mut manifest = Manifest::new(now_ms(), users.export(&mut snapshot).await?, links);
    snapshot.rollback().await?;

    let mut zip = ZipWriter::new(BufWriter::new(file));
    let mut damaged = Vec::new();
    for (done, record) in records.iter().enumerate() {
        progress("Backing up", done, records.len());
        let meta = &record.meta;
        let image = manifest::Image::new(record, removed_tags.remove(meta.id.as_str()).unwrap_or_default());
        zip.start_file(&image.path, zip_entry(meta.created_at, meta.size_bytes))?;
        match library.maintenance.check_original(meta, &mut zip).await? {
            OriginalState::Intact => manifest.images.push(image),
            OriginalState::Purged => zip.abort_file()?,
            fault => {
                zip.abort_file()?;
                manifest.damaged.push(image);
                damaged.push((meta.clone(), fault));
            }
        }
    }

    // Last, since only now is it known which originals went in.
    let json = serde_json::to_vec_pretty(&manifest)?;
    let options = zip_entry(now_ms(), json.len() as u64).compression_method(CompressionMethod::Deflated);
    for name in [manifest::SPARE, manifest::NAME] {
        zip.start_file(name, options)?;
        zip.write_all(&json)?;
    }
    let mut written = zip.finish()?;
    // An entry that was taken back can reach further than all that was written over it.
    file.set_len(written.stream_position()?)?;
    Ok(Backup { contents: manifest.contents(), damaged })
}
