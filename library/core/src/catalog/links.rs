//! A link's row in the database.

use picket_base::db::Row;
use sqlx::{AnyConnection, FromRow, any::AnyRow};

use crate::{
    db::sql::Sql,
    error::{Error, Result},
    model::link::{Link, no_such_link},
};

macro_rules! select_where {
    ($rest:literal) => {
        concat!(
            "SELECT id, token, created_at, terms, last_opened_at, uploads, uploaded_bytes FROM links WHERE ",
            $rest
        )
    };
}

impl Link {
    pub(crate) const BY_ID: &str = select_where!("id = $1");
    pub(crate) const BY_TOKEN: &str = select_where!("token = $1");

    pub(crate) fn select_where() -> Sql {
        Sql::new(select_where!(""))
    }

    pub(crate) async fn load(db: &mut AnyConnection, id: &str) -> Result<Self> {
        Self::select_where().then("id = ").bind(id).row(db).await?.ok_or_else(no_such_link)
    }

    pub(crate) async fn insert(&self, db: &mut AnyConnection) -> Result<()> {
        let texts =
            [&self.id, &self.token, &self.settings.maker.id, &self.settings_as_json()?].map(String::clone);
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

    pub(crate) async fn save_settings(&self, db: &mut AnyConnection) -> Result<()> {
        let sql = Sql::new("UPDATE links SET terms = ").bind(self.settings_as_json()?.as_str());
        sql.then(" WHERE id = ").bind(self.id.as_str()).execute(db).await.map(drop)
    }

    pub(crate) async fn count_upload(&self, db: &mut AnyConnection, bytes: u64) -> Result<()> {
        let sql = Sql::new("UPDATE links SET uploads = uploads + 1, uploaded_bytes = uploaded_bytes + ");
        sql.bind(bytes.cast_signed()).then(" WHERE id = ").bind(self.id.as_str()).execute(db).await.map(drop)
    }

    fn settings_as_json(&self) -> Result<String> {
        serde_json::to_string(&self.settings).map_err(Error::internal)
    }

    pub(crate) fn read(row: &Row) -> sqlx::Result<Self> {
        let settings = serde_json::from_str(&row.get::<String>("terms")?);
        Ok(Self {
            id: row.get("id")?,
            token: row.get("token")?,
            created_at: row.get("created_at")?,
            settings: settings.map_err(|cause| sqlx::Error::Decode(cause.into()))?,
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
