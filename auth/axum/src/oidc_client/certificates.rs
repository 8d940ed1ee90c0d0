//! The TLS certificates that are trusted for the OIDC provider: the system's, and those in `OIDC_CA_FILE`.

use std::sync::Arc;

use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, SignatureScheme,
    client::{
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
        verify_server_name,
    },
    pki_types::{CertificateDer, ServerName, UnixTime, pem::PemObject},
    server::ParsedCertificate,
};
use rustls_platform_verifier::Verifier;

#[derive(Clone, Debug, Default)]
pub struct ExtraCertificates(Vec<CertificateDer<'static>>);

impl ExtraCertificates {
    /// Reads a PEM file. Returns `None` unless it holds at least one certificate.
    pub fn read(path: &str) -> Option<Self> {
        let all: Vec<_> = CertificateDer::pem_file_iter(path).ok()?.collect::<Result<_, _>>().ok()?;
        (!all.is_empty()).then_some(Self(all))
    }

    /// Builds a TLS configuration that trusts these too. Returns `None` if there are none, and the default will do.
    pub fn tls(&self) -> Result<Option<ClientConfig>, Error> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let crypto = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
        let usual = Verifier::new_with_extra_roots(self.0.clone(), crypto.clone())?;
        let config = ClientConfig::builder_with_provider(crypto).with_safe_default_protocol_versions()?;
        let verifier = Arc::new(CaOrPinnedVerifier { usual, extra_certificates: self.clone() });
        Ok(Some(config.dangerous().with_custom_certificate_verifier(verifier).with_no_client_auth()))
    }
}

/// Also accepts a server certificate that is itself in the file. `openssl req -x509` marks a self-signed certificate as
/// a CA, and the usual verifier refuses a CA's certificate from a server.
#[derive(Debug)]
struct CaOrPinnedVerifier {
    usual: Verifier,
    extra_certificates: ExtraCertificates,
}

impl ServerCertVerifier for CaOrPinnedVerifier {
    fn verify_server_cert(
        &self,
        shown: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        match self.usual.verify_server_cert(shown, intermediates, name, ocsp, now) {
            // Its dates are checked before this, and have errors of their own.
            Err(Error::InvalidCertificate(CertificateError::Other(_) | CertificateError::UnknownIssuer))
                if self.extra_certificates.0.iter().any(|pinned| pinned[..] == shown[..]) =>
            {
                verify_server_name(&ParsedCertificate::try_from(shown)?, name)?;
                Ok(ServerCertVerified::assertion())
            }
            outcome => outcome,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
