//! SIGTERM while an upload is arriving.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::with_token;
use crate::{
    library::{calls::stored_files, pictures::named},
    support::{API_TOKEN, Server, eventually},
};

/// Sends all but the end of an upload, and stops the server. Gives the connection, and what is left to send.
async fn terminate_during_upload(server: &Server) -> (TcpStream, Vec<u8>) {
    let head = "--b\r\ncontent-disposition: form-data; name=file; filename=late\r\n\r\n";
    let mut body = [head.as_bytes(), &named("late"), b"\r\n--b--"].concat();
    let request = format!(
        "POST /api/v1/images HTTP/1.1\r\nhost: localhost\r\nauthorization: Bearer {API_TOKEN}\r\n\
         content-type: multipart/form-data; boundary=b\r\ncontent-length: {}\r\n\r\n",
        body.len()
    );
    let rest = body.split_off(head.len() + 20);
    let mut connection = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    connection.write_all(&[request.into_bytes(), body].concat()).await.unwrap();
    eventually("the upload to begin", async || stored_files(&server.setup).pop()).await;
    server.terminate();
    eventually("the signal", async || server.log().contains("shutting down").then_some(())).await;
    (connection, rest)
}

#[tokio::test]
async fn an_upload_under_way_finishes() {
    let mut server = with_token().start().await;
    let (mut connection, rest) = terminate_during_upload(&server).await;
    connection.write_all(&rest).await.unwrap();
    let mut reply = String::new();
    connection.read_to_string(&mut reply).await.unwrap();
    assert!(reply.starts_with("HTTP/1.1 201"), "{reply}");

    assert!(server.exited().await);
    assert!(server.setup.run(&["verify"]).ok().contains("Checked 1 image,"));
}

#[tokio::test]
async fn one_that_outlasts_the_timeout_leaves_nothing() {
    let mut server = with_token().env("SHUTDOWN_TIMEOUT", 0).start().await;
    let _stalled = terminate_during_upload(&server).await;
    server.exited().await;
    assert!(server.setup.run(&["verify"]).ok().contains("Checked 0 images"));
    assert!(stored_files(&server.setup).is_empty());
}
