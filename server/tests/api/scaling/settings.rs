//! Database and storage settings with which Picket refuses to start.

use super::with_token;
use crate::{
    library::calls::stored_files,
    support::{API_TOKEN, PostgresServer, psql},
};

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
async fn a_wrong_setting_is_named_and_no_password_shown() {
    let setup = with_token().on_shared_backend();
    for (name, value, cause) in [
        ("DATABASE_URL", "mysql://picket:hunter2@127.0.0.1/picket", "DATABASE_URL must be"),
        ("DATABASE_URL", "postgres://127.0.0.1:1/hunter2@127.0.0.1/picket", "percent-encoded"),
        ("DATABASE_URL", "postgres://picket:hunter2@127.0.0.1:1/picket", "Connection refused"),
        ("STORAGE_URL", "https://bucket", "STORAGE_URL must be"),
        ("STORAGE_URL", "s3://no-such-bucket", "NoSuchBucket"),
        ("AWS_ACCESS_KEY_ID", "", "AWS_ACCESS_KEY_ID is not set"),
        ("AWS_SECRET_ACCESS_KEY", "hunter2", "SignatureDoesNotMatch"),
        ("AWS_ENDPOINT_URL", "ftp://127.0.0.1", "AWS_ENDPOINT_URL must be"),
    ] {
        let wrong = setup.clone().env(name, value);
        for said in [wrong.refusal().await, wrong.run(&["check"]).failed()] {
            assert!(said.contains(cause) && !said.contains("hunter2"), "{name}={value}: {said}");
        }
    }
    let said = setup.run(&["check"]).ok();
    assert!(said.contains("Database: ok") && said.contains("Bucket: ok"), "{said}");
}

#[test]
#[cfg_attr(feature = "quick-tests", ignore = "needs PostgreSQL and an S3 server")]
fn postgres_must_be_in_utf_8_and_have_the_certificate_that_is_asked_for() {
    let mut postgres = PostgresServer::start();
    let (url, certificate) = (postgres.create_database(), postgres.offer_tls());
    let check = |rest: &str| {
        with_token().on_local_backend().env("DATABASE_URL", [&url, rest].concat()).run(&["check"])
    };
    check(&format!("?sslmode=verify-full&sslrootcert={}", certificate.display())).ok();
    let said = check("?sslmode=verify-full").failed();
    assert!(said.contains("certificate"), "{said}");

    psql(&url, "CREATE DATABASE test0_latin ENCODING 'LATIN1' TEMPLATE template0");
    let said = check("_latin").failed();
    assert!(said.contains("its encoding is LATIN1"), "{said}");
}

#[tokio::test]
async fn data_from_a_newer_picket_is_refused_untouched() {
    let server = with_token().start().await;
    let client = server.bearer(API_TOKEN);
    client.delete_image(&client.add("long in the trash", "").await).await.expect(204);
    let setup = server.setup.clone();
    drop(server);
    // A Picket that started would purge the image.
    let from_the_future = "UPDATE images SET deleted_at = 1;
        INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
        VALUES (9999, 'later', TRUE, '', 0)";
    setup.execute(from_the_future).await;
    let before = (setup.database_text(), stored_files(&setup));

    assert!(setup.refusal().await.contains("newer Picket (schema 9999)"));
    for command in [&["verify"][..], &["backup", "all.zip"], &["check"]] {
        assert!(setup.run(command).failed().contains("newer Picket"));
    }
    assert!((setup.database_text(), stored_files(&setup)) == before);
}
