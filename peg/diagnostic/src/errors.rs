//! Diagnostics as an error that `?` can carry away from their text.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::{Diagnostic, Lines, printable};

/// Diagnostics with a copy of the text that they are about, so that they borrow nothing.
///
/// It displays a line for each, as `name:line:column: message`.
///
/// ```
/// use felys_peg::{Diagnostic, Errors};
///
/// let errors = Errors::new("1 + y", [Diagnostic::error("unknown-name", "`y` is not defined", 4..5)]);
/// assert_eq!(errors.named("a.calc").to_string(), "a.calc:1:5: `y` is not defined");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Errors(Box<Inner>);

#[derive(Clone, PartialEq, Eq)]
struct Inner {
    name: Option<String>,
    text: String,
    diagnostics: Vec<Diagnostic>,
}

impl Errors {
    /// Diagnostics whose spans are in this text.
    pub fn new(text: impl Into<String>, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Self {
        Self(Box::new(Inner { name: None, text: text.into(), diagnostics: diagnostics.into_iter().collect() }))
    }

    /// Sets what messages call the text, such as its path.
    pub fn named(mut self, name: impl fmt::Display) -> Self {
        self.0.name = Some(alloc::format!("{name}"));
        self
    }

    /// What messages call the text.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// The text that the spans are in.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The diagnostics.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// The diagnostics drawn under their lines.
    #[cfg(feature = "render")]
    pub fn render(&self, color: crate::Color) -> String {
        Diagnostic::render_all(self.diagnostics(), self.name().unwrap_or("input"), self.text(), color)
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = Lines::new(self.text());
        for (index, diagnostic) in self.diagnostics().iter().enumerate() {
            formatter.write_str(if index > 0 { "\n" } else { "" })?;
            self.name().into_iter().try_for_each(|name| write!(formatter, "{}:", printable(name)))?;
            let warning = if diagnostic.is_error() { "" } else { "warning: " };
            write!(formatter, "{}: {warning}{}", lines.locate(diagnostic.span.start), printable(&diagnostic.message))?;
            diagnostic.file_notes.iter().try_for_each(|note| write!(formatter, "\n  {note}"))?;
        }
        Ok(())
    }
}

/// As it displays, so that `unwrap` and `?` in `main` show something to read.
impl fmt::Debug for Errors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl core::error::Error for Errors {}
