//! Replaces the text of a file, in the file's own encoding.

use std::path::Path;
use std::{fs, io};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use felys_grammar::generate::write_atomically;

use super::Encoding;

/// Replaces a file that holds the text `old` by one that holds `new`, wholly or not at all.
///
/// It keeps the encoding, the byte-order mark and the permissions, and writes through a link.
pub fn rewrite(path: &Path, encoding: Option<Encoding>, old: &str, new: &str) -> io::Result<()> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    let bytes = fs::read(path)?;
    let (encoding, mark) = encoding_rs::Encoding::for_bom(&bytes).unwrap_or((encoding.unwrap_or(UTF_8), 0));
    if encode(old, encoding).is_none_or(|old| old != bytes[mark..]) {
        let name = encoding.name();
        return Err(io::Error::other(format!("it has just changed, or writing it as {name} would alter other bytes")));
    }
    let new = encode(new, encoding)
        .ok_or_else(|| io::Error::other(format!("{} lacks a character of the new text", encoding.name())))?;
    write_atomically(path, &[&bytes[..mark], &new].concat())
}

fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    // `encoding_rs` reads UTF-16, but does not write it.
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Some(text.encode_utf16().flat_map(bytes).collect());
    }
    let (bytes, _, lossy) = encoding.encode(text);
    (!lossy).then(|| bytes.into_owned())
}
