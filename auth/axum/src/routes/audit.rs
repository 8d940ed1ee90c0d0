//! The routes that read the audit log.

use picket_auth_types::Admin;
use picket_auth_types::security::AuditPage;
use picket_base::extract::Json;
use picket_base::extract::Query;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::audit::reading::Filter;
use crate::audit::reading::page;
use crate::middleware::caller::Require;
use crate::error::Result;
use crate::middleware::extractors::InPerson;
use crate::middleware::layer::Visit;

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new().routes(routes!(read_audit_log)).routes(routes!(read_own_audit_log))
}

/// The audit log, newest first, fifty entries a page.
#[utoipa::path(get, path = "/admin/audit", tag = "admin", params(Filter),
    responses((status = OK, body = AuditPage)))]
async fn read_audit_log(
    _: Require<Admin>,
    visit: Visit,
    Query(filter): Query<Filter>,
) -> Result<Json<AuditPage>> {
    Ok(Json(page(&visit.auth.db, visit.auth.app, &filter, None).await?))
}

/// What the caller did, and what was done to or tried on their account.
#[utoipa::path(get, path = "/account/audit", tag = "account", params(Filter),
    responses((status = OK, body = AuditPage)))]
async fn read_own_audit_log(
    InPerson(me): InPerson,
    visit: Visit,
    Query(filter): Query<Filter>,
) -> Result<Json<AuditPage>> {
    Ok(Json(page(&visit.auth.db, visit.auth.app, &filter, Some(&me.user.id)).await?))
}
