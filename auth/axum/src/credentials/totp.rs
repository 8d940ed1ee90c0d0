//! The TOTP second factor: time-based codes from an authenticator app (RFC 6238), and recovery codes.

use picket_auth_types::{
    auth::{Secret, User},
    fill,
    security::{RecoveryCodes, TotpEnrolment, TotpStatus},
};
use picket_base::{clock::SECOND, db::Db, qr, random};
use sqlx::{AnyConnection, AnyExecutor};
use totp_rs::{Builder, Totp};

use super::token::TokenHash;
use crate::error::{Error, Result};

/// A recovery code stands in for a lost authenticator. It has 125 random bits, so a plain hash protects it.
const RECOVERY_CODE_COUNT: usize = 10;

/// Manages users' authenticator apps and recovery codes.
pub struct SecondFactors<'a>(pub &'a Db);

impl SecondFactors<'_> {
    pub async fn status(&self, user_id: &str) -> Result<TotpStatus> {
        let enabled = self.is_enrolled(user_id).await?;
        Ok(fill!(TotpStatus { enabled, recovery_codes_left: count_recovery_codes(self.0, user_id).await? }))
    }

    pub async fn is_enrolled(&self, user_id: &str) -> Result<bool> {
        Ok(self.secret(user_id, true).await?.is_some())
    }

    /// Starts an enrolment. It replaces one that was never confirmed, but not one that is in use.
    pub async fn begin(&self, app_name: &str, user: &User) -> Result<TotpEnrolment> {
        // A colon would split the label in the URI.
        let label = Builder::new()
            .with_issuer(Some(app_name.replace(':', " ")))
            .with_account_name(user.username.replace(':', " "));
        let totp = label
            .with_secret(totp_rs::Secret::new_stack(random::bytes()))
            .build()
            .map_err(Error::internal)?;
        let (secret, uri) = (totp.secret().to_base32(), totp.to_url().map_err(Error::internal)?);
        let upsert = sqlx::query(
            "INSERT INTO auth_second_factors (user_id, secret, confirmed, last_step) VALUES ($1, $2, 0, 0)
             ON CONFLICT (user_id) DO UPDATE SET secret = excluded.secret WHERE auth_second_factors.confirmed = 0",
        );
        if upsert.bind(&user.id).bind(&secret).execute(self.0.writer()).await?.rows_affected() == 0 {
            return Err(Error::Conflict(
                "An authenticator app is set up already. Turn that off first".to_owned(),
            ));
        }
        let qr_code = qr::data_url(&uri).map_err(Error::internal)?;
        Ok(fill!(TotpEnrolment { secret: secret.into(), uri: uri.into(), qr_code: qr_code.into() }))
    }

    /// Turns the factor on, once a code shows that the app has the secret.
    pub async fn confirm(&self, user_id: &str, code: &Secret, now: i64) -> Result<RecoveryCodes> {
        let secret = self.secret(user_id, false).await?;
        let secret =
            secret.ok_or_else(|| Error::Conflict("No authenticator app is being set up".to_owned()))?;
        let mut transaction = self.0.begin().await?;
        if !use_code(&mut *transaction, user_id, &secret, code, now).await? {
            let detail =
                "That code is wrong. Type the one that the app shows now, and check the device's clock";
            return Err(Error::InvalidRequest(detail.to_owned()));
        }
        let codes = replace_recovery_codes(&mut transaction, user_id).await?;
        transaction.commit().await?;
        Ok(codes)
    }

    pub async fn renew_recovery_codes(&self, user_id: &str) -> Result<RecoveryCodes> {
        if !self.is_enrolled(user_id).await? {
            return Err(Error::Conflict("Set up an authenticator app first".to_owned()));
        }
        let mut transaction = self.0.begin().await?;
        let codes = replace_recovery_codes(&mut transaction, user_id).await?;
        transaction.commit().await?;
        Ok(codes)
    }

    /// Returns whether `code` is current and unused, and marks it as used.
    pub async fn use_code(&self, user_id: &str, code: &Secret, now: i64) -> Result<bool> {
        let Some(secret) = self.secret(user_id, true).await? else { return Ok(false) };
        use_code(self.0.writer(), user_id, &secret, code, now).await
    }

    pub async fn use_recovery_code(&self, user_id: &str, code: &Secret) -> Result<bool> {
        consume_recovery_code(self.0, user_id, code).await
    }

    /// Removes the authenticator app and its recovery codes, and returns whether the user had one.
    pub async fn remove(&self, user_id: &str) -> Result<bool> {
        let was_enrolled = self.is_enrolled(user_id).await?;
        sqlx::query("DELETE FROM auth_second_factors WHERE user_id = $1")
            .bind(user_id)
            .execute(self.0.writer())
            .await?;
        Ok(was_enrolled)
    }

    async fn secret(&self, user_id: &str, confirmed: bool) -> Result<Option<String>> {
        let query = sqlx::query_scalar(
            "SELECT secret FROM auth_second_factors WHERE user_id = $1 AND confirmed = $2",
        );
        Ok(query.bind(user_id).bind(i64::from(confirmed)).fetch_optional(self.0.reader()).await?)
    }
}

