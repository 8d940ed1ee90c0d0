//! Typed calls to Picket's API. They go through the sign-in crate's interceptor.

mod calls;
mod search;
mod sharing;

pub use calls::{
    BulkEdit, Call, Client, Start, UploadRequest, Uploaded, code_of, is_conflict, is_outage, use_client,
};
pub use picket_auth_leptos::{ApiError, ApiResult};
pub use search::Search;
