use std::{env, error::Error, net::SocketAddr};

use axum::{Json, Router, routing::get};
use picket_auth::{App, Settings, SignedIn};
use tokio::net::TcpListener;
use tower_http::services::{ServeDir, ServeFile};

async fn hello(SignedIn(user): SignedIn) -> Json<String> {
    Json(format!("Hello, {}", user.username))
}

#[tokio::main]
pub async fn main() -> Result<(), Box<dyn Error>> {
    tracing_subscriber::fmt::init();
    let listener = TcpListener::bind(env::var("ADDRESS").unwrap_or("127.0.0.1:3000".into())).await?;
    let address = listener.local_addr()?;
    let pages = ServeDir::new("dist").fallback(ServeFile::new("dist/index.html"));
    let routes = Router::new().route("/api/hello", get(hello)).fallback_service(pages);

    let auth = Settings::from_env(App::new("Hello")).listening_on(address).start().await?;
    let service = auth.protect(routes).into_make_service_with_connect_info::<SocketAddr>();
    println!("Hello is listening on http://{address}");
    Ok(axum::serve(listener, service).await?)
}
