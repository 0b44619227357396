//! Reads case files: inputs, each with the tree or the error that it should give.

/// One case.
#[derive(Clone, Debug)]
pub struct Case<'a> {
    /// What follows `===`.
    pub title: &'a str,
    /// The text to parse.
    pub input: &'a str,
    /// An S-expression, or `error LINE:COLUMN`.
    pub expected: &'a str,
}

/// The cases of a file.
pub fn read(text: &str) -> Vec<Case<'_>> {
    let cases = text.strip_prefix("=== ").unwrap_or(text).split("\n=== ").filter_map(|case| {
        let (title, rest) = case.split_once('\n')?;
        let (input, expected) = rest.rsplit_once("\n---\n")?;
        Some(Case { title, input, expected: expected.trim() })
    });
    cases.collect()
}
