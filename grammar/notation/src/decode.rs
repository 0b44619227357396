//! From the bytes of a file to text.

use std::io::{self, Read};
use std::path::Path;
use std::{fmt, fs};

/// The size of the largest grammar file, in bytes.
pub const MAX_FILE: usize = 16 << 20;

/// Why some bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecodeError {
    /// What is wrong, and the encoding that the file seems to have.
    pub cause: String,
    /// The text up to the fault.
    pub before: String,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.cause)
    }
}

impl std::error::Error for DecodeError {}

/// Reads UTF-8, or UTF-16 that has a byte-order mark. The mark is dropped.
///
/// ```
/// assert_eq!(felys_grammar::decode(b"\xff\xfea\0".to_vec()).unwrap(), "a");
/// assert_eq!(felys_grammar::decode(b"caf\xe9".to_vec()).unwrap_err().before, "caf");
/// ```
pub fn decode(mut bytes: Vec<u8>) -> Result<String, DecodeError> {
    let refuse = |cause: &str| Err(DecodeError { cause: cause.to_owned(), before: String::new() });
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("the file is UTF-32, which is not supported"),
        [0xff, 0xfe, ..] => return utf16(&bytes[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => return utf16(&bytes[2..], u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        [1..=0x7f, 0, 1..=0xff, 0, ..] => return refuse("the file looks like UTF-16LE without a byte-order mark"),
        [0, 1..=0x7f, 0, 1..=0xff, ..] => return refuse("the file looks like UTF-16BE without a byte-order mark"),
        _ => {}
    }
    String::from_utf8(bytes).map_err(|error| {
        let (before, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let cause = match error.utf8_error().error_len() {
            None if !before.is_ascii() => "the file is not valid UTF-8: it ends inside a character".to_owned(),
            _ => format!(
                "the file is not valid UTF-8: byte 0x{:02X} suggests another encoding, such as Windows-1252",
                rest[0]
            ),
        };
        DecodeError { cause, before: String::from_utf8_lossy(before).into_owned() }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (units, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    let fault = |what: &str, before| DecodeError { cause: format!("the file is not valid UTF-16: {what}"), before };
    for character in char::decode_utf16(units.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(fault("it has half of a surrogate pair", text)),
        }
    }
    if odd.is_empty() { Ok(text) } else { Err(fault("it ends inside a character", text)) }
}

/// The text of a grammar file.
pub fn read_file(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(MAX_FILE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE {
        return Err(io::Error::other(format!("it is over the limit of {} MiB for a grammar", MAX_FILE >> 20)));
    }
    decode(bytes).map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))
}
