//! From the grammar's comments to Rust's.

use felys_diagnostic::printable;

use crate::writer::{Writer, string};

/// A text that is safe on one line of a comment.
pub(super) fn comment(text: &str) -> String {
    printable(&text.replace(['\n', '\r', '\t'], " ")).to_string()
}

/// A text as inline code in Markdown.
pub(super) fn code(text: &str) -> String {
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

impl Writer {
    /// Starts an item with a line of the generator's own documentation.
    pub fn doc(&mut self, line: &str) {
        self.gap();
        self.verbatim(format!("/// {}", comment(line)).trim_end());
    }

    /// Starts an item with the grammar's `///` lines, or with the fallback if there are none.
    ///
    /// Their examples are in the grammar's language, so none may become a test of the user's crate. Markdown finds
    /// code in many places, so a comment that could hold any is hidden while rustdoc looks for tests.
    pub fn docs(&mut self, lines: &[String], fallback: &str) {
        if lines.is_empty() {
            return self.doc(fallback);
        }
        let lines: Vec<String> = lines.iter().map(|line| comment(&line.replace('\t', "    "))).collect();
        let may_hold_code = lines.iter().any(|line| ["```", "~~~", "    "].iter().any(|sign| line.contains(sign)));
        self.gap();
        let mut fenced = false;
        for line in lines {
            let line = format!(" {line}");
            let mut line = line.trim_end().to_owned();
            if line.ends_with("```") && !fenced {
                // A bare fence would be drawn as Rust, which hides the lines that start with `#`.
                line += if line.matches('`').count() == 3 { "text" } else { "" };
            }
            fenced ^= line.matches("```").count() == 1;
            match may_hold_code {
                true => self.verbatim(&format!("#[cfg_attr(not(doctest), doc = {})]", string(&line))),
                false => self.verbatim(&format!("///{line}")),
            }
        }
    }
}
