//! A real `redis-server` on a free port. The unit tests use this file, and so do Picket's API tests.

#![allow(clippy::unwrap_used, reason = "a test that cannot start its server should fail")]

use std::{
    net::TcpListener,
    process::{Child, Command, Stdio},
    time::Duration,
};

use redis::{FromRedisValue, RedisResult};
use tempfile::TempDir;

pub struct RedisServer {
    port: u16,
    password: String,
    folder: TempDir,
    child: Option<Child>,
}

impl RedisServer {
    pub fn start(password: &str) -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut server =
            Self { port, password: password.to_owned(), folder: TempDir::new().unwrap(), child: None };
        server.resume();
        server
    }

    /// With the password as it is, not percent-encoded.
    pub fn url(&self) -> String {
        let credentials =
            if self.password.is_empty() { String::new() } else { format!(":{}@", self.password) };
        format!("redis://{credentials}127.0.0.1:{}", self.port)
    }

    /// Starts it on the same port as before, with what was last saved.
    pub fn resume(&mut self) {
        let mut command = Command::new("redis-server");
        command.args(["--bind", "127.0.0.1", "--port", &self.port.to_string(), "--save", ""]);
        command.args(["--requirepass", &self.password]).current_dir(self.folder.path()).stdout(Stdio::null());
        self.child =
            Some(command.spawn().expect("these tests need redis-server, which scripts/test installs"));
        for _ in 0..2400 {
            if self.try_run::<()>(&["PING"]).is_ok() {
                return;
            }
            std::thread::sleep(Duration::from_millis(25));
        }
        panic!("redis-server did not start");
    }

    /// What was not saved with `SAVE` is lost.
    pub fn kill(&mut self) {
        if let Some(mut child) = self.child.take() {
            child.kill().unwrap();
            child.wait().unwrap();
        }
    }

    pub fn try_run<T: FromRedisValue>(&self, words: &[&str]) -> RedisResult<T> {
        let mut connection = redis::Client::open(("127.0.0.1", self.port))?.get_connection()?;
        if !self.password.is_empty() {
            redis::cmd("AUTH").arg(&self.password).exec(&mut connection)?;
        }
        redis::cmd(words[0]).arg(&words[1..]).query(&mut connection)
    }
}

impl Drop for RedisServer {
    fn drop(&mut self) {
        self.kill();
    }
}
