//! What the OpenAPI document says beyond the handlers' own annotations.

use picket_api::error::ErrorBody;
use utoipa::openapi::{
    Content, OpenApi, Ref, ResponseBuilder, Server,
    security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme},
};

use crate::site::Site;

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Picket",
        description = "The routes of this server, in its sign-in mode. Times are Unix milliseconds."
    ),
    components(schemas(ErrorBody))
)]
pub struct Base;

/// Any route can fail, always in the same shape.
pub fn complete(mut document: OpenApi, site: &Site) -> OpenApi {
    let failure = ResponseBuilder::new()
        .description("A refusal or a failure")
        .content("application/json", Content::new(Some(Ref::from_schema_name("ErrorBody"))))
        .build();
    for path in document.paths.paths.values_mut() {
        let operations = [&mut path.get, &mut path.post, &mut path.put, &mut path.patch, &mut path.delete];
        for operation in operations.into_iter().flatten() {
            operation.responses.responses.insert("default".to_owned(), failure.clone().into());
        }
    }
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("bearer", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    let bearer = SecurityRequirement::new("bearer", Vec::<String>::new());
    document.security = Some(vec![bearer, SecurityRequirement::default()]);
    document.servers =
        Some(vec![Server::new(if site.base_path().is_empty() { "/" } else { site.base_path() })]);
    document
}
