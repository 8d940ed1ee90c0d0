//! Configures and runs the real `picket` binary.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::Write,
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::{Arc, Mutex},
    time::Duration,
};

use serde_json::json;
use tempfile::TempDir;

use super::{
    client::{Client, Secrets},
    s3::S3Server,
};

pub const PASSWORD: &str = "correct horse battery";
pub const JWT_SECRET: &str = "a signing secret of thirty-two bytes or more";
pub const API_TOKEN: &str = "an-api-token-of-thirty-two-characters-or-more";

/// A fresh folder and an environment. Clones share the folder.
#[derive(Clone)]
pub struct Setup {
    folder: Arc<TempDir>,
    env: BTreeMap<String, String>,
    pub(super) shared: Option<Arc<SharedBackend>>,
    launcher: &'static [&'static str],
    secrets: Secrets,
}

/// A database and a bucket that no other test uses.
pub struct SharedBackend {
    pub(super) database_url: String,
    pub(super) s3: Mutex<S3Server>,
}

pub struct CommandOutput {
    pub success: bool,
    /// Standard output, then standard error.
    pub output: String,
}

impl Setup {
    /// Returns a setup with no sign-in settings.
    pub fn bare() -> Self {
        let setup = Self {
            folder: Arc::new(TempDir::new().unwrap()),
            env: BTreeMap::new(),
            shared: None,
            launcher: &[],
            secrets: Secrets::default(),
        };
        setup
            .on_chosen_backend()
            .env("PORT", "0")
            .env("LOG_LEVEL", "debug")
            .env("PATH", std::env::var("PATH").unwrap())
    }

    pub fn owner() -> Self {
        Self::bare()
            .env("JWT_SECRET_KEY", JWT_SECRET)
            .env("OWNER_USERNAME", "owner")
            .env("OWNER_PASSWORD", PASSWORD)
    }

    pub fn env(mut self, name: &str, value: impl ToString) -> Self {
        let is_secret =
            ["TOKEN", "PASSWORD", "SECRET", "KEY", "HASH"].iter().any(|suffix| name.ends_with(suffix));
        if is_secret {
            self.secrets.lock().unwrap().insert(value.to_string());
        }
        self.env.insert(name.to_owned(), value.to_string());
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.env.remove(name);
        self
    }

    /// A path in the folder that commands run in. The data folder is `data`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// Runs Picket as the last arguments of `launcher`, which must `exec` them.
    pub fn launched_by(self, launcher: &'static [&'static str]) -> Self {
        Self { launcher, ..self }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let words = [self.launcher, &[env!("CARGO_BIN_EXE_picket")], arguments].concat();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(self.folder.path()).env_clear().env("HOME", self.folder.path());
        command.envs(&self.env);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> CommandOutput {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &str) -> CommandOutput {
        let mut command = self.command(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // A command that refuses to run may be gone before it reads.
        drop(child.stdin.take().unwrap().write_all(input.as_bytes()));
        let output = child.wait_with_output().unwrap();
        CommandOutput {
            success: output.status.success(),
            output: String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        }
    }

    pub async fn start(&self) -> Server {
        self.try_start().await.unwrap_or_else(|log| panic!("the server did not start:\n{log}"))
    }

    /// Asserts that the server refuses to start, and returns its log.
    pub async fn refusal(&self) -> String {
        self.try_start().await.err().expect("the server should have refused to start")
    }

    async fn try_start(&self) -> Result<Server, String> {
        let logs = TempDir::new().unwrap();
        let sink = |name| File::create(logs.path().join(name)).unwrap();
        let child = self.command(&["serve"]).stdout(sink("out")).stderr(sink("log")).spawn().unwrap();
        let mut server = Server { url: String::new(), setup: self.clone(), child, logs };
        server.url = eventually("the server to start", async || {
            if let Some(status) = server.child.try_wait().unwrap() {
                assert!(!status.success());
                return Some(Err(server.log()));
            }
            let printed = server.printed();
            Some(Ok(printed
                .split_once("listening on ")?
                .1
                .split_once('\n')?
                .0
                .replace("0.0.0.0", "127.0.0.1")))
        })
        .await?;
        Ok(server)
    }
}

impl CommandOutput {
    #[track_caller]
    pub fn ok(self) -> String {
        assert!(self.success, "the command failed:\n{}", self.output);
        self.output
    }

    #[track_caller]
    pub fn failed(self) -> String {
        assert!(!self.success, "the command should have failed:\n{}", self.output);
        self.output
    }
}

/// A running Picket, which is killed when this is dropped.
pub struct Server {
    pub url: String,
    pub setup: Setup,
    child: Child,
    logs: TempDir,
}

impl Server {
    pub fn visitor(&self) -> Client {
        Client::new(&self.url, self.setup.secrets.clone())
    }

    pub fn bearer(&self, token: &str) -> Client {
        self.visitor().with_bearer(token)
    }

    /// Signs in to a `Setup::owner` server, and returns a client with the bearer token and the media cookie.
    pub async fn owner(&self) -> Client {
        let client = self.visitor();
        let reply =
            client.post("/api/v1/auth/token", json!({"username": "owner", "password": PASSWORD})).await;
        client.with_bearer(reply.ok()["access_token"].as_str().unwrap())
    }

    /// Signs in, and returns a client with the session cookie.
    pub async fn login(&self, username: &str, password: &str) -> Client {
        let client = self.visitor();
        client.post("/api/v1/auth/login", json!({"username": username, "password": password})).await.ok();
        client
    }

    pub fn printed(&self) -> String {
        fs::read_to_string(self.logs.path().join("out")).unwrap()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.logs.path().join("log")).unwrap()
    }

    /// Kills the server, as a crash would, and starts another on its data. The port changes.
    pub async fn restart(self) -> Self {
        let setup = self.setup.clone();
        drop(self);
        setup.start().await
    }

    pub fn process_id(&self) -> u32 {
        self.child.id()
    }

    pub fn terminate(&self) {
        let kill = Command::new("sh").args(["-c", "kill -TERM $0", &self.child.id().to_string()]).status();
        assert!(kill.unwrap().success());
    }

    /// Waits for the process to end, and tells whether it ended well.
    pub async fn exited(&mut self) -> bool {
        eventually("the server to stop", async || self.child.try_wait().unwrap()).await.success()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.child.kill());
        self.child.wait().unwrap();
        let log = self.log();
        if std::thread::panicking() {
            eprintln!("--- server log ---\n{log}");
            return;
        }
        // Shorter ones, such as "wrong", are also ordinary words.
        for secret in self.setup.secrets.lock().unwrap().iter().filter(|secret| secret.trim().len() >= 8) {
            assert!(!log.contains(secret.trim()), "the log holds the secret {secret:?}:\n{log}");
        }
    }
}

/// Waits for something that another process does in its own time.
pub async fn eventually<T>(what: &str, mut probe: impl AsyncFnMut() -> Option<T>) -> T {
    for _ in 0..2400 {
        if let Some(found) = probe().await {
            return found;
        }
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
    panic!("gave up waiting for {what}");
}
