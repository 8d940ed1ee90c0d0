//! Detects an upload whose bytes the library already has, by their SHA-256.

use sqlx::AnyConnection;

use super::upload::{Added, Additions};
use crate::{
    access::{Access, guest::GuestLimits},
    catalog::{change::Change, images},
    error::{Error, Result},
    model::image::{Area, ImageMeta, ImageRow},
};

/// Finds a member's duplicate. Only an image that they can see, and could have uploaded, counts: to be told of any
/// other would reveal it, and to add tags to any other could pull it into a scope.
pub async fn find(db: &mut AnyConnection, access: &Access, sha256: &str) -> Result<Option<ImageRow>> {
    let same_bytes = images::with_hash(db, sha256).await?;
    Ok(same_bytes.into_iter().find(|image| access.read.contains(image) && access.upload.contains(image)))
}

/// Gives a member's duplicate what it lacks, and restores it from the trash. `None` if the bytes are new to them.
pub(super) async fn merge(
    change: &mut Change,
    access: &Access,
    account: &Access,
    additions: &Additions,
    sha256: &str,
) -> Result<Option<Added>> {
    let Some(before) = find(change.connection(), access, sha256).await? else { return Ok(None) };
    let removed = images::removed_tags(change.connection(), before.seq).await?;
    let (edit, warnings) = additions.tags_for(&before.tags, &removed);
    let details = before.meta.details.clone().or(additions.details.clone());
    let meta = ImageMeta { details: details.clone(), deleted_at: None, ..before.meta.clone() };
    let after = ImageRow { meta, tags: edit.applied_to(&before.tags), ..before.clone() };
    access.upload.check_change(&before, &after)?;
    // Refuse tags that would let the uploader edit or delete it. Otherwise anyone could take over an image by sending it back.
    if [&account.edit, &account.delete].iter().any(|scope| scope.contains(&after) && !scope.contains(&before))
    {
        return Err(Error::Forbidden(
            "The library has this image already, and you may not give it tags that would let you change it"
                .into(),
        ));
    }
    change.edit_tags(&[after.seq], &edit).await?;
    change.set_details(&[(after.seq, details)]).await?;
    change.set_deleted_at(&[after.seq], None).await?;
    let restored = before.area() == Area::Trash;
    Ok(Some(Added { image: access.view(after), duplicate: true, restored, warnings }))
}

/// Whether to drop a guest's upload because the link's maker already has it. It is kept if the guest could notice
/// that it does not appear.
pub async fn is_redundant_for_maker(
    db: &mut AnyConnection,
    guest: &GuestLimits,
    access: &Access,
    image: &ImageRow,
) -> Result<bool> {
    if access.read.contains(image) || !image.is_private() {
        return Ok(false);
    }
    let same_bytes = images::with_hash(db, &image.meta.sha256).await?;
    Ok(same_bytes.iter().any(|other| other.area() == Area::Gallery && guest.maker_reads.contains(other)))
}
