//! Splits a case file into its cases.
//!
//! A case is a title line, the input, a `---` line and the expectation. The last `---` line of a case is the one
//! that counts, and every title has as many `=` as the file's first, so any text can be an input. A line
//! `rule NAME` may come before the expectation, where it cannot be taken for a part of a title or of an input.

use std::ops::Range;

use felys_peg::{Diagnostic, MAX_ERRORS, UnknownName};

use crate::grammar::{Grammar, Parser};

/// One case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case<'a> {
    /// What follows `===`.
    pub title: &'a str,
    /// The text to parse.
    pub input: &'a str,
    /// The rule to start from, if a line `rule NAME` follows the `---` line.
    pub rule: Option<&'a str>,
    /// An S-expression, `error LINE:COLUMN` or `error LINE:COLUMN: MESSAGE`, without the blank lines and comment lines
    /// around it.
    pub expected: &'a str,
    /// The offset of the title line.
    pub start: usize,
    /// The offset of the input.
    pub input_start: usize,
    /// Where `expected` stands. If it is empty, that is the end of the `---` line or of the `rule` line.
    pub(super) expected_span: Range<usize>,
}

impl Case<'_> {
    /// The parser for its input, which starts from its [rule](Self::rule) if it names one.
    pub fn parser<'g>(&self, grammar: &'g Grammar) -> Result<Parser<'g>, UnknownName> {
        self.rule.into_iter().try_fold(grammar.parser(), Parser::try_rule)
    }
}

/// The cases of a file that is known to be sound.
///
/// # Panics
///
/// If its structure is wrong.
pub fn read(text: &str) -> Vec<Case<'_>> {
    split(text).unwrap_or_else(|errors| panic!("bad case file: {}", errors[0]))
}

/// The cases of a file, or what is wrong with its structure.
pub(super) fn split(text: &str) -> Result<Vec<Case<'_>>, Vec<Diagnostic>> {
    let lines = lines(text);
    let Some(first) = lines.iter().position(Line::has_content) else { return Ok(Vec::new()) };
    let Some(marker) = lines[first].marker() else {
        let error = Diagnostic::error("bad-case", "a case starts with a title line", lines[first].span());
        return Err(vec![error.with_help("write `=== ` and a title above the input; comments start with `//`")]);
    };
    let (mut cases, mut errors) = (Vec::new(), Vec::new());
    for lines in lines[first..].chunk_by(|_, next| next.marker() != Some(marker)) {
        match case(text, lines, marker) {
            Some(case) => cases.push(case),
            None if errors.len() < MAX_ERRORS => errors.push(no_divider(&lines[0])),
            None => break,
        }
    }
    if errors.is_empty() { Ok(cases) } else { Err(errors) }
}

fn no_divider(title: &Line<'_>) -> Diagnostic {
    let help = "put a `---` line after the input, and then the tree or `error LINE:COLUMN`\n\
                if an input has a line that looks like a title, give every title one more `=`";
    Diagnostic::error("bad-case", "this case has no `---` line", title.span()).with_help(help)
}

fn case<'a>(text: &'a str, lines: &[Line<'a>], marker: usize) -> Option<Case<'a>> {
    let divider = lines.iter().rposition(|line| line.text.trim_end() == "---")?;
    let input_start = lines[1].start;
    let mut content = lines[divider + 1..].iter().filter(|line| line.has_content()).peekable();
    let rule_line = content.next_if(|line| line.rule().is_some());
    let head_end = rule_line.unwrap_or(&lines[divider]).span().end;
    let expected_span = match content.next() {
        Some(first) => first.start..content.next_back().unwrap_or(first).span().end,
        None => head_end..head_end,
    };
    Some(Case {
        title: lines[0].text[marker..].trim(),
        input: &text[input_start..lines[divider - 1].span().end.max(input_start)],
        rule: rule_line.and_then(Line::rule),
        expected: &text[expected_span.clone()],
        start: lines[0].start,
        input_start,
        expected_span,
    })
}

/// A line, without its line break.
struct Line<'a> {
    start: usize,
    text: &'a str,
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let lines = text.split_inclusive('\n').scan(0, |next, line| {
        let start = std::mem::replace(next, *next + line.len());
        Some(Line { start, text: line.lines().next().unwrap_or_default() })
    });
    lines.collect()
}

impl<'a> Line<'a> {
    fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    fn has_content(&self) -> bool {
        !self.text.trim().is_empty() && !self.text.trim_start().starts_with("//")
    }

    /// The name, if this is a line `rule NAME`.
    fn rule(&self) -> Option<&'a str> {
        let (word, name) = self.text.split("//").next()?.trim().split_once(char::is_whitespace)?;
        (word == "rule").then(|| name.trim_start())
    }

    /// The number of `=`, if this could be a title line.
    fn marker(&self) -> Option<usize> {
        let rest = self.text.trim_start_matches('=');
        let count = self.text.len() - rest.len();
        (count >= 3 && rest.chars().next().is_none_or(char::is_whitespace)).then_some(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str) -> Vec<[&str; 3]> {
        read(text).iter().map(|case| [case.title, case.input, case.expected]).collect()
    }

    #[test]
    fn an_input_loses_only_its_last_line_break() {
        assert_eq!(
            parts("=== a\n x\n\n---\n(a)\n\n=== b\n\n---\n(b\n )\n===\n---"),
            [["a", " x\n", "(a)"], ["b", "", "(b\n )"], ["", "", ""]]
        );
        assert_eq!(parts("=== a \r\nx\r\n--- \r\nerror 1:1\r\n"), [["a", "x", "error 1:1"]]);
    }

    #[test]
    fn an_input_may_look_like_a_case() {
        assert_eq!(parts("==== a\n=== b\n---\n===== c\n---\n(a)"), [["a", "=== b\n---\n===== c", "(a)"]]);
    }

    #[test]
    fn comments_stand_outside_inputs() {
        assert_eq!(parts("// 1\n\n=== a\n// 2\n---\n// 3\n(a)\n\n// 4\n"), [["a", "// 2", "(a)"]]);
    }

    #[test]
    fn each_broken_case_is_reported() {
        let spans = |text| split(text).unwrap_err().into_iter().map(|error| error.span).collect::<Vec<_>>();
        assert_eq!(spans("=== a\nx\n=== b\n---\n=== c"), [0..5, 18..23]);
        assert_eq!(spans("\nx\n---\n(a)").pop(), Some(1..2));
    }
}
