//! Links in the database.

use picket_base::clock::{MINUTE, now_ms};
use sqlx::{AnyConnection, FromRow, any::AnyRow};

use super::{Link, is_id, is_token, no_such_link};
use crate::{
    db::Row,
    error::{Error, Result},
    library::{Library, sql::Sql},
};

impl Link {
    pub(super) fn select_where() -> Sql {
        Sql::new(
            "SELECT id, token, created_at, terms, last_opened_at, uploads, uploaded_bytes FROM links WHERE ",
        )
    }

    pub(super) async fn load(db: &mut AnyConnection, id: &str) -> Result<Self> {
        Self::select_where().then("id = ").bind(id).row(db).await?.ok_or_else(no_such_link)
    }

    pub(super) async fn insert(&self, db: &mut AnyConnection) -> Result<()> {
        let texts = [&self.id, &self.token, &self.terms.maker.id, &self.terms_as_json()?].map(String::clone);
        let numbers = [self.created_at, self.uploads.cast_signed(), self.uploaded_bytes.cast_signed()];
        Sql::new("INSERT INTO links (id, token, maker_id, terms, created_at, uploads, uploaded_bytes, ")
            .then("last_opened_at) VALUES (")
            .joined(&texts, ", ", |sql, text| sql.bind(text.as_str()))
            .then(", ")
            .joined(numbers, ", ", Sql::bind)
            .then(", ")
            .nullable(self.last_opened_at)
            .then(")")
            .execute(db)
            .await
            .map(drop)
    }

    pub(super) async fn save_terms(&self, db: &mut AnyConnection) -> Result<()> {
        let sql = Sql::new("UPDATE links SET terms = ").bind(self.terms_as_json()?.as_str());
        sql.then(" WHERE id = ").bind(self.id.as_str()).execute(db).await.map(drop)
    }

    fn terms_as_json(&self) -> Result<String> {
        serde_json::to_string(&self.terms).map_err(Error::internal)
    }

    fn read(row: &Row) -> sqlx::Result<Self> {
        let terms = serde_json::from_str(&row.get::<String>("terms")?);
        Ok(Self {
            id: row.get("id")?,
            token: row.get("token")?,
            created_at: row.get("created_at")?,
            terms: terms.map_err(|cause| sqlx::Error::Decode(cause.into()))?,
            last_opened_at: row.get("last_opened_at")?,
            uploads: row.get::<i64>("uploads")?.cast_unsigned(),
            uploaded_bytes: row.get::<i64>("uploaded_bytes")?.cast_unsigned(),
        })
    }
}

impl FromRow<'_, AnyRow> for Link {
    fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        Self::read(&Row::Pooled(row))
    }
}

impl Library {
    /// Read afresh for each request, so that a change holds at once on every server.
    pub async fn open_link(&self, token: &str) -> Result<Link> {
        let by_token = is_token(token).then(|| Link::select_where().then("token = ").bind(token));
        self.look_up_link(by_token).await?.filter(Link::is_open).ok_or_else(no_such_link)
    }

    pub async fn link(&self, id: &str) -> Result<Link> {
        let by_id = is_id(id).then(|| Link::select_where().then("id = ").bind(id));
        self.look_up_link(by_id).await?.ok_or_else(no_such_link)
    }

    /// Everyone's, newest first.
    pub async fn links(&self) -> Result<Vec<Link>> {
        Link::select_where().then("TRUE ORDER BY created_at DESC, id").rows(&mut *self.reader().await?).await
    }

    pub async fn revoke_link(&self, link: &Link) -> Result<()> {
        let mut change = self.begin_change().await?;
        // The index need not hear of it, since no later link has that id.
        Sql::new("DELETE FROM links WHERE id = ").bind(link.id.as_str()).execute(&mut change).await?;
        Ok(change.commit().await?)
    }

    /// To the minute, so that guests seldom cause a write.
    pub async fn note_opening(&self, link: &Link) -> Result<()> {
        if link.last_opened_at.is_some_and(|time| time > now_ms() - MINUTE) {
            return Ok(());
        }
        let sql = Sql::new("UPDATE links SET last_opened_at = ").bind(now_ms());
        sql.then(" WHERE id = ")
            .bind(link.id.as_str())
            .execute(&mut *self.db.writer().acquire().await?)
            .await
            .map(drop)
    }

    async fn look_up_link(&self, by_key: Option<Sql>) -> Result<Option<Link>> {
        let Some((sql, values)) = by_key.map(Sql::into_parts) else { return Ok(None) };
        Ok(self.db.look_up(&sql, values, Link::read).await?.pop())
    }
}
