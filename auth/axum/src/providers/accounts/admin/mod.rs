//! The routes through which admins manage users and roles.

mod roles;
mod users;

use std::sync::Arc;

use axum::extract::State;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::providers::accounts::Members;
use crate::middleware::caller::Require;

/// Every change also needs a recent sign-in, since nearly any of them could make a way back in.
type Admin = Require<picket_auth_types::Admin>;
type Shared = State<Arc<Members>>;

pub fn routes() -> OpenApiRouter<Arc<Members>> {
    OpenApiRouter::new()
        .routes(routes!(users::list_users, users::invite_user))
        .routes(routes!(users::change_user, users::delete_user))
        .routes(routes!(users::reset_password))
        .routes(routes!(users::end_user_sessions))
        .routes(routes!(users::list_removed_users))
        .routes(routes!(users::let_back_in))
        .routes(routes!(roles::list_roles))
        .routes(routes!(roles::put_role, roles::delete_role))
        .routes(routes!(roles::require_second_factor))
}
