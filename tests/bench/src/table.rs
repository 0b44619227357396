//! Results as Markdown tables, and their places on the speed page.

use std::fmt;

/// The first row is the heading.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(heading: &[&str]) -> Self {
        Self(vec![heading.iter().map(|&cell| cell.to_owned()).collect()])
    }

    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        let mut row = Vec::from_iter([name.to_owned()].into_iter().chain(cells));
        row.resize(self.0[0].len(), String::new());
        self.0.push(row);
    }

    /// Adds the rows of a table that has the same heading.
    pub fn and(mut self, other: Self) -> Self {
        assert_eq!(self.0[0], other.0[0]);
        self.0.extend(other.0.into_iter().skip(1));
        self
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = vec!["---".to_owned(); self.0[0].len()];
        let mut rows = [&self.0[0], &rule].into_iter().chain(&self.0[1..]);
        rows.try_for_each(|row| writeln!(formatter, "| {} |", row.join(" | ")))
    }
}

/// A figure with as many decimals as its size calls for.
pub fn figure(value: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&bound| value < bound).count();
    format!("{value:.decimals$}")
}

pub fn ratio(value: f64) -> String {
    figure(value) + "×"
}

/// Our speed over a peer's, in bold if it is a loss.
pub fn lead(value: f64) -> String {
    if value < 0.995 { format!("**{}**", ratio(value)) } else { ratio(value) }
}

pub fn size(bytes: usize) -> String {
    if bytes < 1_000_000 { format!("{} kB", (bytes + 500) / 1000) } else { format!("{:.1} MB", bytes as f64 / 1e6) }
}

/// A page on which each table follows a line such as `<!-- lex keywords -->`, which names its sections.
/// `measure` gives the new table for these names, or `None` to keep the old one.
pub fn updated(page: &str, measure: impl Fn(&[&str]) -> Option<Table>) -> String {
    let (mut lines, mut new) = (page.split_inclusive('\n').peekable(), String::new());
    while let Some(line) = lines.next() {
        new += line;
        let names = line.trim_end().strip_prefix("<!--").and_then(|line| line.strip_suffix("-->"));
        if let Some(table) = names.and_then(|names| measure(&Vec::from_iter(names.split_whitespace()))) {
            while lines.next_if(|line| line.starts_with('|')).is_some() {}
            new += &table.to_string();
        }
    }
    new
}
