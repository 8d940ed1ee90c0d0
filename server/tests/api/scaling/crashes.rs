//! `kill -9` at random moments, during parallel uploads, edits and deletes.
//! `PICKET_CRASH_ROUNDS` sets how many times; a round's number is its seed.

use std::{cell::Cell, collections::BTreeMap, time::Duration};

use fastrand::Rng;
use futures_util::future::join_all;
use picket_api::library::{Image, ImagePage};
use reqwest::{Method, RequestBuilder, multipart::Form};
use serde_json::json;

use super::with_token;
use crate::{
    library::{
        calls::{IMAGES, file_part, stored_files},
        pictures::named,
    },
    support::{API_TOKEN, Client, eventually},
};

/// An image's one tag, and whether it is in the trash. `None` is an image that does not exist.
type State = Option<(String, bool)>;

/// One client, who changes only images of its own, one at a time.
#[derive(Default)]
struct Worker {
    /// By file name, with the id.
    acknowledged: BTreeMap<String, (String, State)>,
    /// The change whose reply never came. It may or may not have happened.
    unanswered: Option<(String, State)>,
}

impl Worker {
    async fn work_until_the_crash(&mut self, client: &Client, mut random: Rng, replies: &Cell<u32>) {
        for _ in 0..2000 {
            let (name, after, request) = self.choose(client, &mut random);
            self.unanswered = Some((name.clone(), after.clone()));
            let Ok(reply) = request.send().await else { return };
            let status = reply.status();
            let Ok(body) = reply.text().await else { return };
            assert!(status.is_success(), "{status}: {body}");

            let id = || serde_json::from_str::<Image>(&body).unwrap().id;
            self.acknowledged.entry(name).or_insert_with(|| (id(), None)).1 = after;
            self.acknowledged.retain(|_, (_, state)| state.is_some());
            self.unanswered = None;
            replies.set(replies.get() + 1);
        }
    }

    fn choose(&self, client: &Client, random: &mut Rng) -> (String, State, RequestBuilder) {
        let new_tag = format!("tag{}", random.u32(..5));
        let chosen =
            random.choice(&self.acknowledged).filter(|_| self.acknowledged.len() > random.usize(..12));
        let Some((name, (id, Some((tag, in_trash))))) = chosen else {
            let name = format!("{:016x}", random.u64(..));
            let form =
                Form::new().part("file", file_part(&name, &named(&name))).text("tags", new_tag.clone());
            return (name, Some((new_tag, false)), client.request(Method::POST, IMAGES).multipart(form));
        };
        let (after, request) = match (in_trash, random.bool()) {
            (false, true) => {
                let request = client.request(Method::PATCH, &format!("{IMAGES}/{id}/tags"));
                (Some((new_tag.clone(), false)), request.json(&json!({"tags": [new_tag]})))
            }
            (false, false) => {
                (Some((tag.clone(), true)), client.request(Method::DELETE, &format!("{IMAGES}/{id}")))
            }
            (true, true) => {
                (Some((tag.clone(), false)), client.request(Method::POST, &format!("{IMAGES}/{id}/restore")))
            }
            (true, false) => (None, client.request(Method::DELETE, &format!("/api/v1/trash/{id}"))),
        };
        (name.clone(), after, request)
    }

    /// Takes what the library says of the unanswered change, if it is one of the two things that it can be.
    fn settle(&mut self, library: &BTreeMap<String, (String, State)>) {
        let Some((name, after)) = self.unanswered.take() else { return };
        match library.get(&name) {
            Some(found) if found.1 == after => drop(self.acknowledged.insert(name, found.clone())),
            None if after.is_none() => drop(self.acknowledged.remove(&name)),
            _ => {}
        }
    }
}

async fn read_library(client: &Client) -> BTreeMap<String, (String, State)> {
    let mut images = BTreeMap::new();
    for list in ["images", "trash"] {
        let page: ImagePage = client.get(&format!("/api/v1/{list}?limit=100")).await.parsed(200);
        assert_eq!(page.total, page.items.len() as u64);
        for image in page.items {
            let state = Some((image.tags.concat(), list == "trash"));
            assert_eq!(images.insert(image.filename, (image.id, state)), None);
        }
    }
    images
}

#[tokio::test]
async fn no_acknowledged_change_is_lost_and_no_image_lacks_its_bytes() {
    let rounds = std::env::var("PICKET_CRASH_ROUNDS").map_or(4, |text| text.parse().unwrap());
    let setup = with_token();
    let mut workers: [Worker; 4] = Default::default();
    let mut server = setup.start().await;
    for round in 0..rounds {
        let (client, mut random, replies) = (server.bearer(API_TOKEN), Rng::with_seed(round), Cell::new(0));
        let work =
            workers.iter_mut().map(|worker| worker.work_until_the_crash(&client, random.fork(), &replies));
        let work = join_all(work);
        let crash = async {
            let wanted = random.u32(1..30);
            eventually("some replies", async || (replies.get() >= wanted).then_some(())).await;
            tokio::time::sleep(Duration::from_millis(random.u64(..30))).await;
            drop(server);
        };
        tokio::join!(work, crash);

        let said = setup.run(&["verify"]).ok();
        assert!(said.contains("thumbnails for 0."), "round {round}: {said}");
        server = setup.start().await;
        let library = read_library(&server.bearer(API_TOKEN)).await;
        workers.iter_mut().for_each(|worker| worker.settle(&library));
        let acknowledged = BTreeMap::from_iter(workers.iter().flat_map(|worker| worker.acknowledged.clone()));
        assert_eq!(library, acknowledged, "round {round}");
    }

    // Once their time is up, the files of unfinished uploads and deletes go too.
    setup.execute("UPDATE loose_files SET remove_after = 1").await;
    let server = server.restart().await;
    let wanted = 3 * read_library(&server.bearer(API_TOKEN)).await.len();
    let count = || {
        stored_files(&setup)
            .iter()
            .filter(|path| !path.starts_with(setup.path("data/library/staging")))
            .count()
    };
    eventually("the leftovers to go", async || (count() == wanted).then_some(())).await;
}
