//! A real PostgreSQL on a free port.

use std::{
    fs,
    io::Write,
    net::TcpListener,
    os::unix::{fs::MetadataExt, process::CommandExt},
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::atomic::{AtomicU32, Ordering},
    time::Duration,
};

use tempfile::TempDir;

/// PostgreSQL will not run as root.
const NOBODY: u32 = 65534;

/// Stops the server when its own input closes. So one that lives in a `static`, and is never dropped,
/// still ends with the tests. `immediate` is a crash, as far as clients can tell.
const SUPERVISOR: &str = r#"
    postgres -D data -h 127.0.0.1 -p "$0" -k '' -c fsync=off -c max_connections=200 2>>log &
    read -r word; pg_ctl -D data -m immediate stop >>log 2>&1; wait
    [ "$word" = keep ] || rm -rf "$PWD"
"#;

pub struct PostgresServer {
    port: u16,
    folder: TempDir,
    supervisor: Option<Child>,
    databases: AtomicU32,
}

impl PostgresServer {
    pub fn start() -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut server =
            Self { port, folder: TempDir::new().unwrap(), supervisor: None, databases: 0.into() };
        if server.folder.path().metadata().unwrap().uid() == 0 {
            std::os::unix::fs::chown(server.folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        // A linguistic collation, as most hosts have, so that no query can get by on the default being bytewise.
        let collation = ["--locale=C", "--locale-provider=icu", "--icu-locale=en"];
        run(server
            .command("initdb")
            .args(["-D", "data", "-U", "picket", "-E", "UTF8", "--no-sync"])
            .args(collation));
        server.resume();
        server
    }

    /// Creates a database, and returns its URL.
    pub fn create_database(&self) -> String {
        let name = format!("test{}", self.databases.fetch_add(1, Ordering::Relaxed));
        psql(&self.url("postgres"), &format!("CREATE DATABASE {name}"));
        self.url(&name)
    }

    /// Starts again with TLS. Gives the file of its self-signed certificate, which is for 127.0.0.1.
    pub fn offer_tls(&mut self) -> PathBuf {
        let request = "req -x509 -config /dev/null -newkey rsa:2048 -nodes -subj /CN=picket \
            -addext subjectAltName=IP:127.0.0.1 -keyout data/server.key -out data/server.crt";
        run(self.command("openssl").args(request.split_whitespace()));
        psql(&self.url("postgres"), "ALTER SYSTEM SET ssl = on");
        self.kill();
        self.resume();
        self.folder.path().join("data/server.crt")
    }

    pub fn resume(&mut self) {
        let mut supervisor = self.command("sh");
        supervisor.args(["-c", SUPERVISOR, &self.port.to_string()]).stdin(Stdio::piped());
        self.supervisor = Some(supervisor.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
        for _ in 0..1200 {
            if tool("pg_isready").args(["-q", "-d", &self.url("postgres")]).status().unwrap().success() {
                return;
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        panic!("PostgreSQL did not start:\n{}", fs::read_to_string(self.folder.path().join("log")).unwrap());
    }

    pub fn kill(&mut self) {
        if let Some(mut supervisor) = self.supervisor.take() {
            supervisor.stdin.take().unwrap().write_all(b"keep\n").unwrap();
            supervisor.wait().unwrap();
        }
    }

    fn url(&self, database: &str) -> String {
        format!("postgres://picket@127.0.0.1:{}/{database}", self.port)
    }

    fn command(&self, program: &str) -> Command {
        let (mut command, folder) = (tool(program), self.folder.path().metadata().unwrap());
        command.current_dir(self.folder.path());
        if folder.uid() == NOBODY {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }
}

impl Drop for PostgresServer {
    fn drop(&mut self) {
        self.kill();
    }
}

pub fn psql(url: &str, sql: &str) -> String {
    run(tool("psql").args(["-XAt", "-d", url, "-c", sql]))
}

/// Every row, as text.
pub fn dump(url: &str) -> String {
    let dump = run(tool("pg_dump").args(["--data-only", "-d", url]));
    // Newer versions frame a dump with a random key.
    dump.lines().filter(|line| !line.contains("restrict ")).collect::<Vec<_>>().join("\n")
}

/// Debian keeps PostgreSQL's programs off the path.
fn tool(program: &str) -> Command {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
    let debian: Option<PathBuf> = versions.map(|version| version.unwrap().path().join("bin")).max();
    let path = std::env::var_os("PATH").unwrap();
    let mut command = Command::new(program);
    command
        .env("PATH", std::env::join_paths(debian.into_iter().chain(std::env::split_paths(&path))).unwrap());
    command
}

fn run(command: &mut Command) -> String {
    let output = command.output().expect("these tests need PostgreSQL, which scripts/test installs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
