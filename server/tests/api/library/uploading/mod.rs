//! Adding pictures: through the API, with `picket upload`, and from exports.

mod cli_upload;
mod export_parts;
mod exports;
mod folders;
mod refusals;
mod upload;
