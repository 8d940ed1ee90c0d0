//! The two WebAuthn ceremonies, on `webauthn-rs`: adding a passkey, and signing in with one.

use picket_auth_types::{
    auth::{Secret, User},
    fill,
    security::{PasskeyAnswer, PasskeyChallenge},
};
use picket_base::{
    clock::{MINUTE, now_ms},
    db::Db,
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::json;
use sha2::{Digest, Sha256};
use url::Url;
use webauthn_rs::prelude::*;

use crate::{
    credentials::{
        jwt::{self, Claims, Hs256},
        revocations,
        token::new_token,
    },
    db::Values,
    error::{Error, Result},
    site::Site,
    users::{StoredPasskey, UserStore},
};

const LIFETIME: i64 = 5 * MINUTE;

/// Builds the WebAuthn relying party for this address. A passkey belongs to a host name, and browsers offer passkeys
/// only over https and on localhost.
pub fn relying_party(app_name: &str, site: &Site, host: &str) -> Result<Webauthn> {
    let unavailable = |why: &str| Error::Conflict(format!("Passkeys do not work at this address: {why}"));
    let origin = Url::parse(&site.origin().unwrap_or_else(|| format!("http://{host}")));
    let origin = origin.map_err(|_| unavailable("it has no host name"))?;
    let name = origin.domain().ok_or_else(|| {
        unavailable(
            "they need a host name, not an IP address. Use localhost, or a name with https in PUBLIC_URL",
        )
    })?;
    if origin.scheme() != "https" && name != "localhost" {
        return Err(unavailable(&format!(
            "they need https. Serve {app_name} over https, and set PUBLIC_URL"
        )));
    }
    WebauthnBuilder::new(name, &origin)
        .and_then(|party| party.rp_name(app_name).build())
        .map_err(Error::internal)
}

/// Starts and finishes ceremonies. Every view of the login page asks for a challenge, so the state between the two
/// steps is signed and sent to the browser. The database records it only when it is used.
pub struct Ceremonies {
    db: Db,
    adding: Hs256<Adding>,
    signing_in: Hs256<SigningIn>,
}

#[derive(Serialize, Deserialize)]
struct Adding {
    user_id: String,
    state: PasskeyRegistration,
}

#[derive(Serialize, Deserialize)]
struct SigningIn {
    state: DiscoverableAuthentication,
}

impl Ceremonies {
    pub async fn new(db: Db) -> Result<Self> {
        let key = Secret::from(db.value_or_insert("passkey_state_key", new_token().expose()).await?);
        Ok(Self {
            db,
            adding: Hs256::new(&key, "add-passkey")?,
            signing_in: Hs256::new(&key, "use-passkey")?,
        })
    }

    pub fn begin_adding(
        &self,
        party: &Webauthn,
        user: &User,
        known: &[StoredPasskey],
    ) -> Result<PasskeyChallenge> {
        let known = known.iter().map(|passkey| passkey.key.cred_id().clone()).collect();
        let begun = party.start_passkey_registration(
            user_handle(&user.id),
            &user.username,
            &user.username,
            Some(known),
        );
        let (options, state) = begun.map_err(Error::internal)?;
        let mut options = json!(options.public_key);
        // The library leaves this open, but a sign-in without a user name needs the device to remember the key.
        options["authenticatorSelection"]["residentKey"] = json!("required");
        options["authenticatorSelection"]["requireResidentKey"] = json!(true);
        Ok(fill!(PasskeyChallenge {
            options: options.to_string(),
            state: seal(&self.adding, Adding { user_id: user.id.clone(), state })?,
        }))
    }

    pub async fn finish_adding(
        &self,
        party: &Webauthn,
        user: &User,
        answer: &PasskeyAnswer,
    ) -> Result<Passkey> {
        let refused =
            |why: &str| Error::InvalidRequest(format!("The passkey was not accepted: {why}. Try again"));
        let begun = open(&self.adding, &answer.state).filter(|begun| begun.user_id == user.id);
        let Adding { state, .. } = begun.ok_or_else(|| refused("it took too long"))?;
        let credential =
            serde_json::from_str(&answer.credential).map_err(|_| refused("it cannot be read"))?;
        let key = party
            .finish_passkey_registration(&credential, &state)
            .map_err(|cause| refused(&cause.to_string()))?;
        if self.consume(&answer.state).await? {
            Ok(key)
        } else {
            Err(refused("the challenge was used before"))
        }
    }

    pub fn begin_sign_in(&self, party: &Webauthn) -> Result<PasskeyChallenge> {
        let (options, state) = party.start_discoverable_authentication().map_err(Error::internal)?;
        Ok(fill!(PasskeyChallenge {
            options: json!(options.public_key).to_string(),
            state: seal(&self.signing_in, SigningIn { state })?,
        }))
    }

    /// Verifies the answer, and returns the id of the user who owns the passkey.
    pub async fn finish_sign_in(
        &self,
        party: &Webauthn,
        user_store: &UserStore,
        answer: &PasskeyAnswer,
    ) -> Result<String> {
        let SigningIn { state } =
            open(&self.signing_in, &answer.state).ok_or_else(|| refuse("the challenge is too old"))?;
        let credential: PublicKeyCredential = serde_json::from_str(&answer.credential).map_err(refuse)?;
        let (handle, id) = party.identify_discoverable_authentication(&credential).map_err(refuse)?;
        let passkey =
            user_store.find_passkey(id).await?.filter(|passkey| user_handle(&passkey.user_id) == handle);
        let mut passkey = passkey.ok_or_else(|| refuse("nobody here has it"))?;

        let key = as_eligible_as(&credential, &passkey.key)?;
        let verified = party.finish_discoverable_authentication_v2(&credential, state, &key);
        passkey.key.update_credential(&verified.map_err(refuse)?);
        if !self.consume(&answer.state).await? {
            return Err(refuse("the challenge was used before"));
        }
        user_store.note_passkey_use(&passkey).await?;
        Ok(passkey.user_id)
    }

    async fn consume(&self, state: &Secret) -> Result<bool> {
        revocations::consume(&self.db, &jwt::fingerprint(state.expose()), now_ms() + LIFETIME).await
    }
}

fn refuse(cause: impl ToString) -> Error {
    tracing::warn!(cause = ?cause.to_string(), "a passkey was refused. It must be used at the address in PUBLIC_URL");
    Error::InvalidCredentials
}

/// Copies the answer's "backup eligible" flag into the stored key. Password managers change that flag, which the
/// library takes for a forgery. Nothing here depends on it, and the signature still covers it.
fn as_eligible_as(answer: &PublicKeyCredential, key: &Passkey) -> Result<Passkey> {
    const FLAGS_AT: usize = 32;
    const BACKUP_ELIGIBLE: u8 = 0b1000;
    let flags = answer.response.authenticator_data.get(FLAGS_AT).copied().unwrap_or_default();
    let mut key = json!(key);
    key["cred"]["backup_eligible"] = json!(flags & BACKUP_ELIGIBLE != 0);
    serde_json::from_value(key).map_err(Error::internal)
}

/// WebAuthn wants a UUID that says nothing of the person.
fn user_handle(user_id: &str) -> Uuid {
    let digest = Sha256::digest(user_id);
    Uuid::from_bytes(std::array::from_fn(|index| digest[index]))
}

fn seal<T: Serialize + DeserializeOwned>(keys: &Hs256<T>, more: T) -> Result<Secret> {
    let now = now_ms();
    keys.sign(&Claims { issued_at: now, expires_at: now + LIFETIME, more })
}

fn open<T: Serialize + DeserializeOwned>(keys: &Hs256<T>, sealed: &Secret) -> Option<T> {
    Some(keys.verify(sealed.expose(), now_ms())?.more)
}
