//! An S3 server on a free port: `s3s-fs`, which checks signatures, and keeps each object as a plain file.

use std::{
    net::{TcpListener, TcpStream},
    path::PathBuf,
    process::{Child, Command, Stdio},
    time::Duration,
};

use tempfile::TempDir;

const KEY_ID: &str = "picket-tests";
const SECRET_KEY: &str = "a/secret+key-for-the-tests";

pub struct S3Server {
    port: u16,
    folder: TempDir,
    child: Option<Child>,
}

impl S3Server {
    pub fn start() -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut server = Self { port, folder: TempDir::new().unwrap(), child: None };
        std::fs::create_dir_all(server.objects()).unwrap();
        server.resume();
        server
    }

    pub fn settings(&self) -> [(&'static str, String); 4] {
        [
            ("STORAGE_URL", "s3://bucket/a/prefix".to_owned()),
            ("AWS_ENDPOINT_URL", format!("http://127.0.0.1:{}", self.port)),
            ("AWS_ACCESS_KEY_ID", KEY_ID.to_owned()),
            ("AWS_SECRET_ACCESS_KEY", SECRET_KEY.to_owned()),
        ]
    }

    /// The folder that stands for `STORAGE_URL`.
    pub fn objects(&self) -> PathBuf {
        self.folder.path().join("bucket/a/prefix")
    }

    pub fn resume(&mut self) {
        let mut command = Command::new("s3s-fs");
        command.args(["--host", "127.0.0.1", "--port", &self.port.to_string()]);
        command.args(["--access-key", KEY_ID, "--secret-key", SECRET_KEY]).arg(self.folder.path());
        let started = command.stdout(Stdio::null()).spawn();
        self.child = Some(started.expect("these tests need s3s-fs, which scripts/test installs"));
        for _ in 0..6000 {
            if TcpStream::connect(("127.0.0.1", self.port)).is_ok() {
                return;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("s3s-fs did not start");
    }

    pub fn kill(&mut self) {
        if let Some(mut child) = self.child.take() {
            child.kill().unwrap();
            child.wait().unwrap();
        }
    }
}

impl Drop for S3Server {
    fn drop(&mut self) {
        self.kill();
    }
}
