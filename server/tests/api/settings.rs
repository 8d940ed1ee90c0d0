//! Reading and checking settings: `picket init`, `picket check` and start-up.

use std::{fs, os::unix::fs::PermissionsExt};

use crate::support::{API_TOKEN, JWT_SECRET, PASSWORD, Setup};

/// What `picket check` says of one setting: where it came from, and its value.
fn row(report: &str, name: &str) -> String {
    let line = report.lines().find(|line| line.starts_with(&format!("{name} "))).unwrap_or_default();
    line.split_whitespace().skip(1).collect::<Vec<_>>().join(" ")
}

#[test]
fn init_writes_a_private_file_without_the_password_and_never_overwrites() {
    let setup = Setup::bare();
    let printed = setup.run(&["init", "--username", "it's \"me\""]).ok();
    let path = setup.path("data/config.toml");
    let written = fs::read_to_string(&path).unwrap();
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
    assert!(!written.contains(printed.lines().find_map(|line| line.strip_prefix("Password: ")).unwrap()));
    assert_eq!(row(&setup.run(&["check"]).ok(), "OWNER_USERNAME"), "config file it's \"me\"");

    assert!(setup.run(&["init"]).failed().contains("exists already"));
    assert_eq!(setup.run(&["init", "--if-needed"]).ok(), "");
    assert_eq!(fs::read_to_string(&path).unwrap(), written);
}

#[test]
fn init_is_not_needed_when_the_environment_sets_up_a_mode() {
    for setup in [Setup::owner(), Setup::bare().env("AUTH_MODE", "access-key")] {
        setup.run(&["init", "--if-needed"]).ok();
        assert!(!setup.path("data/config.toml").exists());
    }
}

#[tokio::test]
async fn one_refusal_names_every_setting_at_fault() {
    let refusal = Setup::bare()
        .env("PORT", "http")
        .env("PUBLIC_READ", "maybe")
        .env("PUBLIC_URL", "pics")
        .refusal()
        .await;
    for words in [
        "JWT_SECRET_KEY",
        "OWNER_USERNAME",
        "OWNER_PASSWORD",
        "picket init",
        "PORT",
        "PUBLIC_READ",
        "PUBLIC_URL",
    ] {
        assert!(refusal.contains(words), "no {words} in: {refusal}");
    }
    assert!(Setup::owner().env("JWT_SECRET_KEY", &JWT_SECRET[..31]).refusal().await.contains("32 bytes"));
    assert!(Setup::owner().env("JWT_SECRET_KEY_FILE", "a").refusal().await.contains("both set"));
    assert!(Setup::owner().run(&["check", "--config", "nowhere.toml"]).failed().contains("nowhere.toml"));
}

#[test]
fn a_flag_beats_the_environment_which_beats_the_file_and_check_hides_secrets() {
    let setup = Setup::owner().without("PORT");
    let port = |setup: &Setup, flags: &[&str]| row(&setup.run(&[&["check"], flags].concat()).ok(), "PORT");
    assert_eq!(port(&setup, &[]), "default 8321");
    let setup = setup.file("data/config.toml", "[server]\nport = 1");
    assert_eq!(port(&setup.clone().env("PORT", ""), &[]), "config file 1");
    let setup = setup.env("PORT", 2);
    assert_eq!(port(&setup, &[]), "environment 2");
    assert_eq!(port(&setup, &["--port", "3"]), "flag 3");

    let report = setup.run(&["check"]).ok();
    assert_eq!(row(&report, "JWT_SECRET_KEY"), "environment [hidden]");
    assert!(report.contains("Database: ok") && !report.contains(PASSWORD) && !report.contains(JWT_SECRET));
}

#[tokio::test]
async fn a_password_in_the_environment_beats_the_hash_that_init_wrote() {
    let setup = Setup::bare();
    setup.run(&["init"]).ok();
    setup.env("OWNER_PASSWORD", PASSWORD).start().await.owner().await;
}

#[test]
fn a_file_saved_by_notepad_reads_like_a_clean_one() {
    let clean =
        "# Größe\n[owner]\nusername = \"Zoë\"\n[server]\ntrusted_proxies = [\"10.0.0.0/8\", \"::1\"]\n";
    let notepad = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let little_endian: Vec<u8> = notepad.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big_endian: Vec<u8> = notepad.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let check = |bytes: &[u8]| {
        Setup::owner()
            .on_local_backend()
            .without("OWNER_USERNAME")
            .file("data/config.toml", bytes)
            .run(&["check"])
    };

    let expected = check(clean.as_bytes()).ok();
    assert_eq!(row(&expected, "OWNER_USERNAME"), "config file Zoë");
    for bytes in [notepad.as_bytes(), &little_endian, &big_endian] {
        assert_eq!(check(bytes).ok(), expected);
    }
    assert!(check(b"[owner]\nusername = \"Zo\xeb\"").failed().contains("Save it as UTF-8"));
}

#[test]
fn a_faulty_file_is_explained_without_being_quoted() {
    for (file, hint) in [
        ("[server]\nprot = 1", "Did you mean server.port?"),
        ("port = 1", "Did you mean server.port?"),
        ("JWT_SECRET_KEY = 'do not show this'", "Did you mean jwt.secret_key?"),
        ("[owner]\n\npassword = \"do not show this\\q\"", "line 3"),
        ("[auth]\nmin_password_length = 1.5", "whole number"),
        ("[server]\nport = 2026-12-20", "or a number"),
    ] {
        let report = Setup::owner().file("data/config.toml", file).run(&["check"]).failed();
        assert!(report.contains(hint) && !report.contains("do not show this"), "{report}");
    }
}

#[test]
fn a_number_may_be_written_with_a_point() {
    let setup =
        Setup::owner().file("data/config.toml", "[server]\nshutdown_timeout = 30.0\nbody_timeout = 2.5");
    setup.clone().env("JWT_EXPIRY_SECONDS", "60.00").run(&["check"]).ok();
    for (name, faulty) in
        [("JWT_EXPIRY_SECONDS", "60.5"), ("HEADER_TIMEOUT", "nan"), ("HEADER_TIMEOUT", "0.5")]
    {
        assert!(
            setup.clone().env(name, faulty).run(&["check"]).failed().contains(&format!("not \"{faulty}\""))
        );
    }
}

#[test]
fn the_mode_is_inferred_from_the_settings_that_are_present() {
    let mode = |setup: Setup| row(&setup.run(&["check"]).ok(), "AUTH_MODE");
    let with_token = || Setup::bare().env("API_BEARER_TOKEN", API_TOKEN);
    assert_eq!(mode(with_token()), "default token");
    assert_eq!(mode(with_token().env("BASIC_AUTH_TOKEN", PASSWORD)), "default basic");
    assert_eq!(mode(with_token().env("SD_BOOTSTRAP_PASSWORD", PASSWORD)), "default access-key");
    assert_eq!(mode(Setup::owner().env("API_BEARER_TOKEN", API_TOKEN)), "default owner");

    let several = Setup::owner().env("BASIC_AUTH_TOKEN", PASSWORD);
    assert!(several.run(&["check"]).failed().contains("owner (JWT_SECRET_KEY), basic (BASIC_AUTH_TOKEN)"));
    let chosen = several.clone().env("AUTH_MODE", "basic").run(&["check"]).ok();
    assert!(chosen.contains("warning: OWNER_PASSWORD is ignored"), "{chosen}");
    assert!(
        several.env("AUTH_MODE", "owner,basic").run(&["check"]).failed().contains("AUTH_MODE must be one of")
    );
}
