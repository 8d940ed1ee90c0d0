//! A lock across tabs, built on the Web Locks API. Browsers offer that only over https and on localhost.

use futures::{
    channel::oneshot,
    future::{Either, select},
};
use js_sys::{Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

// web-sys still counts it as unstable.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = ["navigator", "locks"])]
    fn request(name: &str, while_held: &JsValue) -> Result<Promise, JsValue>;
}

/// A lock that is held until it is dropped.
pub struct Lock(Function);

impl Lock {
    /// Waits for the lock. Returns `None` if the browser does not offer Web Locks.
    pub async fn take(name: &str) -> Option<Self> {
        let (grant, granted) = oneshot::channel();
        let while_held = Closure::once_into_js(move || {
            let mut grant = Some(grant);
            Promise::new(&mut |release, _| _ = grant.take().map(|grant| grant.send(Self(release))))
        });
        // It settles before the lock is granted only if it is refused, as where cookies are blocked.
        let settled = JsFuture::from(request(name, &while_held).ok()?);
        match select(granted, settled).await {
            Either::Left((lock, _)) => lock.ok(),
            Either::Right(_) => None,
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        _ = self.0.call0(&JsValue::NULL);
    }
}