/// One statement checks that the code is new and marks it used, so two requests cannot share it.
async fn use_code(
    executor: impl AnyExecutor<'_>,
    user_id: &str,
    secret: &str,
    code: &Secret,
    now: i64,
) -> Result<bool> {
    let Some(step) = generator(secret)?.check(&code.expose().replace(' ', ""), (now / SECOND) as u64) else {
        return Ok(false);
    };
    let advance = sqlx::query(
        "UPDATE auth_second_factors SET confirmed = 1, last_step = $1 WHERE user_id = $2 AND secret = $3 AND last_step < $1",
    );
    Ok(advance.bind(step as i64).bind(user_id).bind(secret).execute(executor).await?.rows_affected() == 1)
}

/// Builds a generator that also accepts the previous and the next code, to allow for slow typing and wrong clocks.
fn generator(secret: &str) -> Result<Totp> {
    let secret = totp_rs::Secret::try_from_base32(secret).map_err(Error::internal)?;
    Builder::new().with_secret(secret).with_skew(1).build().map_err(Error::internal)
}

async fn replace_recovery_codes(connection: &mut AnyConnection, user_id: &str) -> Result<RecoveryCodes> {
    sqlx::query("DELETE FROM auth_recovery_codes WHERE user_id = $1")
        .bind(user_id)
        .execute(&mut *connection)
        .await?;
    let codes: Vec<Secret> = (0..RECOVERY_CODE_COUNT).map(|_| random::typeable(5).into()).collect();
    for code in &codes {
        let insert = sqlx::query("INSERT INTO auth_recovery_codes (user_id, code_hash) VALUES ($1, $2)");
        insert.bind(user_id).bind(hash_recovery_code(code).as_str()).execute(&mut *connection).await?;
    }
    Ok(fill!(RecoveryCodes { codes }))
}

async fn consume_recovery_code(db: &Db, user_id: &str, code: &Secret) -> Result<bool> {
    let delete = sqlx::query("DELETE FROM auth_recovery_codes WHERE user_id = $1 AND code_hash = $2");
    Ok(delete
        .bind(user_id)
        .bind(hash_recovery_code(code).as_str())
        .execute(db.writer())
        .await?
        .rows_affected()
        == 1)
}

async fn count_recovery_codes(db: &Db, user_id: &str) -> Result<u32> {
    let query = sqlx::query_scalar::<_, i64>("SELECT COUNT(*) FROM auth_recovery_codes WHERE user_id = $1");
    Ok(query.bind(user_id).fetch_one(db.reader()).await? as u32)
}

/// Letter case, dashes and spaces do not matter in something copied from paper.
fn hash_recovery_code(code: &Secret) -> TokenHash {
    TokenHash::of(&code.expose().to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_code_counts_within_one_step_of_its_own_and_not_after_a_later_one() {
        let (db, _folder) = crate::db::temporary().await;
        let (factors, user) = (
            SecondFactors(&db),
            picket_auth_types::fill!(User { id: "owner".into(), username: "a:b".into() }),
        );
        let app = generator(factors.begin("An: app", &user).await.unwrap().secret.expose()).unwrap();
        let code = |step: u64| Secret::from(app.generate(step * 30).to_string());
        factors.confirm("owner", &code(1), 30 * SECOND).await.unwrap();
        for (step, good) in [(98, false), (102, false), (99, true), (99, false), (101, true), (100, false)] {
            assert_eq!(
                factors.use_code("owner", &code(step), 100 * 30 * SECOND).await.unwrap(),
                good,
                "step {step}"
            );
        }
    }
}
