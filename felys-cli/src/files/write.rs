//! Replaces files wholly or not at all, and keeps all that they have besides their text.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::{PoisonError, RwLock};

use felys_grammar::generate;

use super::encoding::{Encoding, reencode};

/// Every write holds it for reading, so that whatever ends the process can wait until no draft is left.
static WRITING: RwLock<()> = RwLock::new(());

/// Replaces a file that holds the text `old` by one that holds `new`, in the same encoding.
pub fn rewrite(path: &Path, encoding: Option<Encoding>, old: &str, new: &str) -> io::Result<()> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    let bytes = reencode(&fs::read(path)?, encoding, old, new)?;
    uninterrupted(|| generate::write_atomically(path, &bytes, inherit))
}

/// Creates or replaces a file with UTF-8, unless it has that text already.
pub fn write(path: &Path, text: &str) -> io::Result<()> {
    // A pipe may never take the text, and leaves no draft.
    let write = || generate::write(path, text, inherit);
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) { write() } else { uninterrupted(write) }
}

fn uninterrupted(write: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    #[cfg(unix)]
    defer_signals();
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    write()
}

/// From now on, Ctrl-C and `kill` end the process only between writes.
#[cfg(unix)]
fn defer_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};

    static DEFERRED: std::sync::Once = std::sync::Once::new();
    DEFERRED.call_once(|| {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        std::thread::spawn(move || {
            for signal in &mut signals {
                let _idle = WRITING.write();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}

/// Gives a draft the extended attributes of a file, its ACL among them. Refuses where a new file could not be the same.
#[cfg(unix)]
fn inherit(path: &Path, draft: &File) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;

    use xattr::FileExt;

    let (old, new) = (fs::metadata(path)?, draft.metadata()?);
    if old.nlink() > 1 {
        return Err(io::Error::other("it has other hard links, which would keep the old text"));
    }
    if (old.uid(), old.gid()) != (new.uid(), new.gid()) {
        return Err(io::Error::other("it would get another owner or group"));
    }
    let listed = |names: io::Result<xattr::XAttrs>| match names {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
        names => names.map(Vec::from_iter),
    };
    // The draft may have some from its folder, such as a default ACL.
    for name in [listed(xattr::list(path))?, listed(draft.list_xattr())?].concat() {
        let value = xattr::get(path, &name)?;
        if value != draft.get_xattr(&name)? {
            let kept = value.map_or_else(|| draft.remove_xattr(&name), |value| draft.set_xattr(&name, &value));
            kept.map_err(|error| {
                io::Error::other(format!("its attribute {} cannot be kept: {error}", name.display()))
            })?;
        }
    }
    Ok(())
}

#[cfg(not(unix))]
fn inherit(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}
