//! One module for each path of the app.

mod admin;
mod gallery;
mod guest;
mod image;
mod links;
mod not_found;
mod tags;
mod trash;
mod upload;

pub use admin::AdminPage;
pub use gallery::GalleryPage;
pub use guest::{GuestPage, UnlockPage, provide_link};
pub use image::ImagePage;
pub use links::LinksPage;
pub use not_found::NotFoundPage;
pub use tags::TagsPage;
pub use trash::TrashPage;
pub use upload::UploadPage;
