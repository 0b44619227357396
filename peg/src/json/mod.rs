//! Trees, tokens and diagnostics as JSON, in the form that `felys --format json` prints.

mod objects;
#[cfg(feature = "serde")]
mod serialize;
mod write;

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use felys_lexer::Tokens;

use crate::diagnostic::{Diagnostic, Lines};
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
pub struct Json<'a>(Value<'a>);

#[derive(Clone, Debug)]
enum Value<'a> {
    True,
    Number(usize),
    Pair([usize; 2]),
    Text(Cow<'a, str>),
    List(Vec<Value<'a>>),
    Object(Vec<Member<'a>>),
    /// These two are as large as the input, so their objects are made one by one as they are written.
    Node(Node<'a>),
    Tokens(&'a Tokens<'a>),
}

type Member<'a> = (&'static str, Value<'a>);

impl<'a> Json<'a> {
    /// A node and all that is under it, trivia included.
    pub fn node(node: Node<'a>) -> Self {
        Self(Value::Node(node))
    }

    /// A list of tokens, trivia included.
    pub fn tokens(tokens: &'a Tokens<'a>) -> Self {
        Self(Value::Tokens(tokens))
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
        for (name, diagnostics, text) in files.into_iter().filter(|(_, diagnostics, _)| !diagnostics.is_empty()) {
            let lines = Lines::new(text);
            for diagnostic in diagnostics {
                let mut members = objects::diagnostic(diagnostic, Some(&lines));
                members.extend(name.clone().map(|name| ("file", Value::Text(name.into()))));
                list.push(Value::Object(members));
            }
        }
        Self(Value::List(list))
    }
}
