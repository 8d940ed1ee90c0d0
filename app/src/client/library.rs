//! The routes for images and tags.

use std::rc::Rc;

use gloo_net::http::Method;
use picket_api::{auth::WhoAmI, library::*};
use web_sys::{AbortSignal, File, FormData};

use super::{
    ApiError, ApiResult, Client,
    transport::{Body, Upload},
};
use crate::browser::navigation::{encode, with_query};

/// The most that the server gives at once.
const PAGE_SIZE: &str = "100";

/// Which pictures, in which order. The app's addresses and the API's spell it alike.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Search {
    pub query: String,
    pub sort: Sort,
}

impl Search {
    /// Each order, with its name in addresses and its label.
    pub const SORTS: [(Sort, &str, &str); 4] = [
        (Sort::Newest, "", "Newest first"),
        (Sort::Oldest, "oldest", "Oldest first"),
        (Sort::Name, "name", "By name"),
        (Sort::Largest, "largest", "Largest first"),
    ];

    pub fn new(query: String, sort_name: &str) -> Self {
        let sort = Self::SORTS.iter().find(|(_, name, _)| *name == sort_name);
        Self { query, sort: sort.map(|(sort, ..)| *sort).unwrap_or_default() }
    }

    pub fn sort_name(&self) -> &'static str {
        Self::SORTS.iter().find(|(sort, ..)| *sort == self.sort).map_or("", |(_, name, _)| name)
    }

    /// `path`, with this search as its query string.
    pub fn at(&self, path: &str) -> String {
        with_query(path, &[("q", &self.query), ("sort", self.sort_name())])
    }
}

/// A change to the tags of many pictures.
#[derive(Clone, PartialEq)]
pub enum Retagging {
    InBulk(BulkTagChange),
    Rename(TagRename),
}

impl Retagging {
    fn route(&self) -> &'static str {
        match self {
            Self::InBulk(_) => "images/bulk/tags",
            Self::Rename(_) => "tags/rename",
        }
    }

    fn body(&self) -> Body {
        match self {
            Self::InBulk(change) => Body::json(change),
            Self::Rename(rename) => Body::json(rename),
        }
    }
}

fn page_of(path: &str, cursor: Option<&str>) -> String {
    with_query(path, &[("limit", PAGE_SIZE), ("cursor", cursor.unwrap_or_default())])
}

impl Client {
    pub async fn images(self, search: &Search, cursor: Option<&str>) -> ApiResult<ImagePage> {
        self.get(&page_of(&search.at("images"), cursor)).await
    }

    pub async fn image(self, id: &str) -> ApiResult<Image> {
        self.get(&format!("images/{}", encode(id))).await
    }

    pub async fn neighbours(self, id: &str, search: &Search) -> ApiResult<Neighbours> {
        self.get(&search.at(&format!("images/{}/neighbours", encode(id)))).await
    }

    pub async fn limits(self) -> ApiResult<Limits> {
        self.get("limits").await
    }

    pub async fn upload(
        self,
        file: &File,
        tags: &str,
        abort: AbortSignal,
        on_progress: impl Fn(f64) + 'static,
    ) -> ApiResult<Uploaded> {
        let form = FormData::new().and_then(|form| {
            form.append_with_str("tags", tags)?;
            // Named outright, or a file from a picked folder would go by its whole path.
            form.append_with_blob_and_filename("file", file, &file.name())?;
            Ok(form)
        });
        let form = form.map_err(|_| ApiError::no_reply())?;
        let upload = Upload { form, on_progress: Rc::new(on_progress), abort: abort.clone() };
        let outcome = self.call(Method::POST, "images", Body::Upload(upload)).await;
        // A server that refuses a large body hangs up on it, and the browser may then drop the reply.
        // If that reply was a 401, a small request will get it too.
        if outcome.as_ref().is_err_and(|error| error.status.is_none()) && !abort.aborted() {
            self.get::<WhoAmI>("auth/whoami").await?;
        }
        outcome
    }

    pub async fn change_tags(self, id: &str, change: &TagChange) -> ApiResult<Image> {
        self.call(Method::PATCH, &format!("images/{}/tags", encode(id)), Body::json(change)).await
    }

    pub async fn retag(self, change: &Retagging) -> ApiResult<Retagged> {
        self.call(Method::POST, &format!("{}?undoable=true", change.route()), change.body()).await
    }

    pub async fn preview(self, change: &Retagging) -> ApiResult<TagEffect> {
        self.call(Method::POST, &format!("{}/preview", change.route()), change.body()).await
    }

    pub async fn undo_retagging(self, undo_id: String) -> ApiResult<Affected> {
        self.post("tags/undo", &TagUndo { undo_id }).await
    }

    pub async fn move_to_trash(self, selection: &Selection) -> ApiResult<Affected> {
        self.post("images/bulk/delete", selection).await
    }

    pub async fn restore(self, selection: &Selection) -> ApiResult<Affected> {
        self.post("images/bulk/restore", selection).await
    }

    pub async fn trash(self, cursor: Option<&str>) -> ApiResult<ImagePage> {
        self.get(&page_of("trash", cursor)).await
    }

    pub async fn delete_for_good(self, id: &str) -> ApiResult<()> {
        self.delete(&format!("trash/{}", encode(id))).await
    }

    pub async fn empty_trash(self) -> ApiResult<()> {
        self.delete("trash").await
    }

    pub async fn tags(self, prefix: &str, limit: usize) -> ApiResult<Vec<TagCount>> {
        self.list(&with_query("tags", &[("prefix", prefix), ("limit", &limit.to_string())])).await
    }
}
