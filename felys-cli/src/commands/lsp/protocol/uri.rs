//! From URIs to paths, and back.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// The path of a `file:` URI. Any other stands for itself, as a path that is on no disk.
pub fn to_path(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.as_str().eq_ignore_ascii_case("file")) {
        return uri.as_str().into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    match uri.authority().map(|host| host.as_str()).filter(|host| !matches!(*host, "" | "localhost")) {
        Some(host) if cfg!(windows) => format!("//{host}{path}").into(),
        _ if cfg!(windows) => path.trim_start_matches('/').into(),
        _ => path.into_owned().into(),
    }
}

pub fn from_path(path: &Path) -> Uri {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = format!("/{path}").replace(r"/\\?\UNC", "/").replace(r"\\?\", "").replace('\\', "/");
    }
    let spell = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.bytes().map(spell).collect();
    let uri = if encoded.starts_with("//") { format!("file:{encoded}") } else { format!("file://{encoded}") };
    uri.parse().expect("all that a URI reserves is escaped")
}
