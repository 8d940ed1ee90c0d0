//! Pages through the audit log, newest first.

use picket_api::security::{AuditEntry, AuditEvent, AuditPage};
use serde::Deserialize;
use sqlx::FromRow;
use utoipa::IntoParams;

use crate::{
    db::Db,
    error::{Error, Result},
};

const PAGE_SIZE: usize = 50;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    event: Option<AuditEvent>,
    /// The name of who did it, or of whom it concerned.
    user: Option<String>,
    address: Option<String>,
    /// The `nextCursor` of the page before.
    cursor: Option<String>,
}

#[derive(FromRow)]
struct Row {
    id: String,
    at: i64,
    event: String,
    actor_id: Option<String>,
    actor: Option<String>,
    subject: Option<String>,
    address: Option<String>,
    detail: String,
}

/// With `own`, only what that user did or what concerned them.
pub async fn page(db: &Db, filter: &Filter, own: Option<&str>) -> Result<AuditPage> {
    let [user, address, cursor] = [&filter.user, &filter.address, &filter.cursor]
        .map(|text| text.as_deref().unwrap_or_default().trim());
    if [user, address, cursor].concat().contains(char::is_control) {
        return Err(Error::InvalidRequest("A filter cannot hold control characters".to_owned()));
    }
    let query = sqlx::query_as(
        "SELECT id, at, event, actor_id, actor, subject, address, detail FROM audit_log
         WHERE ($1 = '' OR actor_id = $1 OR subject_id = $1)
           AND ($2 = '' OR event = $2)
           AND ($3 = '' OR LOWER(actor) = LOWER($3) OR LOWER(subject) = LOWER($3))
           AND ($4 = '' OR address = $4 AND ($1 = '' OR actor_id IS NULL OR actor_id = $1))
           AND ($5 = '' OR id < $5)
         ORDER BY id DESC LIMIT $6",
    );
    let query = query.bind(own.unwrap_or_default()).bind(filter.event.map_or("", AuditEvent::name));
    let query = query.bind(user).bind(address).bind(cursor).bind(PAGE_SIZE as i64 + 1);
    let mut rows: Vec<Row> = query.fetch_all(db.reader()).await?;

    let next_cursor = (rows.len() > PAGE_SIZE).then(|| rows[PAGE_SIZE - 1].id.clone());
    rows.truncate(PAGE_SIZE);
    Ok(AuditPage { items: rows.into_iter().filter_map(|row| entry(row, own)).collect(), next_cursor })
}

fn entry(row: Row, own: Option<&str>) -> Option<AuditEntry> {
    let event = *AuditEvent::ALL.iter().find(|event| event.name() == row.event)?;
    // Where an admin was is not for those whom they manage to know.
    let by_someone_else = own.zip(row.actor_id.as_deref()).is_some_and(|(me, actor)| me != actor);
    let Row { id, at, actor, subject, address, detail, .. } = row;
    Some(AuditEntry { id, at, event, actor, subject, address: address.filter(|_| !by_someone_else), detail })
}
