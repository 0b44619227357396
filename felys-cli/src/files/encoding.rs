//! `--encoding`: the names of encodings, and from an input's bytes to its text and back.

use std::io;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

pub type Encoding = &'static encoding_rs::Encoding;

/// Why some bytes are not text.
pub struct Undecodable {
    pub cause: String,
    /// The text up to the fault.
    pub before: String,
}

/// Reads the value of `--encoding`: a label of the WHATWG Encoding Standard, spelt as other tools spell it too.
pub fn encoding(name: &str) -> Result<Encoding, String> {
    let name = name.trim().to_ascii_lowercase();
    let bare = name.replace(['-', '_'], "");
    if bare.starts_with("utf32") || bare.starts_with("ucs4") {
        return Err("UTF-32 is not supported; save the file as UTF-8".to_owned());
    }
    let spellings = [name.clone(), name.replace('_', "-"), bare.replace("utf16", "utf-16")];
    let found = spellings.iter().find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| "no such encoding; some names are utf-8, utf-16le, windows-1252, shift_jis and gbk".to_owned())
}

/// A byte-order mark goes before the encoding that was asked for, since the file knows best.
pub fn decode(bytes: Vec<u8>, asked: Option<Encoding>) -> Result<String, Undecodable> {
    let is_marked = encoding_rs::Encoding::for_bom(&bytes).is_some() || bytes.starts_with(UTF_32BE_MARK);
    let Some(encoding) = asked.filter(|_| !is_marked) else {
        return felys_grammar::decode(bytes).map_err(|error| Undecodable { cause: error.cause, before: error.before });
    };
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let longest = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(longest.unwrap_or_default());
    match decoder.decode_to_string_without_replacement(&bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => Err(Undecodable { cause: format!("the file is not valid {}", encoding.name()), before: text }),
    }
}

/// The text `new` in the encoding of some bytes that hold the text `old`, with their byte-order mark.
pub fn reencode(bytes: &[u8], asked: Option<Encoding>, old: &str, new: &str) -> io::Result<Vec<u8>> {
    if old == new {
        return Ok(bytes.to_vec());
    }
    let (encoding, mark) = encoding_rs::Encoding::for_bom(bytes).unwrap_or((asked.unwrap_or(UTF_8), 0));
    let name = encoding.name();
    if encode(old, encoding).is_none_or(|old| old != bytes[mark..]) {
        return Err(io::Error::other(format!("it has just changed, or writing it as {name} would alter other bytes")));
    }
    let new =
        encode(new, encoding).ok_or_else(|| io::Error::other(format!("{name} lacks a character of the new text")))?;
    Ok([&bytes[..mark], &new].concat())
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

/// The mark of UTF-32LE starts with that of UTF-16LE, so only this one needs telling apart.
const UTF_32BE_MARK: &[u8] = &[0, 0, 0xfe, 0xff];
