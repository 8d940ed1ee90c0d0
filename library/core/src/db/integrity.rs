//! Looks for damage that ordinary reads would meet only by chance, or would answer wrongly.

use picket_base::db::Db;
use sqlx::{AnyConnection, AssertSqlSafe, Executor};

use crate::error::Result;

/// Each index of ours, with a statement that counts its table's rows in the index's own order.
const POSTGRES_INDEXES: &str = "
    SELECT indexrelid::regclass::text,
           format('SELECT COUNT(*) FROM (SELECT 1 FROM %s WHERE %s ORDER BY %s) AS listed',
                  indrelid::regclass,
                  COALESCE(pg_get_expr(indpred, indrelid), 'TRUE'),
                  (SELECT string_agg(pg_get_indexdef(indexrelid, n, true), ', ' ORDER BY n)
                   FROM generate_series(1, indnkeyatts) AS n))
    FROM pg_index JOIN pg_class ON pg_class.oid = indrelid
    WHERE relnamespace = current_schema()::regnamespace ORDER BY 1";

const BY_TABLE: &str = "SET LOCAL enable_indexscan = off; SET LOCAL enable_indexonlyscan = off; SET LOCAL enable_bitmapscan = off";
const BY_INDEX: &str = "SET LOCAL enable_seqscan = off; SET LOCAL enable_sort = off";

/// A line for each fault. It reads every page, and holds up no writer.
pub async fn find_damage(db: &Db) -> Result<Vec<String>> {
    let mut snapshot = db.snapshot().await?;
    if db.is_postgres() { in_postgres(&mut snapshot).await } else { Ok(in_sqlite(&mut snapshot).await) }
}

async fn in_sqlite(db: &mut AnyConnection) -> Vec<String> {
    let checks = "SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check <> 'ok'
                  UNION ALL SELECT DISTINCT \"table\" || ' names rows that ' || parent || ' lacks'
                  FROM pragma_foreign_key_check";
    sqlx::query_scalar(checks).fetch_all(db).await.unwrap_or_else(|cause| vec![cause.to_string()])
}

/// Its own checker is an extension that only a superuser can add. So each index is read, and must agree with its table.
async fn in_postgres(db: &mut AnyConnection) -> Result<Vec<String>> {
    let indexes: Vec<(String, String)> = sqlx::query_as(POSTGRES_INDEXES).fetch_all(&mut *db).await?;
    let mut faults = Vec::new();
    for (name, statement) in indexes {
        match (count(db, BY_TABLE, &statement).await?, count(db, BY_INDEX, &statement).await?) {
            (Ok(rows), Ok(listed)) if rows == listed => {}
            (Ok(rows), Ok(listed)) => faults.push(format!("the index {name} lists {listed} of {rows} rows")),
            (Err(cause), _) | (_, Err(cause)) => faults.push(format!("reading {name}: {cause}")),
        }
    }
    Ok(faults)
}

/// The inner error is the statement's own.
async fn count(db: &mut AnyConnection, how: &'static str, statement: &str) -> Result<sqlx::Result<i64>> {
    db.execute("SAVEPOINT counting").await?;
    db.execute(how).await?;
    // A prepared statement keeps its first plan, so the two ways must differ in their text.
    let counted =
        sqlx::query_scalar(AssertSqlSafe(format!("{statement} -- {how}"))).fetch_one(&mut *db).await;
    db.execute("ROLLBACK TO counting").await?;
    Ok(counted)
}
