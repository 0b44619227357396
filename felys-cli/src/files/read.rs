//! Reads a file as text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use felys_grammar::Diagnostic;
use felys_peg::MAX_INPUT;

use super::encoding::{Encoding, decode};
use crate::output::{Status, Unreadable};

/// What output calls a file.
pub fn display(path: &Path) -> String {
    path.display().to_string()
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path, encoding: Option<Encoding>) -> Result<String, Unreadable> {
    text_of(path, read_input(path)?, encoding)
}

/// The text of an input's bytes.
pub fn text_of(path: &Path, bytes: Vec<u8>, encoding: Option<Encoding>) -> Result<String, Unreadable> {
    decode(bytes, encoding).map_err(|error| undecodable(path, &error.cause, error.before))
}

/// Reads a grammar's own file, or standard input for `-`.
pub(super) fn read_grammar(path: &Path) -> Result<String, Unreadable> {
    let Some(bytes) = read_bytes(path, felys_notation::MAX_FILE).map_err(|error| Unreadable::io(path, &error))? else {
        let message =
            format!("{} is over the limit of {} MiB for a grammar", display(path), felys_notation::MAX_FILE >> 20);
        return Err(Unreadable::new(path, "grammar-too-large", message, Status::Errors));
    };
    decode_without_flag(path, bytes)
}

/// Reads a file to which `--encoding` does not apply, such as a case file.
pub fn read_unicode(path: &Path) -> Result<String, Unreadable> {
    decode_without_flag(path, read_input(path)?)
}

fn decode_without_flag(path: &Path, bytes: Vec<u8>) -> Result<String, Unreadable> {
    decode(bytes, None).map_err(|error| {
        let mut unreadable = undecodable(path, &error.cause, error.before);
        unreadable.diagnostic.help = Some("save it as UTF-8: `--encoding` is only for inputs".to_owned());
        unreadable
    })
}

fn undecodable(path: &Path, cause: &str, before: String) -> Unreadable {
    let help = "save it as UTF-8, or name its encoding, as in `--encoding windows-1252`";
    let diagnostic =
        Diagnostic::error("bad-encoding", format!("{}: {cause}", display(path)), before.len()..before.len())
            .with_help(help);
    Unreadable { name: display(path), before, diagnostic: Box::new(diagnostic), status: Status::Errors }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_input(path: &Path) -> Result<Vec<u8>, Unreadable> {
    read_bytes(path, MAX_INPUT).map_err(|error| Unreadable::io(path, &error))?.ok_or_else(|| {
        let message = format!("{} is over the limit of {} GiB for an input", display(path), MAX_INPUT >> 30);
        Unreadable::new(path, "input-too-large", message, Status::Errors)
    })
}

/// `None` if there are more than `limit`.
fn read_bytes(path: &Path, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let (source, size): (Box<dyn Read>, u64) = if path == Path::new("-") {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    if size > limit as u64 {
        return Ok(None);
    }
    let (mut bytes, mut source) = (Vec::new(), source.take(limit as u64));
    bytes.try_reserve_exact(size as usize)?;
    source.read_to_end(&mut bytes)?;
    let has_more = bytes.len() == limit && source.into_inner().read(&mut [0])? > 0;
    Ok((!has_more).then_some(bytes))
}
