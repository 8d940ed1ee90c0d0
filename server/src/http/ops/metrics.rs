//! Prometheus metrics, which exist only when `METRICS_TOKEN` is set, and only for its holder.

use std::{sync::Arc, time::Instant};

use axum::{
    Router,
    extract::{MatchedPath, Request, State},
    http::{HeaderMap, Method, header},
    middleware::{self, Next},
    response::{IntoResponse, Response, Result},
    routing::get,
};
use picket_api::auth::Secret;
use picket_auth::require_bearer;
use picket_library::Error;
use prometheus_client::{
    encoding::{EncodeLabelSet, text},
    metrics::{family::Family, histogram::Histogram, info::Info},
    registry::{Registry, Unit},
};

use crate::http::error::HttpError;

const SECONDS: [f64; 10] = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 60.0];

/// The route is the pattern, never the path, so that callers cannot make up new series.
#[derive(Clone, Debug, Hash, PartialEq, Eq, EncodeLabelSet)]
struct Labels {
    method: &'static str,
    route: String,
    status: u16,
}

struct Metrics {
    token: Secret,
    registry: Registry,
    requests: Family<Labels, Histogram>,
}

/// Measures `routes`, and adds `/metrics` beside them.
pub fn measure(routes: Router, token: &Secret) -> Router {
    let requests = Family::<Labels, Histogram>::new_with_constructor(|| Histogram::new(SECONDS));
    let mut registry = Registry::with_prefix("picket");
    registry.register("build", "The running version", Info::new([("version", env!("CARGO_PKG_VERSION"))]));
    registry.register_with_unit(
        "request_duration",
        "Time until a reply begins",
        Unit::Seconds,
        requests.clone(),
    );
    let metrics = Arc::new(Metrics { token: token.clone(), registry, requests });
    routes
        .layer(middleware::from_fn_with_state(metrics.clone(), observe))
        .route("/metrics", get(report).with_state(metrics))
}

async fn observe(State(metrics): State<Arc<Metrics>>, request: Request, next: Next) -> Response {
    static KNOWN: [Method; 6] =
        [Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
    let method = KNOWN.iter().find(|known| *known == request.method()).map_or("other", Method::as_str);
    let route = request.extensions().get().map_or("other", MatchedPath::as_str).to_owned();
    let started = Instant::now();
    let response = next.run(request).await;
    let labels = Labels { method, route, status: response.status().as_u16() };
    metrics.requests.get_or_create(&labels).observe(started.elapsed().as_secs_f64());
    response
}

async fn report(State(metrics): State<Arc<Metrics>>, headers: HeaderMap) -> Result<impl IntoResponse> {
    let challenge = [(header::WWW_AUTHENTICATE, r#"Bearer realm="Picket""#)];
    require_bearer(&headers, &metrics.token).map_err(|refusal| (challenge, refusal))?;
    let mut report = String::new();
    text::encode(&mut report, &metrics.registry).map_err(|cause| HttpError::from(Error::internal(cause)))?;
    Ok(([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], report))
}
