//! The routes for images and tags.

use picket_api::{
    Items,
    auth::WhoAmI,
    error::{Code, ErrorBody},
    library::*,
};
use picket_auth_leptos::{ApiError, ApiResult, Request};
use picket_base_ui::navigation::{encode, with_query};
use web_sys::{AbortSignal, File, FormData};

use super::search::Search;

/// The most that the server gives at once.
const PAGE_SIZE: &str = "100";

/// A change to many pictures.
#[derive(Clone, PartialEq)]
pub enum BulkEdit {
    Tags(BulkTagChange),
    Details(BulkDetailsChange),
    Rename(TagRename),
}

impl BulkEdit {
    /// `ending` follows the route.
    fn request(&self, ending: &str) -> Request {
        match self {
            Self::Tags(change) => Request::new("POST", &format!("images/bulk/tags{ending}")).json(change),
            Self::Details(change) => {
                Request::new("POST", &format!("images/bulk/details{ending}")).json(change)
            }
            Self::Rename(rename) => Request::new("POST", &format!("tags/rename{ending}")).json(rename),
        }
    }
}

/// A picture to upload, with all that goes with it.
#[derive(Clone)]
pub struct Parcel {
    pub file: File,
    pub sidecars: Vec<File>,
    /// Separated by commas.
    pub tags: String,
    pub takes_embedded: bool,
}

#[derive(Clone, Copy)]
pub struct Client(pub(super) picket_auth_leptos::Client);

pub fn use_client() -> Client {
    Client(picket_auth_leptos::use_client())
}

/// With the library's own codes among them. `None` for a reply that is not Picket's, or no reply.
pub fn code_of(error: &ApiError) -> Option<Code> {
    error.body::<ErrorBody>().map(|body| body.code)
}

fn page_of(path: &str, cursor: Option<&str>) -> String {
    with_query(path, &[("limit", PAGE_SIZE), ("cursor", cursor.unwrap_or_default())])
}

impl Client {
    pub fn url(self, path: &str) -> String {
        self.0.url(path)
    }

    pub async fn reach(self, change: &ScopeChange) -> ApiResult<Reach> {
        self.0.post("admin/reach", change).await
    }

    pub async fn images(self, search: &Search, cursor: Option<&str>) -> ApiResult<ImagePage> {
        self.0.get(&page_of(&search.at("images"), cursor)).await
    }

    pub async fn image(self, id: &str) -> ApiResult<Image> {
        self.0.get(&format!("images/{}", encode(id))).await
    }

    pub async fn neighbours(self, id: &str, search: &Search) -> ApiResult<Neighbours> {
        self.0.get(&search.at(&format!("images/{}/neighbours", encode(id)))).await
    }

    pub async fn limits(self) -> ApiResult<Limits> {
        self.0.get("limits").await
    }

    pub async fn upload(
        self,
        Parcel { file, sidecars, tags, takes_embedded }: &Parcel,
        abort: AbortSignal,
        on_progress: impl Fn(f64) + 'static,
    ) -> ApiResult<Uploaded> {
        let form = FormData::new().and_then(|form| {
            form.append_with_str("tags", tags)?;
            form.append_with_str("embedded", if *takes_embedded { "true" } else { "false" })?;
            form.append_with_str("keepEdits", "true")?;
            // Named outright, or a file from a picked folder would go by its whole path.
            for sidecar in sidecars {
                form.append_with_blob_and_filename("sidecar", sidecar, &sidecar.name())?;
            }
            form.append_with_blob_and_filename("file", file, &file.name())?;
            Ok(form)
        });
        let form = form.map_err(|_| ApiError::local("The browser cannot send this file."))?;
        let request = Request::new("POST", "images").body(form).on_progress(on_progress);
        let outcome = self.0.call(request.abort_on(abort.clone())).await;
        // A server that refuses a large body hangs up on it, and the browser may then drop the reply.
        // If that reply was a 401, a small request will get it too.
        if outcome.as_ref().is_err_and(|error| error.reply.is_none()) && !abort.aborted() {
            self.0.get::<WhoAmI>("auth/whoami").await?;
        }
        outcome
    }

    pub async fn change_tags(self, id: &str, change: &TagChange) -> ApiResult<Image> {
        self.0.call(Request::new("PATCH", &format!("images/{}/tags", encode(id))).json(change)).await
    }

    pub async fn change_details(self, id: &str, change: &DetailsChange) -> ApiResult<Image> {
        self.0.call(Request::new("PATCH", &format!("images/{}", encode(id))).json(change)).await
    }

    pub async fn edit_many(self, change: &BulkEdit) -> ApiResult<Retagged> {
        self.0.call(change.request("?undoable=true")).await
    }

    pub async fn preview(self, change: &BulkEdit) -> ApiResult<TagEffect> {
        self.0.call(change.request("/preview")).await
    }

    pub async fn undo(self, undo_id: String) -> ApiResult<Affected> {
        self.0.post("undo", &TagUndo { undo_id }).await
    }

    pub async fn move_to_trash(self, selection: &Selection) -> ApiResult<Affected> {
        self.0.post("images/bulk/delete", selection).await
    }

    pub async fn restore(self, selection: &Selection) -> ApiResult<Affected> {
        self.0.post("images/bulk/restore", selection).await
    }

    pub async fn trash(self, cursor: Option<&str>) -> ApiResult<ImagePage> {
        self.0.get(&page_of("trash", cursor)).await
    }

    pub async fn delete_for_good(self, id: &str) -> ApiResult<()> {
        self.0.delete(&format!("trash/{}", encode(id))).await
    }

    pub async fn empty_trash(self) -> ApiResult<()> {
        self.0.delete("trash").await
    }

    pub async fn tags(self, prefix: &str, limit: usize) -> ApiResult<Vec<TagCount>> {
        let path = with_query("tags", &[("prefix", prefix), ("limit", &limit.to_string())]);
        Ok(self.0.get::<Items<TagCount>>(&path).await?.items)
    }
}
