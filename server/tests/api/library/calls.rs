//! Helpers that call the library's routes.

use std::{
    io::{Cursor, Read},
    path::PathBuf,
};

use picket_api::library::{Image, ImagePage};
use reqwest::{
    Method,
    multipart::{Form, Part},
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use walkdir::WalkDir;

use super::pictures;
use crate::support::{Client, Reply, Server, Setup};

pub const IMAGES: &str = "/api/v1/images";

/// Starts a server with an empty library, and signs its owner in.
pub async fn start() -> (Server, Client) {
    let server = Setup::owner().start().await;
    let owner = server.owner().await;
    (server, owner)
}

/// Returns an image's API path, followed by `rest`, which is empty or such as "/tags".
pub fn url(image: &Image, rest: &str) -> String {
    format!("{IMAGES}/{}{rest}", image.id)
}

pub fn file_part(name: &str, bytes: &[u8]) -> Part {
    Part::bytes(bytes.to_vec()).file_name(name.to_owned())
}

/// Lists every file of the library, including those of unfinished uploads.
pub fn stored_files(setup: &Setup) -> Vec<PathBuf> {
    let folders = [
        setup.storage().join("originals"),
        setup.storage().join("derived"),
        setup.path("data/library/staging"),
    ];
    let entries = folders.into_iter().flat_map(|folder| WalkDir::new(folder).sort_by_file_name()).flatten();
    entries.map(|entry| entry.into_path()).filter(|path| path.is_file()).collect()
}

/// Returns the name and bytes of each entry of a zip.
pub fn unzip(bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let read = |index| {
        let (mut entry, mut content) = (zip.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        (String::from_utf8(entry.name_raw().to_vec()).unwrap(), content)
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(read).collect()
}

impl Reply {
    #[track_caller]
    pub fn parsed<T: DeserializeOwned>(&self, status: u16) -> T {
        serde_json::from_value(self.expect(status).json()).unwrap()
    }
}

impl Client {
    pub async fn send_form(&self, form: Form) -> Reply {
        self.send(self.request(Method::POST, IMAGES).multipart(form)).await
    }

    pub async fn upload(&self, name: &str, bytes: &[u8], tags: &str) -> Reply {
        self.send_form(Form::new().part("file", file_part(name, bytes)).text("tags", tags.to_owned())).await
    }

    pub async fn add_file(&self, name: &str, bytes: &[u8]) -> Image {
        self.upload(name, bytes, "").await.parsed(201)
    }

    /// Adds a tiny picture, whose bytes follow from `name`.
    pub async fn add(&self, name: &str, tags: &str) -> Image {
        self.upload(name, &pictures::named(name), tags).await.parsed(201)
    }

    pub async fn list(&self, parameters: &[(&str, &str)]) -> Reply {
        self.send(self.request(Method::GET, IMAGES).query(parameters)).await
    }

    /// The file names that a search finds, in alphabetical order.
    pub async fn find(&self, search: &str) -> Vec<String> {
        let page: ImagePage = self.list(&[("q", search), ("sort", "name")]).await.parsed(200);
        assert_eq!(page.total, page.items.len() as u64);
        page.items.into_iter().map(|image| image.filename).collect()
    }

    pub async fn trash(&self) -> ImagePage {
        self.get("/api/v1/trash").await.parsed(200)
    }

    pub async fn tags_of(&self, image: &Image) -> Vec<String> {
        self.get(&url(image, "")).await.parsed::<Image>(200).tags
    }

    /// Lists tags, each as `name=count`.
    pub async fn tag_counts(&self, parameters: &str) -> Vec<String> {
        let tags = self.get(&format!("/api/v1/tags?{parameters}")).await.ok();
        let show = |tag: &Value| format!("{}={}", tag["name"].as_str().unwrap(), tag["count"]);
        tags["items"].as_array().unwrap().iter().map(show).collect()
    }

    pub async fn change_tags(&self, image: &Image, change: Value) -> Reply {
        self.send_json(Method::PATCH, &url(image, "/tags"), change).await
    }

    pub async fn describe(&self, image: &Image, change: Value) -> Reply {
        self.send_json(Method::PATCH, &url(image, ""), change).await
    }

    /// Uploads a file with other form `fields` than tags.
    pub async fn upload_with(&self, name: &str, bytes: &[u8], fields: &[(&'static str, &str)]) -> Reply {
        let form = Form::new().part("file", file_part(name, bytes));
        self.send_form(fields.iter().fold(form, |form, (name, text)| form.text(*name, text.to_string())))
            .await
    }

    pub async fn rename_tag(&self, from: &str, to: &str) -> Reply {
        self.post("/api/v1/tags/rename", json!({"from": from, "to": to})).await
    }

    pub async fn bulk(&self, action: &str, body: Value) -> Reply {
        self.post(&format!("{IMAGES}/bulk/{action}"), body).await
    }

    pub async fn archive(&self, field: &str, value: &str) -> Reply {
        self.send(self.request(Method::POST, &format!("{IMAGES}/archive")).form(&[(field, value)])).await
    }

    pub async fn delete_image(&self, image: &Image) -> Reply {
        self.call(Method::DELETE, &url(image, "")).await
    }

    pub async fn restore(&self, image: &Image) -> Reply {
        self.call(Method::POST, &url(image, "/restore")).await
    }

    pub async fn call(&self, method: Method, path: &str) -> Reply {
        self.send(self.request(method, path)).await
    }

    pub async fn bytes(&self, path: &str) -> Vec<u8> {
        self.get(path).await.expect(200).body.clone()
    }
}
