//! Replaces the text of a file, in the file's own encoding.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::Encoding;

/// Replaces a file that holds the text `old` by one that holds `new`, wholly or not at all.
///
/// It keeps the encoding, the byte-order mark and the permissions, and writes through a link.
pub fn rewrite(path: &Path, encoding: Option<Encoding>, old: &str, new: &str) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    // Renaming would get round the file's own protection.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let bytes = fs::read(&path)?;
    let (encoding, mark) = encoding_rs::Encoding::for_bom(&bytes).unwrap_or((encoding.unwrap_or(UTF_8), 0));
    if encode(old, encoding).is_none_or(|old| old != bytes[mark..]) {
        let name = encoding.name();
        return Err(io::Error::other(format!("it has just changed, or writing it as {name} would alter other bytes")));
    }
    let new = encode(new, encoding)
        .ok_or_else(|| io::Error::other(format!("{} lacks a character of the new text", encoding.name())))?;

    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(&bytes[..mark])?;
    file.write_all(&new)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser may give a file away. For anybody else it becomes their own, as in an editor.
        let _ = fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid()));
    }
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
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
