//! Pages through the audit log, newest first.

use picket_auth_types::{
    App, fill,
    security::{AuditEntry, AuditPage},
};
use picket_base::db::Db;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::{
    db::from_row,
    error::{Error, Result},
};

const PAGE_SIZE: usize = 50;
/// How many rows are read at a time while names are being searched.
const SEARCH_BATCH: usize = 2000;

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct Filter {
    event: Option<String>,
    /// The name of the user who acted, or whose account was affected.
    user: Option<String>,
    /// Any part of such a name, in any letter case.
    user_contains: Option<String>,
    address: Option<String>,
    /// The `nextCursor` of the page before.
    cursor: Option<String>,
}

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

from_row!(Row: id, at, event, actor_id, actor, subject, address, detail);

/// Reads one page of the log. With `own`, it holds only what that user did or what affected their account.
pub async fn page(db: &Db, app: &App, filter: &Filter, own: Option<&str>) -> Result<AuditPage> {
    let [user, part_of_name, address, cursor] =
        [&filter.user, &filter.user_contains, &filter.address, &filter.cursor]
            .map(|text| text.as_deref().unwrap_or_default().trim());
    if [user, part_of_name, address, cursor].concat().contains(char::is_control) {
        return Err(Error::InvalidRequest("A filter cannot hold control characters".to_owned()));
    }
    if let Some(unknown) =
        filter.event.as_ref().filter(|event| app.audit_events.iter().all(|(name, _)| name != event))
    {
        return Err(Error::InvalidRequest(format!("There is no event {unknown:?}")));
    }
    // Names are searched here, since SQLite ignores the case of ASCII letters only.
    let part_of_name = part_of_name.to_lowercase();
    let is_wanted = |row: &Row| {
        part_of_name.is_empty()
            || row.actor.iter().chain(&row.subject).any(|name| name.to_lowercase().contains(&part_of_name))
    };
    let batch_size = if part_of_name.is_empty() { PAGE_SIZE + 1 } else { SEARCH_BATCH };
    let (mut rows, mut cursor) = (Vec::new(), Some(cursor.to_owned()));
    while let Some(before) = cursor.filter(|_| rows.len() <= PAGE_SIZE) {
        let query = sqlx::query_as(
            "SELECT id, at, event, actor_id, actor, subject, address, detail FROM auth_audit_log
             WHERE ($1 = '' OR actor_id = $1 OR subject_id = $1)
               AND ($2 = '' OR event = $2)
               AND ($3 = '' OR LOWER(actor) = LOWER($3) OR LOWER(subject) = LOWER($3))
               AND ($4 = '' OR address = $4 AND ($1 = '' OR actor_id IS NULL OR actor_id = $1))
               AND ($5 = '' OR id < $5)
             ORDER BY id DESC LIMIT $6",
        );
        let query = query.bind(own.unwrap_or_default()).bind(filter.event.as_deref().unwrap_or_default());
        let query = query.bind(user).bind(address).bind(before).bind(batch_size as i64);
        let batch: Vec<Row> = query.fetch_all(db.reader()).await?;
        cursor = batch.get(batch_size - 1).map(|last| last.id.clone());
        rows.extend(batch.into_iter().filter(is_wanted));
    }

    let next_cursor = (rows.len() > PAGE_SIZE).then(|| rows[PAGE_SIZE - 1].id.clone());
    rows.truncate(PAGE_SIZE);
    Ok(fill!(AuditPage { items: rows.into_iter().map(|row| entry(row, own)).collect(), next_cursor }))
}

fn entry(row: Row, own: Option<&str>) -> AuditEntry {
    // Users must not learn the IP address of an admin who changed their account.
    let by_someone_else = own.zip(row.actor_id.as_deref()).is_some_and(|(me, actor)| me != actor);
    let Row { id, at, event, actor, subject, address, detail, .. } = row;
    fill!(AuditEntry { id, at, event, actor, subject, address: address.filter(|_| !by_someone_else), detail })
}
