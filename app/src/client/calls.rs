//! The API client, and its typed calls for images, tags and the trash.

use std::future::ready;

use futures::{FutureExt, TryFutureExt};
use picket_api::{
    Items,
    error::{Code, ErrorBody},
    library::*,
    suggestions::{Nearest, Suggestion},
};
use picket_auth_leptos::{ApiError, ApiResult, Request};
use picket_base_ui::{
    json,
    navigation::{encode, with_query},
    reactive::Task,
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use web_sys::{AbortSignal, File, FormData};

use super::search::Search;

/// The largest page that the server returns.
const PAGE_SIZE: &str = "100";

/// A change to many pictures.
#[derive(Clone, PartialEq)]
pub enum BulkEdit {
    Tags(BulkTagChange),
    Details(BulkDetailsChange),
    Rename(TagRename),
}

impl BulkEdit {
    /// Builds the request, with `suffix` appended to its path.
    fn request(&self, suffix: &str) -> Request {
        match self {
            Self::Tags(change) => post(&format!("images/bulk/tags{suffix}"), change),
            Self::Details(change) => post(&format!("images/bulk/details{suffix}"), change),
            Self::Rename(rename) => post(&format!("tags/rename{suffix}"), rename),
        }
    }
}

/// A picture to upload, with its sidecars and options.
#[derive(Clone)]
pub struct UploadRequest {
    pub file: File,
    pub sidecars: Vec<File>,
    /// The tags, separated by commas.
    pub tags: String,
    pub takes_embedded: bool,
}

#[derive(Clone, Copy)]
pub struct Client(picket_auth_leptos::Client);

pub fn use_client() -> Client {
    Client(picket_auth_leptos::use_client())
}

pub type Call<T> = Task<ApiResult<T>>;

/// Where a page of a listing begins.
#[derive(Clone)]
pub enum Start {
    Top,
    /// Start at a picture's id, or at a month.
    From(String),
    Cursor(String),
}

/// The part of the reply to an upload that the app has a use for.
#[derive(Deserialize)]
pub struct Uploaded {
    pub id: String,
    pub duplicate: bool,
    pub tags: Vec<String>,
    #[serde(default)]
    pub warnings: Vec<String>,
}

/// Returns the error's code, which may be one of the library's own. It is `None` if there was no reply, or it was
/// not Picket's.
pub fn code_of(error: &ApiError) -> Option<Code> {
    json::read::<ErrorBody>(&error.reply.as_ref()?.body).map(|body| body.code)
}

/// Returns whether the server, or a service that it needs, could not be reached.
pub fn is_outage(error: &ApiError) -> bool {
    error.code == picket_auth_leptos::types::error::Code::Unavailable
}

/// Returns whether the error is a conflict, such as a save whose `ifVersion` is out of date.
pub fn is_conflict(error: &ApiError) -> bool {
    code_of(error) == Some(Code::Conflict)
}

/// Makes a save conditional on the versions that were `seen`, which are separated by commas.
pub(super) fn if_version(path: &str, seen: &str) -> String {
    with_query(path, &[("ifVersion", seen)])
}

fn page_request(path: &str, start: &Start) -> Request {
    let place = match start {
        Start::Top => ("", ""),
        Start::From(place) => ("from", place.as_str()),
        Start::Cursor(cursor) => ("cursor", cursor.as_str()),
    };
    get(&with_query(path, &[("limit", PAGE_SIZE), place]))
}

pub(super) fn get(path: &str) -> Request {
    Request::new("GET", path)
}

pub(super) fn post(path: &str, body: &impl Serialize) -> Request {
    Request::new("POST", path).json(body)
}

pub(super) fn image_route(id: &str, rest: &str) -> String {
    format!("images/{}{rest}", encode(id))
}

impl Client {
    pub fn url(self, path: &str) -> String {
        self.0.url(path)
    }

    pub(super) fn fetch_json<T: DeserializeOwned + 'static>(self, request: Request) -> Call<T> {
        let unreadable =
            || ApiError::local("The server sent a reply that this page cannot read. Try reloading.");
        self.0.send(request).map(move |reply| json::read(&reply?.body).ok_or_else(unreadable)).boxed_local()
    }

    pub(super) fn list<T: DeserializeOwned + 'static>(self, request: Request) -> Call<Vec<T>> {
        self.fetch_json(request).map_ok(|Items { items }| items).boxed_local()
    }

    /// Sends a request, and ignores the reply's body.
    pub(super) fn fetch_empty(self, request: Request) -> Call<()> {
        self.0.send(request).map_ok(drop).boxed_local()
    }

    /// Makes a small call, to check that the server is reachable and the session is still valid.
    pub fn probe(self) -> Call<()> {
        self.fetch_empty(get("auth/whoami"))
    }

    pub fn preview_scopes(self, change: &ScopeChange) -> Call<Reach> {
        self.fetch_json(post("admin/reach", change))
    }

    pub fn images(self, search: &Search, start: &Start) -> Call<ImagePage> {
        self.fetch_json(page_request(&search.for_api("images"), start))
    }

    pub fn image(self, id: &str) -> Call<Image> {
        self.fetch_json(get(&image_route(id, "")))
    }

    pub fn timeline(self, query: &str) -> Call<Vec<MonthCount>> {
        self.list(get(&with_query("timeline", &[("q", query)])))
    }

    pub fn limits(self) -> Call<Limits> {
        self.fetch_json(get("limits"))
    }

    pub fn upload(
        self,
        UploadRequest { file, sidecars, tags, takes_embedded }: &UploadRequest,
        abort: AbortSignal,
        on_progress: impl Fn(f64) + 'static,
    ) -> Call<Uploaded> {
        let form = FormData::new().and_then(|form| {
            form.append_with_str("tags", tags)?;
            form.append_with_str("embedded", if *takes_embedded { "true" } else { "false" })?;
            form.append_with_str("keepEdits", "true")?;
            // The file name is explicit, or a file from a picked folder would be named by its whole path.
            for sidecar in sidecars {
                form.append_with_blob_and_filename("sidecar", sidecar, &sidecar.name())?;
            }
            form.append_with_blob_and_filename("file", file, &file.name())?;
            Ok(form)
        });
        match form {
            Ok(form) => self.fetch_json(
                Request::new("POST", "images").body(form).on_progress(on_progress).abort_on(abort),
            ),
            Err(_) => Box::pin(ready(Err(ApiError::local("The browser cannot send this file.")))),
        }
    }

    pub fn change_tags(self, id: &str, change: &TagChange, seen: &str) -> Call<Image> {
        self.fetch_json(Request::new("PATCH", &if_version(&image_route(id, "/tags"), seen)).json(change))
    }

    pub fn change_details(self, id: &str, change: &DetailsChange, seen: &str) -> Call<Image> {
        self.fetch_json(Request::new("PATCH", &if_version(&image_route(id, ""), seen)).json(change))
    }

    pub fn edit_many(self, change: &BulkEdit, seen: &str) -> Call<Retagged> {
        self.fetch_json(change.request(&if_version("?undoable=true", seen)))
    }

    pub fn preview(self, change: &BulkEdit) -> Call<TagEffect> {
        self.fetch_json(change.request("/preview"))
    }

    pub fn undo(self, undo_id: String, seen: &str) -> Call<()> {
        self.fetch_empty(post(&if_version("undo", seen), &TagUndo { undo_id }))
    }

    pub fn move_to_trash(self, selection: &Selection) -> Call<Affected> {
        self.fetch_json(post("images/bulk/delete", selection))
    }

    pub fn restore(self, selection: &Selection) -> Call<Affected> {
        self.fetch_json(post("images/bulk/restore", selection))
    }

    pub fn trash(self, start: &Start) -> Call<ImagePage> {
        self.fetch_json(page_request("trash", start))
    }

    pub fn delete_for_good(self, id: &str) -> Call<()> {
        self.fetch_empty(Request::new("DELETE", &format!("trash/{}", encode(id))))
    }

    pub fn empty_trash(self) -> Call<()> {
        self.fetch_empty(Request::new("DELETE", "trash"))
    }

    /// Lists the tags that contain `part`. Those that begin with it come first.
    pub fn tags(self, part: &str, limit: usize, with_covers: bool) -> Call<Vec<TagCount>> {
        let covers = if with_covers { "true" } else { "" };
        self.list(get(&with_query(
            "tags",
            &[("contains", part), ("limit", &limit.to_string()), ("covers", covers)],
        )))
    }

    pub fn tags_of(self, selection: &Selection) -> Call<Vec<TagCount>> {
        self.list(post("images/bulk/tags/list", selection))
    }

    pub fn suggestions(self, typed: &str) -> Call<Vec<Suggestion>> {
        self.list(get(&with_query("suggestions", &[("q", typed)])))
    }

    pub fn nearest(self, typed: &str) -> Call<Nearest> {
        self.fetch_json(get(&with_query("suggestions/nearest", &[("q", typed)])))
    }
}
