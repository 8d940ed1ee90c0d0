//! The routes that read the audit log.

use picket_auth_types::{Admin, security::AuditPage};
use picket_base::extract::{Json, Query};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    audit::reading::{Filter, page},
    error::Result,
    middleware::{caller::Require, extractors::Interactive, layer::RequestContext},
};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new().routes(routes!(read_audit_log)).routes(routes!(read_own_audit_log))
}

/// Reads the audit log, newest first, fifty entries a page.
#[utoipa::path(get, path = "/admin/audit", tag = "admin", params(Filter),
    responses((status = OK, body = AuditPage)))]
async fn read_audit_log(
    _: Require<Admin>,
    context: RequestContext,
    Query(filter): Query<Filter>,
) -> Result<Json<AuditPage>> {
    Ok(Json(page(&context.auth.db, context.auth.app, &filter, None).await?))
}

/// Reads the audit entries for what the caller did, and for what was done to or tried on their account.
#[utoipa::path(get, path = "/account/audit", tag = "account", params(Filter),
    responses((status = OK, body = AuditPage)))]
async fn read_own_audit_log(
    Interactive(me): Interactive,
    context: RequestContext,
    Query(filter): Query<Filter>,
) -> Result<Json<AuditPage>> {
    Ok(Json(page(&context.auth.db, context.auth.app, &filter, Some(&me.user.id)).await?))
}
