//! Messages on a stream. Unlike the reader of `lsp_server`, this one goes on after a malformed message.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::MessageType;
use serde_json::{Value, json};

use super::Answer;

/// The length of `\ud83d`.
const ESCAPE: usize = 6;

/// A message, or the response to one that is malformed.
pub type Incoming = Result<Message, Value>;

/// The next message, or `None` at the end of the stream.
pub fn receive(input: &mut impl BufRead) -> Option<Incoming> {
    let length = content_length(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(decode(&mend(body)))
}

/// Reads through the next headers that give a length. What stands before them is dropped.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = value.trim().parse().ok(),
            None if length.is_some() && line.trim().is_empty() => return length,
            None => {}
        }
    }
}

/// Puts U+FFFD in place of what is no character, such as half of a surrogate pair, which an editor's buffer can hold.
/// To refuse the message would lose an edit.
fn mend(mut body: Vec<u8>) -> String {
    let unit = |bytes: &[u8]| u16::from_str_radix(str::from_utf8(bytes.strip_prefix(br"\u")?.get(..4)?).ok()?, 16).ok();
    let mut at = 0;
    while let Some(skipped) = body.get(at..).and_then(|rest| rest.iter().position(|byte| matches!(byte, b'\\' | 0xed)))
    {
        at += skipped;
        let rest = &mut body[at..];
        let replacement: &[u8] = match (&*rest, unit(rest)) {
            (_, Some(0xd800..0xdc00)) if matches!(unit(&rest[ESCAPE..]), Some(0xdc00..0xe000)) => {
                at += 2 * ESCAPE;
                continue;
            }
            (_, Some(0xd800..0xe000)) => br"\ufffd",
            // A surrogate that is encoded as if it were a character.
            ([0xed, 0xa0..0xc0, 0x80..0xc0, ..], _) => "\u{fffd}".as_bytes(),
            ([first, ..], _) => {
                at += if *first == b'\\' { 2 } else { 1 };
                continue;
            }
            ([], _) => break,
        };
        rest[..replacement.len()].copy_from_slice(replacement);
    }
    String::from_utf8(body).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

fn decode(body: &str) -> Incoming {
    let refusal = |id: Value, code: ErrorCode, message: String| {
        let error = json!({"code": code as i32, "message": message});
        json!({"id": id, "error": error})
    };
    let value: Value = serde_json::from_str(body)
        .map_err(|error| refusal(Value::Null, ErrorCode::ParseError, format!("the message is not JSON: {error}")))?;
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        // A request with a bad id reads as a notification.
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => Err(refusal(id, ErrorCode::InvalidRequest, "this is no request, response or notification".to_owned())),
    }
}

/// The way to the editor. After a failure it writes no more.
pub struct Output {
    stream: Box<dyn Write>,
    pub failure: Option<io::Error>,
}

impl Output {
    /// Takes standard output over. On Unix, what else is printed then goes to standard error.
    pub fn standard() -> io::Result<Self> {
        #[cfg(unix)]
        let stream = {
            let own = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
            rustix::stdio::dup2_stdout(io::stderr())?;
            std::fs::File::from(own)
        };
        #[cfg(not(unix))]
        let stream = io::stdout();
        Ok(Self { stream: Box::new(io::BufWriter::new(stream)), failure: None })
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.write(&[&message.to_string()]);
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn log(&mut self, message: &str) {
        self.notify("window/logMessage", json!({"type": MessageType::ERROR, "message": message}));
    }

    pub fn respond(&mut self, id: &RequestId, answer: Answer) {
        match answer {
            Ok(result) => {
                self.write(&[r#"{"jsonrpc":"2.0","id":"#, &json!(id).to_string(), r#","result":"#, &result, "}"])
            }
            Err(error) => self.send(json!({"id": id, "error": error})),
        }
    }

    fn write(&mut self, parts: &[&str]) {
        let header = format!("Content-Length: {}\r\n\r\n", parts.iter().map(|part| part.len()).sum::<usize>());
        if self.failure.is_none() {
            let written = [&*header].iter().chain(parts).try_for_each(|part| self.stream.write_all(part.as_bytes()));
            self.failure = written.and_then(|()| self.stream.flush()).err();
        }
    }
}
