//! `picket login`

use std::{
    io::{self, IsTerminal},
    time::Duration,
};

use anyhow::{Context, anyhow, bail, ensure};
use picket_api::{
    auth::{AuthConfig, Method, Secret, User, WhoAmI},
    error::ErrorBody,
};
use picket_auth::device_flow;
use reqwest::redirect::Policy;

use super::credentials::{SavedLogin, server_url};
use crate::cli::terminal::prompt;

const EXAMPLES: &str = "\
Examples:
  picket login https://pics.example.org
  picket login https://pics.example.org --with-token < FILE";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The library's address
    url: String,
    /// Ask for a token even where single sign-on is offered
    #[arg(long)]
    with_token: bool,
}

pub async fn run(args: Args) -> anyhow::Result<()> {
    let url = server_url(&args.url)?;
    // A proxy's way to its login page is not followed. One to https is.
    let same_route = Policy::custom(|step| {
        match step.url().path().contains("/api/v1/auth/") && step.previous().len() < 10 {
            true => step.follow(),
            false => step.stop(),
        }
    });
    let http = reqwest::Client::builder().redirect(same_route).timeout(Duration::from_secs(30)).build()?;
    let reply = http
        .get(format!("{url}/api/v1/auth/config"))
        .send()
        .await
        .with_context(|| format!("cannot reach {url}"))?;
    // Behind HTTP Basic or a proxy that signs people in, even this needs a credential.
    let config: Option<AuthConfig> = match reply.status().as_u16() {
        401 | 403 | 302 | 303 => None,
        _ => Some(reply.json().await.ok().with_context(|| format!("{url} does not answer like Picket"))?),
    };

    let is_from_provider =
        !args.with_token && config.as_ref().is_some_and(|config| config.supports_device_flow);
    let (token, renewal) = match &config {
        Some(config) if is_from_provider => {
            let show = |link: &str, code: &str| {
                println!("Open {}\nand confirm the code {}", link.escape_debug(), code.escape_debug());
            };
            let other_way = "Or make a token on the Account page, and use --with-token";
            device_flow::sign_in(config, show).await.map_err(|cause| anyhow!("{cause}. {other_way}"))?
        }
        _ => (ask_for_token(config.as_ref().and_then(|config| config.methods.first().copied()))?, None),
    };
    let reply = http.get(format!("{url}/api/v1/auth/whoami")).bearer_auth(token.expose()).send().await?;
    if !reply.status().is_success() {
        let status = reply.status().to_string();
        let detail = reply.json().await.map_or(status, |error: ErrorBody| error.detail);
        let is_opaque = is_from_provider && token.expose().split('.').count() != 3;
        let cure = if is_opaque {
            ". The provider must issue its access tokens as JWTs, for OIDC_AUDIENCE"
        } else {
            ""
        };
        bail!("{url} refused the token: {detail}{cure}");
    }
    let me: WhoAmI = reply.json().await?;
    let path = SavedLogin { url: url.clone(), token, renewal }.save()?;
    println!("Signed in to {url} as {}. Saved in {}.", me.user.username.escape_debug(), path.display());
    if !me.permissions.iter().any(|permission| permission == "upload") {
        eprintln!("warning: this login may not upload. {}", why_no_uploads(&me.user, is_from_provider));
    }
    Ok(())
}

fn why_no_uploads(user: &User, is_from_provider: bool) -> String {
    match user.groups.as_deref().unwrap_or_default() {
        _ if !is_from_provider => "It needs a token that has that permission.".to_owned(),
        [] => "The provider put no groups in its access token. Have it add the claim of OIDC_GROUPS_CLAIM there, or \
               make a token on the Account page and use --with-token."
            .to_owned(),
        groups => format!("OIDC_GROUP_ROLES gives none of the groups {groups:?} a role that may."),
    }
}

fn ask_for_token(method: Option<Method>) -> anyhow::Result<Secret> {
    let token = if io::stdin().is_terminal() {
        let source = match method {
            Some(Method::Accounts | Method::Oidc | Method::Proxy) => "make one on the Account page",
            None => "one from the Account page, or the server's API_BEARER_TOKEN",
            _ => "the server's API_BEARER_TOKEN",
        };
        rpassword::prompt_password(format!("Token ({source}): "))?.into()
    } else {
        prompt::read_stdin()?
    };
    let token = token.expose().trim();
    ensure!(
        !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic()),
        "a token is one word of ASCII characters"
    );
    Ok(token.to_owned().into())
}
