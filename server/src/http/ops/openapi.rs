//! What the OpenAPI document says beyond the handlers' own annotations.

use picket_api::error::ErrorBody;
use picket_auth::{Auth, Site};
use serde_json::{Value, json};
use utoipa::openapi::{
    OpenApi, Server,
    security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme},
};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Picket",
        description = "The routes of this server, in its sign-in mode. Times are Unix milliseconds."
    ),
    components(schemas(ErrorBody))
)]
pub struct Base;

/// Adds the sign-in routes, and what holds for all routes.
pub fn complete(mut document: OpenApi, auth: &Auth, site: &Site) -> Value {
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("bearer", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    let bearer = SecurityRequirement::new("bearer", Vec::<String>::new());
    document.security = Some(vec![bearer, SecurityRequirement::default()]);
    document.servers =
        Some(vec![Server::new(if site.base_path().is_empty() { "/" } else { site.base_path() })]);

    let (mut document, sign_in) = (json!(document), auth.openapi());
    for part in ["/paths", "/components/schemas"] {
        let theirs = sign_in.pointer(part).and_then(Value::as_object).cloned().unwrap_or_default();
        if let Some(Value::Object(ours)) = document.pointer_mut(part) {
            ours.extend(theirs);
        }
    }
    // Any route can fail, always in the same shape.
    for operation in members(&mut document["paths"]).flat_map(members) {
        operation["responses"]["default"] = json!({
            "description": "A refusal or a failure",
            "content": {"application/json": {"schema": {"$ref": "#/components/schemas/ErrorBody"}}},
        });
    }
    document
}

fn members(object: &mut Value) -> impl Iterator<Item = &mut Value> {
    object.as_object_mut().into_iter().flat_map(|object| object.values_mut())
}
