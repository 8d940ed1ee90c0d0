//! One module for each path of the app.

mod admin;
mod gallery;
mod image;
mod not_found;
mod tags;
mod trash;
mod upload;

pub use admin::AdminPage;
pub use gallery::GalleryPage;
pub use image::ImagePage;
pub use not_found::NotFoundPage;
pub use tags::TagsPage;
pub use trash::TrashPage;
pub use upload::UploadPage;
