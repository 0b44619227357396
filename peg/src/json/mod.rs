//! Trees, tokens and diagnostics as JSON, in the form that `felys --format json` prints.

mod objects;
#[cfg(feature = "serde")]
mod serialize;
mod write;

use alloc::string::String;
use alloc::vec::Vec;

use felys_diagnostic::Diagnostic;
use felys_diagnostic::json::{self, Value};
use felys_scan::Tokens;

use crate::tree::Node;

/// A JSON value, which [`Display`](core::fmt::Display) writes on one line. The manual's page on commands lists the
/// members of each object. Every control character is escaped, and a tree may be of any depth.
///
/// ```
/// use felys_peg::{Diagnostic, Json};
///
/// let diagnostics = [Diagnostic::error("odd", "it is odd", 2..3)];
/// assert_eq!(
///     Json::diagnostics(&diagnostics, "2\n3").to_string(),
///     r#"[{"severity":"error","code":"odd","message":"it is odd","span":[2,3],"line":2,"column":1}]"#
/// );
/// ```
#[derive(Clone, Debug)]
pub struct Json<'a>(Subject<'a>);

/// Nodes and tokens are as many as the input is long, so their objects are made one by one as they are written.
#[derive(Clone, Debug)]
enum Subject<'a> {
    Value(Value<'a>),
    Node(Node<'a>),
    Tokens(&'a Tokens<'a>),
}

impl<'a> Json<'a> {
    /// A node and all that is under it, trivia included.
    pub fn node(node: Node<'a>) -> Self {
        Self(Subject::Node(node))
    }

    /// A list of tokens, trivia included.
    pub fn tokens(tokens: &'a Tokens<'a>) -> Self {
        Self(Subject::Tokens(tokens))
    }

    /// A list of diagnostics, with their lines and columns in `text`.
    pub fn diagnostics(diagnostics: &'a [Diagnostic], text: &str) -> Self {
        Self::diagnostics_of_files([(None, diagnostics, text)])
    }

    /// One list of the diagnostics of several texts. Where a text has a name, each of its diagnostics says so.
    #[doc(hidden)]
    pub fn diagnostics_of_files<'t>(
        files: impl IntoIterator<Item = (Option<String>, &'a [Diagnostic], &'t str)>,
    ) -> Self {
        let mut list = Vec::new();
        for (name, diagnostics, text) in files {
            list.append(&mut json::objects::diagnostics(diagnostics, text, name.as_deref()));
        }
        Self(Subject::Value(Value::List(list)))
    }
}
