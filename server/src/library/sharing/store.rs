//! Finding links, and ending them.

use picket_base::clock::{MINUTE, now_ms};

use crate::{
    error::Result,
    library::{
        Library,
        link::{Link, is_id, is_token, no_such_link},
        sql::Sql,
    },
};

impl Library {
    /// Asked at each request, so that a change holds at once on every server.
    pub async fn open_link(&self, token: &str) -> Result<Link> {
        let link = self.look_up_link(Link::BY_TOKEN, is_token(token).then_some(token)).await?;
        link.filter(Link::is_open).ok_or_else(no_such_link)
    }

    pub async fn link(&self, id: &str) -> Result<Link> {
        self.look_up_link(Link::BY_ID, is_id(id).then_some(id)).await?.ok_or_else(no_such_link)
    }

    /// Everyone's, newest first.
    pub async fn links(&self) -> Result<Vec<Link>> {
        Link::select_where().then("TRUE ORDER BY created_at DESC, id").rows(&mut *self.reader().await?).await
    }

    pub async fn revoke_link(&self, link: &Link) -> Result<()> {
        let mut change = self.begin_deletion().await?;
        // The index need not hear of it, since no later link has that id.
        Sql::new("DELETE FROM links WHERE id = ").bind(link.id.as_str()).execute(&mut change).await?;
        Ok(change.commit().await?)
    }

    /// In the background, and to the minute, so that guests seldom cause a write and never wait for one.
    pub fn note_opening(&self, link: &Link) {
        let (db, id, now) = (self.db.clone(), link.id.clone(), now_ms());
        if link.last_opened_at.is_some_and(|time| time > now - MINUTE) {
            return;
        }
        self.db.write_in_background(format!("the opening of the link {id}"), move || async move {
            let update = sqlx::query("UPDATE links SET last_opened_at = $1 WHERE id = $2");
            update.bind(now).bind(id).execute(db.writer()).await.map(drop)
        });
    }

    async fn look_up_link(&self, sql: &'static str, key: Option<&str>) -> Result<Option<Link>> {
        let Some(key) = key else { return Ok(None) };
        Ok(self.db.look_up_often(sql, vec![key.into()], Link::read).await?.pop())
    }
}
