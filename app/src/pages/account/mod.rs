//! `/account`: who I am, and what I can change about signing in.

mod password;

use leptos::prelude::*;
use picket_api::auth::Method;

use self::password::ChangePasswordCard;
use crate::{
    auth::{IdentityFacts, use_auth},
    components::{Card, Page},
};

#[component]
pub fn AccountPage() -> impl IntoView {
    let auth = use_auth();
    let method = Memo::new(move |_| auth.identity().map(|identity| identity.method));
    view! {
        <Page title="Account">
            <Card title="Signed in as">
                {move || auth.identity().map(|identity| view! { <IdentityFacts identity /> })}
            </Card>
            {move || method.get().map(|method| view! { <Secrets method /> })}
        </Page>
    }
}

/// The form that changes the secret or, where the app cannot, who can.
#[component]
fn Secrets(method: Method) -> impl IntoView {
    let advice = match method {
        Method::AccessKey | Method::Accounts => return view! { <ChangePasswordCard method /> }.into_any(),
        Method::Owner => "To change the owner's password, run “picket passwd” on the server.",
        Method::Token | Method::Basic => {
            "The token is one of the server's settings. Change it there, and restart."
        }
        Method::Oidc => "Your password is kept by your single sign-on provider. Change it there.",
        Method::Disabled => "Sign-in is turned off. To turn it on, run “picket init” on the server.",
    };
    view! { <p class="hint">{advice}</p> }.into_any()
}
