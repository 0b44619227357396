//! Lays out Rust as it is written, a line at a time.

/// Longer lines are broken at spaces.
const WIDTH: usize = 120;
const INDENT: usize = 4;
const NARROW_INDENT: usize = 2;

/// As [`Writer::lines`], with the arguments of `format!`.
macro_rules! emit {
    ($out:expr, $($format:tt)*) => {
        $out.lines(&format!($($format)*))
    };
}
pub(super) use emit;

/// A text that indents itself: a bracket that ends a line opens a level, and one that starts a line closes it.
#[derive(Default)]
pub(super) struct Writer {
    text: String,
    /// The width of the open levels.
    margin: usize,
    is_narrow: bool,
    /// Whether the next line starts its level.
    just_opened: bool,
    wants_gap: bool,
}

impl Writer {
    pub fn finish(self) -> String {
        self.text
    }

    /// Adds lines of the generator's own code, whatever their indentation. An empty one is a [`Writer::gap`].
    pub fn lines(&mut self, code: &str) {
        for line in code.trim().lines().map(str::trim) {
            if line.is_empty() {
                self.gap();
            } else if line.starts_with("//") {
                self.verbatim(line);
            } else {
                if line.starts_with(['}', ')', ']']) {
                    (self.margin, self.wants_gap) = (self.margin - self.indent(), false);
                }
                self.fill(line);
                self.just_opened = line.ends_with(['{', '(', '[']);
                self.margin += usize::from(self.just_opened) * self.indent();
            }
        }
    }

    /// Adds `head { … }` around what `body` writes.
    pub fn block(&mut self, head: &str, body: impl FnOnce(&mut Self)) {
        emit!(self, "{head} {{");
        body(self);
        self.lines("}");
    }

    /// Leaves one empty line here, unless this is an end of a level.
    pub fn gap(&mut self) {
        self.wants_gap = !self.just_opened && !self.text.is_empty();
    }

    /// Indents a text and nothing more. This is for what the grammar's author wrote.
    pub fn verbatim(&mut self, text: &str) {
        if std::mem::take(&mut self.wants_gap) {
            self.text.push('\n');
        }
        self.just_opened = false;
        self.text.extend(std::iter::repeat_n(' ', self.margin));
        self.text.extend([text, "\n"]);
    }

    /// Adds what `body` writes one level further in, for brackets that do not end their line.
    pub fn indented(&mut self, body: impl FnOnce(&mut Self)) {
        self.margin += self.indent();
        body(self);
        self.margin -= self.indent();
    }

    /// Adds what `body` writes with narrow levels, for code so deep that it would be half indentation.
    pub fn narrow(&mut self, body: impl FnOnce(&mut Self)) {
        self.is_narrow = true;
        body(self);
        self.is_narrow = false;
    }

    fn indent(&self) -> usize {
        if self.is_narrow { NARROW_INDENT } else { INDENT }
    }

    /// Adds one line, or several with a hanging indent if it is too long.
    fn fill(&mut self, line: &str) {
        let (first, mut rest) = self.cut(line);
        self.verbatim(first);
        self.indented(|out| {
            while !rest.is_empty() {
                let (part, after) = out.cut(rest);
                out.verbatim(part);
                rest = after;
            }
        });
    }

    /// Cuts off as much as fits, at a space that is in no string. Deep code still gets half the width.
    fn cut<'a>(&self, line: &'a str) -> (&'a str, &'a str) {
        let room = WIDTH.saturating_sub(self.margin).max(WIDTH / 2);
        if line.len() <= room {
            return (line, "");
        }
        let (mut space, mut in_string, mut escaped) = (None, false, false);
        for (index, byte) in line.bytes().enumerate() {
            if index > room && space.is_some() {
                break;
            }
            match byte {
                b'"' if !escaped => in_string = !in_string,
                b' ' if !in_string => space = Some(index),
                _ => {}
            }
            escaped = byte == b'\\' && !escaped;
        }
        space.map_or((line, ""), |space| (&line[..space], &line[space + 1..]))
    }
}

/// The items with commas between them.
pub(super) fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A string literal.
pub(super) fn string(text: &str) -> String {
    format!("{text:?}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_indent_and_gaps_stay_off_the_ends_of_a_level() {
        let mut out = Writer::default();
        out.block("fn f()", |out| {
            out.gap();
            out.lines("if a {\n // {\n } else {\nb\n}\n\n\nc");
            out.gap();
        });
        assert_eq!(out.finish(), "fn f() {\n    if a {\n        // {\n    } else {\n        b\n    }\n\n    c\n}\n");
    }

    #[test]
    fn a_long_line_is_never_broken_inside_a_string() {
        let items = ["a b", "\" ", "\\", " \\\" "].map(string);
        let line = list(items.iter().cycle().take(200));
        let mut out = Writer::default();
        out.lines(&line);
        let text = out.finish();
        assert!(text.lines().all(|line| line.len() <= WIDTH && line.trim_end_matches(',').ends_with('"')));
        assert_eq!(text.replace("\n    ", " ").trim_end(), line);
    }
}
