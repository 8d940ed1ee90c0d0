//! `picket login`

use std::{
    io::{self, IsTerminal},
    time::Duration,
};

use anyhow::{Context, anyhow, bail, ensure};
use picket_api::{
    auth::{AuthConfig, Method, Secret, WhoAmI},
    error::ErrorBody,
};
use picket_auth::device_flow;

use super::{
    credentials::{SavedLogin, server_url},
    prompt,
};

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
    let http = reqwest::Client::builder().timeout(Duration::from_secs(30)).build()?;
    let reply = http
        .get(format!("{url}/api/v1/auth/config"))
        .send()
        .await
        .with_context(|| format!("cannot reach {url}"))?;
    // Behind HTTP Basic, even this needs a credential.
    let config: Option<AuthConfig> = match reply.status().as_u16() {
        401 => None,
        _ => Some(reply.json().await.ok().with_context(|| format!("{url} does not answer like Picket"))?),
    };

    let (token, renewal) = match &config {
        Some(config) if config.supports_device_flow && !args.with_token => {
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
        bail!(
            "{url} refused the token: {}",
            reply.json().await.map_or(status, |error: ErrorBody| error.detail)
        );
    }
    let me: WhoAmI = reply.json().await?;
    let path = SavedLogin { url: url.clone(), token, renewal }.save()?;
    println!("Signed in to {url} as {}. Saved in {}.", me.user.username.escape_debug(), path.display());
    Ok(())
}

fn ask_for_token(method: Option<Method>) -> anyhow::Result<Secret> {
    let token = if io::stdin().is_terminal() {
        let source = match method {
            Some(Method::Accounts | Method::Oidc) => "make one on the Account page",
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
