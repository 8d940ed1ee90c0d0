//! The audit log, second factors, and other hardening of sign-in.

mod audit;
mod hardening;
mod manual;
mod totp;

use serde_json::{Value, json};

use crate::support::{Client, now_seconds};

pub const TOTP: &str = "/api/v1/account/totp";
pub const CONFIRM: &str = "/api/v1/account/totp/confirm";

/// An authenticator app that has scanned the QR code.
pub struct Authenticator {
    generator: totp_rs::Totp,
    enrolled_at: u64,
    pub recovery_codes: Vec<Value>,
}

impl Authenticator {
    pub async fn enrol(client: &Client) -> Self {
        let enrolment = client.post(TOTP, json!({})).await.ok();
        let generator = totp_rs::Totp::from_url(enrolment["uri"].as_str().unwrap()).unwrap();
        let mut app = Self { generator, enrolled_at: now_seconds() as u64, recovery_codes: Vec::new() };
        let confirmed = client.post(CONFIRM, json!({"otp": app.code(0)})).await.ok();
        app.recovery_codes = confirmed["codes"].as_array().unwrap().clone();
        app
    }

    /// Step 0 was used to enrol. The server takes step 1 early, so no test has to wait for it.
    pub fn code(&self, step: u64) -> String {
        self.generator.generate(self.enrolled_at + step * 30).to_string()
    }

    pub fn secret(&self) -> String {
        self.generator.secret().to_base32()
    }
}
