//! Picket's picture library. [`Library`] lists its parts, and is the place to start reading.
//!
//! Nothing here knows of HTTP, or of how a caller signed in. Each read and write takes the caller's [`Access`].

mod access;
mod audiences;
mod catalog;
pub mod db;
mod downloads;
mod edit;
mod error;
mod files;
mod ingest;
mod library;
mod links;
mod maintenance;
mod model;
mod search;
mod suggestions;
#[cfg(test)]
mod tests;
mod trash;

pub use self::{
    access::Access,
    audiences::{AudienceDeltas, Audiences, LinkAudience, RoleAudience},
    downloads::zip::zip_entry,
    edit::{bulk::BulkEdit, operation::Edit},
    error::{Error, Result},
    files::{
        content::FileContent,
        storage::{
            bucket::BucketSettings,
            staging::IncomingFile,
            store::{ByteStream, time_to_send},
        },
    },
    ingest::upload::{Added, Upload, UploadFields},
    library::{Library, Settings, check_bucket},
    links::{
        backup::{SavedLink, all_links},
        manager::LinkManager,
    },
    maintenance::{
        backup::{Import, Imported, all_images, all_removed_tags},
        orphans::Orphan,
        verify::OriginalState,
    },
    model::{
        filename::clean_filename,
        id::ImageId,
        image::{ImageMeta, ImageRow, ImageView, Person},
        link::{Link, no_such_link},
        tag_edit::TagEdit,
    },
    search::{
        paging::{Page, Paging},
        selection::Selection,
        tags::{TagSearch, TagUsage},
    },
    suggestions::suggester::Suggester,
};
