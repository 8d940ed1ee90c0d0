//! The web app's page. `assets` has its static files.

mod first_rows;
pub mod page;
