//! The audit log: who did what, when, and from where. It holds no secret.

pub mod reading;

use std::{
    net::IpAddr,
    sync::atomic::{AtomicU16, Ordering},
    time::Duration,
};

use picket_auth_types::{auth::User, security::AuditEvent};
use picket_base::{
    clock::{DAY, now_ms},
    db::Db,
    random,
};

use crate::{error::Result, request::client::client_network};

const PRUNE_EVERY: Duration = Duration::from_secs(600);

/// The detail of an entry for someone who signed out everywhere else.
pub const OTHER_DEVICES: &str = "All other devices";

/// A user who is named in an entry, as its actor or its subject.
#[derive(Clone, Debug)]
pub struct AuditUser {
    pub id: String,
    pub name: String,
}

impl From<&User> for AuditUser {
    fn from(user: &User) -> Self {
        Self { id: user.id.clone(), name: user.username.clone() }
    }
}

/// Writes entries for one actor.
#[derive(Clone)]
pub struct Auditor {
    db: Db,
    actor: Option<AuditUser>,
    address: Option<IpAddr>,
}

impl Auditor {
    pub(super) fn new(db: &Db, actor: Option<&User>, address: IpAddr) -> Self {
        Self { db: db.clone(), actor: actor.map(AuditUser::from), address: Some(address) }
    }

    /// Creates an auditor for a command, which has no actor and no address.
    pub fn for_command_line(db: &Db) -> Self {
        Self { db: db.clone(), actor: None, address: None }
    }

    pub async fn record(&self, event: AuditEvent, detail: &str) {
        self.write(event.name(), None, detail).await;
    }

    /// Records an event about a user's account. That user sees it in their own log.
    pub async fn record_about(&self, subject: impl Into<AuditUser>, event: AuditEvent, detail: &str) {
        self.write(event.name(), Some(subject.into()), detail).await;
    }

    /// Writes an entry, and retries in the background until the database takes it. The event has already happened, so a
    /// failure is not reported to the caller.
    pub(super) async fn write(&self, event: &str, subject: Option<AuditUser>, detail: &str) {
        let (at, Self { db, actor, address }) = (now_ms(), self.clone());
        let (event, detail) = (event.to_owned(), detail.to_owned());
        let entry = Entry { id: entry_id(at), at, event, actor, subject, address, detail };
        // If the entry is never written, this description keeps it in the server's log.
        let description = format!("the audit log's {entry:?}");
        if self.address.is_some() {
            let insert = move || async move { entry.insert(&db).await };
            self.db.write_in_background(description, insert).wait_briefly().await;
        } else if let Err(cause) = entry.insert(&db).await {
            // A command ends too soon to try again.
            tracing::error!(write = description, %cause, "a write failed");
        }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    id: String,
    at: i64,
    event: String,
    actor: Option<AuditUser>,
    subject: Option<AuditUser>,
    address: Option<IpAddr>,
    detail: String,
}

impl Entry {
    /// Inserts the entry unless it is there, since an attempt that seemed to fail may have been committed.
    async fn insert(self, db: &Db) -> sqlx::Result<()> {
        let mut insert = sqlx::query(
            "INSERT INTO auth_audit_log (id, at, event, actor_id, actor, subject_id, subject, address, detail)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT DO NOTHING",
        );
        insert = insert.bind(self.id).bind(self.at).bind(self.event);
        for party in [self.actor, self.subject] {
            let (id, name) = party.map(|party| (party.id, party.name)).unzip();
            insert = insert.bind(id).bind(name);
        }
        // PostgreSQL would refuse a NUL at every attempt.
        let insert =
            insert.bind(self.address.map(|address| address.to_string())).bind(self.detail.replace('\0', ""));
        insert.execute(db.writer()).await.map(drop)
    }
}

/// Makes an id that sorts by time, and is unique across replicas.
fn entry_id(now: i64) -> String {
    static WITHIN_THE_MILLISECOND: AtomicU16 = AtomicU16::new(0);
    let count = WITHIN_THE_MILLISECOND.fetch_add(1, Ordering::Relaxed);
    format!("{now:012x}{count:04x}{}", hex::encode(random::bytes::<4>()))
}

#[derive(Clone, Copy)]
pub struct Retention {
    pub days: u32,
    pub entries: u32,
}

impl Retention {
    pub(super) async fn enforce(self, db: Db) {
        loop {
            tokio::time::sleep(PRUNE_EVERY).await;
            if let Err(cause) = self.prune(&db, now_ms()).await {
                tracing::warn!(%cause, "could not prune the audit log");
            }
        }
    }

    /// Deletes entries beyond the age and size limits. Failed sign-ins have a separate size limit, because anyone can
    /// cause them and they must not push out the rest.
    pub(super) async fn prune(self, db: &Db, now: i64) -> Result<()> {
        let by_age =
            sqlx::query("DELETE FROM auth_audit_log WHERE at < $1").bind(now - i64::from(self.days) * DAY);
        by_age.execute(db.writer()).await?;
        for by_size in [
            "DELETE FROM auth_audit_log WHERE event = $1
             AND id <= (SELECT id FROM auth_audit_log WHERE event = $1 ORDER BY id DESC LIMIT 1 OFFSET $2)",
            "DELETE FROM auth_audit_log WHERE event <> $1
             AND id <= (SELECT id FROM auth_audit_log WHERE event <> $1 ORDER BY id DESC LIMIT 1 OFFSET $2)",
        ] {
            let by_size =
                sqlx::query(by_size).bind(AuditEvent::SignInFailed.name()).bind(i64::from(self.entries));
            by_size.execute(db.writer()).await?;
        }
        Ok(())
    }
}

/// Whether this user has signed in from this address or its IPv6 network, as far back as the log reaches.
pub(super) async fn has_signed_in_from(db: &Db, user_id: &str, address: IpAddr) -> Result<bool> {
    let query =
        sqlx::query_scalar("SELECT DISTINCT address FROM auth_audit_log WHERE actor_id = $1 AND event = $2");
    let known: Vec<String> =
        query.bind(user_id).bind(AuditEvent::SignedIn.name()).fetch_all(db.reader()).await?;
    Ok(known
        .iter()
        .filter_map(|known| known.parse().ok())
        .any(|known| client_network(known) == client_network(address)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn entries_go_when_they_are_too_old() {
        let (db, _folder) = crate::db::temporary().await;
        Auditor::for_command_line(&db).record(AuditEvent::RoleChanged, "").await;
        for (days_later, expected) in [(29, 1), (31, 0)] {
            Retention { days: 30, entries: 10 }.prune(&db, now_ms() + days_later * DAY).await.unwrap();
            assert_eq!(
                sqlx::query("SELECT id FROM auth_audit_log").fetch_all(db.reader()).await.unwrap().len(),
                expected
            );
        }
    }
}
