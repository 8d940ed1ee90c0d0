//! The API. Each handler states what it needs in its signature.

use axum::{
    Json, Router,
    extract::{Path, State},
    http::StatusCode,
    response::Result,
    routing::{delete, get},
};
use picket_auth::Require;
use sqlx::AnyPool;

use crate::shared::{Note, TooLong, need};

const LONGEST: usize = 280;

pub fn routes(db: AnyPool) -> Router {
    Router::new()
        .route("/api/notes", get(list).post(add))
        .route("/api/notes/{id}", delete(remove))
        .with_state(db)
}

async fn list(_: Require<need::Read>, State(db): State<AnyPool>) -> Result<Json<Vec<Note>>> {
    let rows = sqlx::query_as("SELECT id, author, text FROM notes ORDER BY id DESC").fetch_all(&db).await;
    Ok(Json(rows.map_err(outage)?.into_iter().map(|(id, author, text)| Note { id, author, text }).collect()))
}

async fn add(
    caller: Require<need::Write>,
    State(db): State<AnyPool>,
    Json(text): Json<String>,
) -> Result<()> {
    if text.chars().count() > LONGEST {
        return Err((StatusCode::UNPROCESSABLE_ENTITY, Json(TooLong { longest: LONGEST })).into());
    }
    let author = caller.user().map_or("", |user| &user.username);
    let insert = sqlx::query("INSERT INTO notes SELECT COALESCE(MAX(id), 0) + 1, $1, $2 FROM notes");
    insert.bind(author).bind(text).execute(&db).await.map_err(outage)?;
    Ok(())
}

async fn remove(
    caller: Require<need::Moderate>,
    State(db): State<AnyPool>,
    Path(id): Path<i64>,
) -> Result<()> {
    sqlx::query("DELETE FROM notes WHERE id = $1").bind(id).execute(&db).await.map_err(outage)?;
    caller.audit("note_removed", &id.to_string()).await;
    Ok(())
}

fn outage(cause: sqlx::Error) -> StatusCode {
    tracing::error!(%cause, "the database failed");
    StatusCode::SERVICE_UNAVAILABLE
}
