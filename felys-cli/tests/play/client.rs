//! Starts a local server, and speaks HTTP to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::support::Sandbox;

/// A server that is stopped when this is dropped.
pub struct Server {
    child: Child,
    pub port: u16,
}

impl Server {
    /// Runs a command that prints its port after `announcement`.
    pub fn start(command: &mut Command, announcement: &str) -> Self {
        let child = command.stdout(Stdio::piped()).spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let mut server = Self { child, port: 0 };
        let mut lines = BufReader::new(server.child.stdout.as_mut().unwrap()).lines();
        let port =
            lines.find_map(|line| line.unwrap().split_once(announcement)?.1.trim_end_matches(['/', '.']).parse().ok());
        server.port = port.expect("the server names its port");
        server
    }

    pub fn playground(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        Self::playground_on(0, sandbox, arguments)
    }

    /// Another playground on the same port, which to a browser is the same site.
    pub fn restart(self, sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let port = self.port;
        drop(self);
        Self::playground_on(port, sandbox, arguments)
    }

    fn playground_on(port: u16, sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let port = port.to_string();
        Self::start(&mut sandbox.command(&[&["play", "--port", &port], arguments].concat()), "http://127.0.0.1:")
    }

    /// Sends these bytes, and returns the status and the body.
    pub fn exchange(&self, request: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut reader = BufReader::new(stream);
        let head: Vec<String> = (&mut reader).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        let length =
            head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok());
        let mut body = String::new();
        reader.take(length.unwrap()).read_to_string(&mut body).unwrap();
        (head[0].split(' ').nth(1).unwrap().parse().unwrap(), body)
    }

    /// `line` is a method and a path, and `headers` are whole lines.
    pub fn request(&self, line: &str, headers: &str, body: &str) -> (u16, String) {
        let (port, length) = (self.port, body.len());
        self.exchange(&format!(
            "{line} HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\n{headers}Content-Length: {length}\r\n\r\n{body}"
        ))
    }

    pub fn post(&self, path: &str, question: &Value) -> Value {
        let (status, body) = self.request(&format!("POST {path}"), "", &question.to_string());
        assert_eq!(status, 200, "{path} {question}: {body}");
        serde_json::from_str(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
