//! Shows a toast when a batch of uploads ends while the user is on another page.

use leptos::prelude::*;
use picket_base_ui::{
    navigation::use_navigator,
    reactive::{effect, memo},
};

use crate::{
    components::{Icon, use_toasts},
    format,
    library::{Status, use_library},
};

pub fn announce_uploads() {
    let (navigator, toasts, uploads) = (use_navigator(), use_toasts(), use_library().uploads);
    let (is_busy, mut was_busy) = (memo(move || uploads.count(Status::is_under_way) > 0), false);
    let tally = move || [Status::has_failed, Status::is_done].map(|which| uploads.count(which) as u64);
    // Earlier batches may still be listed.
    let mut earlier = [0, 0];
    let announce = move |earlier: [u64; 2]| {
        let (icon, message) = match [0, 1].map(|which| tally()[which].saturating_sub(earlier[which])) {
            [0, 0] => return,
            [0, done] => (Icon::CHECK, format!("Uploaded {}", format::count(done, "picture"))),
            [failed, _] => (Icon::ALERT, format!("{} could not be uploaded", format::count(failed, "file"))),
        };
        toasts.offer(message, icon, "Show", move || navigator.push("/upload"));
    };
    effect(move || match (std::mem::replace(&mut was_busy, is_busy.get()), was_busy) {
        (false, true) => earlier = untrack(tally),
        (true, false) if untrack(|| navigator.path()) != "/upload" => untrack(|| announce(earlier)),
        _ => {}
    });
}
