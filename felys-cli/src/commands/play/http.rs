//! Just enough HTTP for one local page: a request a connection, of bounded size, from that page only.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::Duration;

/// The most bytes in a request's body, and in what comes before it.
pub const MAX_BODY: usize = 2 << 20;
const MAX_HEAD: u64 = 64 << 10;
/// How many connections are served at once. A browser opens up to six, and leaves some idle.
const WORKERS: usize = 16;
/// How long a connection may stay silent.
const PATIENCE: Duration = Duration::from_secs(10);
/// As much as the other commands have to load a grammar with.
const STACK: usize = 8 << 20;

pub const BAD_REQUEST: &str = "400 Bad Request";
pub const NOT_FOUND: &str = "404 Not Found";
const FORBIDDEN: &str = "403 Forbidden";

/// The page may load and call nothing but this server, and no other page may frame it or read from it.
const POLICY: &str = "\
    Content-Security-Policy: default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n";

pub struct Request {
    pub method: String,
    /// Without the query.
    pub path: String,
    pub body: Vec<u8>,
}

pub struct Response {
    status: &'static str,
    kind: &'static str,
    body: String,
}

impl Response {
    pub fn ok(kind: &'static str, body: String) -> Self {
        Self { status: "200 OK", kind, body }
    }

    pub fn refusal(status: &'static str, why: impl Display) -> Self {
        Self { status, kind: "text/plain; charset=utf-8", body: format!("{why}\n") }
    }
}

type Handler<'a> = &'a (dyn Fn(&Request) -> Response + Sync);

/// Serves until the process is ended.
pub fn serve(listener: &TcpListener, port: u16, handler: Handler<'_>) {
    let work = || {
        for stream in listener.incoming() {
            match stream {
                // A client that goes away is its own concern, and a panic costs one answer and not a worker.
                Ok(stream) => drop(catch_unwind(AssertUnwindSafe(|| converse(&stream, port, handler)))),
                Err(_) => thread::sleep(Duration::from_millis(100)),
            }
        }
    };
    thread::scope(|scope| {
        // With fewer threads than asked for, the page is served all the same.
        (1..WORKERS).for_each(|_| drop(thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)));
        work();
    });
}

fn converse(mut stream: &TcpStream, port: u16, handler: Handler<'_>) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let Response { status, kind, body } =
        receive(stream, port)?.map_or_else(|refusal| refusal, |request| handler(&request));
    let length = body.len();
    let head =
        format!("HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {length}\r\n{POLICY}Connection: close");
    stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes())?;
    stream.shutdown(Shutdown::Write)?;
    // Closing with bytes unread resets the connection, and the client would never see a refusal.
    io::copy(&mut stream.take(64 * MAX_BODY as u64), &mut io::sink()).map(drop)
}

fn receive(mut stream: &TcpStream, port: u16) -> io::Result<Result<Request, Response>> {
    let refuse = |status, why: &str| Ok(Err(Response::refusal(status, why)));
    let (mut reader, mut head) = (BufReader::new(stream), Vec::new());
    let mut capped = reader.by_ref().take(MAX_HEAD);
    while capped.read_until(b'\n', &mut head)? > "\r\n".len() {}
    if capped.limit() == 0 {
        return refuse("431 Request Header Fields Too Large", "the request's headers are over the limit");
    }
    let mut headers = [httparse::EMPTY_HEADER; 100];
    let mut parsed = httparse::Request::new(&mut headers);
    let (Ok(httparse::Status::Complete(_)), Some(method), Some(target)) =
        (parsed.parse(&head), parsed.method, parsed.path)
    else {
        return refuse(BAD_REQUEST, "this is not an HTTP request");
    };
    let values = |name: &str| -> Vec<String> {
        let named = parsed.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        named.map(|header| String::from_utf8_lossy(header.value).to_ascii_lowercase()).collect()
    };

    // Another name may be made to resolve to this computer, and another site's page may post here.
    let is_here = |authority: &str| {
        let (host, given) = authority.split_once(':').unwrap_or((authority, "80"));
        matches!(host, "127.0.0.1" | "localhost") && given == port.to_string()
    };
    if !matches!(&values("Host")[..], [host] if is_here(host)) {
        return refuse(FORBIDDEN, &format!("the playground answers only as http://127.0.0.1:{port}/"));
    }
    if !values("Origin").iter().all(|origin| origin.strip_prefix("http://").is_some_and(is_here)) {
        return refuse(FORBIDDEN, "the playground answers only its own page");
    }

    let length = match &values("Content-Length")[..] {
        _ if !values("Transfer-Encoding").is_empty() => None,
        [] => Some(0),
        [length] => length.parse::<u128>().ok(),
        _ => None,
    };
    let Some(length) = length else { return refuse("411 Length Required", "a request needs one Content-Length") };
    if length > MAX_BODY as u128 {
        let why = format!("together, the grammar and the input are over the limit of {} MiB", MAX_BODY >> 20);
        return refuse("413 Content Too Large", &why);
    }
    if values("Expect") == ["100-continue"] {
        stream.write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
    }
    let mut body = vec![0; length as usize];
    reader.read_exact(&mut body)?;
    let path = target.split_once('?').map_or(target, |(path, _)| path);
    Ok(Ok(Request { method: method.to_owned(), path: path.to_owned(), body }))
}
