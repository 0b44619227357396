//! Serves one local page: requests of bounded size, from that page only. hyper speaks the protocol.

use std::convert::Infallible;
use std::fmt::Display;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, StatusCode, Version};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

/// The most bytes in a request's body, and in what comes before it.
pub const MAX_BODY: usize = 2 << 20;
const MAX_HEAD: usize = 64 << 10;
/// How many answers are worked out at once. A connection that is idle takes none of them.
const WORKERS: usize = 8;
/// How long the head of a request may take to arrive, and then its body.
const PATIENCE: Duration = Duration::from_secs(10);
/// How long to wait when no connection can be accepted, as when too many are open.
const PAUSE: Duration = Duration::from_millis(100);
/// As much as the other commands have to load a grammar with.
const STACK: usize = 8 << 20;

/// The page may load and call nothing but this server, and no other page may frame it or read from it.
const POLICY: [(&str, &str); 4] = [
    ("content-security-policy", "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

pub struct Request {
    pub method: Method,
    /// Without the query.
    pub path: String,
    pub body: Bytes,
}

pub type Response = hyper::Response<String>;

type Handler = Arc<dyn Fn(&Request) -> Response + Send + Sync>;

pub fn ok(kind: &'static str, body: String) -> Response {
    let mut response = Response::new(body);
    for (name, value) in POLICY.into_iter().chain([("content-type", kind)]) {
        response.headers_mut().insert(HeaderName::from_static(name), HeaderValue::from_static(value));
    }
    response
}

pub fn refusal(status: StatusCode, why: impl Display) -> Response {
    let mut response = ok("text/plain; charset=utf-8", format!("{why}\n"));
    *response.status_mut() = status;
    response
}

/// The answer to a method other than these.
pub fn only(methods: &'static str) -> Response {
    let mut response = refusal(StatusCode::METHOD_NOT_ALLOWED, format!("this takes only {methods}"));
    response.headers_mut().insert(header::ALLOW, HeaderValue::from_static(methods));
    response
}

/// Serves until the process is ended.
pub fn serve(
    listener: std::net::TcpListener,
    handler: impl Fn(&Request) -> Response + Send + Sync + 'static,
) -> io::Result<Infallible> {
    let (port, handler): (_, Handler) = (listener.local_addr()?.port(), Arc::new(handler));
    listener.set_nonblocking(true)?;
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.enable_all().max_blocking_threads(WORKERS).thread_stack_size(STACK).build()?.block_on(async {
        let listener = TcpListener::from_std(listener)?;
        loop {
            match listener.accept().await {
                Ok((stream, _)) => drop(tokio::spawn(converse(stream, port, handler.clone()))),
                Err(_) => sleep(PAUSE).await,
            }
        }
    })
}

async fn converse(mut stream: TcpStream, port: u16, handler: Handler) -> io::Result<u64> {
    let service = service_fn(move |request| {
        let handler = handler.clone();
        async move { Ok::<_, Infallible>(respond(request, port, handler).await) }
    });
    let mut server = http1::Builder::new();
    server.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_header_size(MAX_HEAD);
    // A client that goes away is its own concern.
    let _ = server.half_close(true).title_case_headers(true).serve_connection(TokioIo::new(&mut stream), service).await;
    // Closing with bytes unread resets the connection, and the client would never see a refusal.
    stream.shutdown().await?;
    timeout(PATIENCE, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await?
}

async fn respond(request: hyper::Request<Incoming>, port: u16, handler: Handler) -> Response {
    if let Some(refusal) = refuse_strangers(&request, port) {
        return refusal;
    }
    let too_large = || {
        let why = format!("together, the grammar and the input are over the limit of {} MiB", MAX_BODY >> 20);
        refusal(StatusCode::PAYLOAD_TOO_LARGE, why)
    };
    let (head, body) = request.into_parts();
    if body.size_hint().lower() > MAX_BODY as u64 {
        return too_large();
    }
    let body = match timeout(PATIENCE, Limited::new(body, MAX_BODY).collect()).await {
        Ok(Ok(body)) => body.to_bytes(),
        Ok(Err(error)) if error.is::<LengthLimitError>() => return too_large(),
        Ok(Err(error)) => return refusal(StatusCode::BAD_REQUEST, error),
        Err(_) => return refusal(StatusCode::REQUEST_TIMEOUT, "the request's body did not arrive"),
    };
    let request = Request { method: head.method, path: head.uri.path().to_owned(), body };
    let answered = tokio::task::spawn_blocking(move || handler(&request)).await;
    answered.unwrap_or_else(|_| refusal(StatusCode::INTERNAL_SERVER_ERROR, "felys has a bug; see its standard error"))
}

/// Another name may be made to resolve to this computer, and another site's page may post here.
fn refuse_strangers(request: &hyper::Request<Incoming>, port: u16) -> Option<Response> {
    let values = |name| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or_default());
    let is_here = |authority: &str| {
        let (host, given) = authority.split_once(':').unwrap_or((authority, "80"));
        (host == "127.0.0.1" || host.eq_ignore_ascii_case("localhost")) && given == port.to_string()
    };
    let host = match values(header::HOST).collect::<Vec<_>>()[..] {
        [host] => Some(host),
        // Browsers always send one, so this is no page.
        [] if request.version() == Version::HTTP_10 => None,
        _ => return Some(refusal(StatusCode::BAD_REQUEST, "a request needs one Host")),
    };
    // A target that is a whole address goes before `Host`.
    if !request.uri().authority().map(|authority| authority.as_str()).or(host).is_none_or(is_here) {
        Some(refusal(StatusCode::FORBIDDEN, format!("the playground answers only as http://127.0.0.1:{port}/")))
    } else if !values(header::ORIGIN).all(|origin| origin.strip_prefix("http://").is_some_and(is_here)) {
        Some(refusal(StatusCode::FORBIDDEN, "the playground answers only its own page"))
    } else {
        None
    }
}
