//! Writes patterns and sets of characters compactly, in the syntax that [`Pattern::textbook`] reads.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};
use std::sync::LazyLock;

use super::chars::after;
use super::{CharSet, Pattern, Shape};

/// A set with no more ranges than this is written as its ranges.
const FEW: usize = 8;

/// The classes in whose terms a larger set is written.
static NAMED: LazyLock<Vec<(&str, CharSet)>> = LazyLock::new(|| {
    let names = r"\w \d \s \p{XID_Continue} \p{XID_Start} \p{L} \p{Lu} \p{Ll} \p{N} \p{P} \p{Alphabetic} \p{Greek}";
    let class = |name| match Pattern::regex(name).ok()?.shape() {
        Shape::Class(set) => Some((name, set.clone())),
        _ => None,
    };
    names.split(' ').filter_map(class).collect()
});

/// As a pattern: `a`, `[0-9a-f]`, `[^"]`, `.`, `\w`, `[\p{XID_Start}_]` or `∅`.
impl Display for CharSet {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let rest = self.complement();
        out.pad(&match (self.ranges(), rest.ranges()) {
            ([], _) => "∅".to_owned(),
            (_, []) => r"[\s\S]".to_owned(),
            (_, [('\n', '\n')]) => ".".to_owned(),
            (&[(low, high)], _) if low == high && !" ε∅◊".contains(low) => escape(low, r"\.+*?()|[]{}^$"),
            _ if self.contains(char::MAX) => format!("[^{}]", inside(&rest)),
            _ => match inside(self) {
                name if self.ranges().len() > FEW && NAMED.iter().any(|(known, _)| *known == name) => name,
                inside => format!("[{inside}]"),
            },
        })
    }
}

/// What stands between the brackets of a class.
fn inside(set: &CharSet) -> String {
    if set.ranges().len() <= FEW {
        return ranges(set);
    }
    // Each name with the characters that it lacks, and those that it has too many.
    let fits = NAMED.iter().map(|(name, named)| (*name, set.difference(named), named.difference(set)));
    let fits: Vec<_> = fits.collect();
    let cost = |(_, lacking, surplus): &&(&str, CharSet, CharSet)| lacking.ranges().len() + surplus.ranges().len();
    let write = |name: &str, lacking: &CharSet, surplus: String| {
        format!("{name}{}{}{surplus}", ranges(lacking), if surplus.is_empty() { "" } else { "--" })
    };
    if let Some((name, lacking, surplus)) =
        fits.iter().min_by_key(cost).filter(|fit| cost(fit) < set.ranges().len() / 2)
    {
        return write(name, lacking, ranges(surplus));
    }
    // One class less another, as when an automaton tells `\p{XID_Continue}` from `\p{XID_Start}`.
    let less_another = fits.iter().filter(|(_, lacking, _)| lacking.is_empty()).find_map(|(name, lacking, surplus)| {
        let near = |named: &CharSet| named.ranges().len().abs_diff(surplus.ranges().len()) <= FEW;
        let (other, named) = NAMED.iter().find(|(_, named)| near(named) && named.difference(surplus).is_empty())?;
        let more = surplus.difference(named);
        (more.ranges().len() <= FEW).then(|| write(name, lacking, format!("{other}{}", ranges(&more))))
    });
    less_another.unwrap_or_else(|| ranges(set))
}

fn ranges(set: &CharSet) -> String {
    let write = |character| escape(character, r"\[]^-&~");
    let range = |&(low, high): &(char, char)| match after(low) {
        _ if low == high => write(low),
        Some(next) if next == high => write(low) + &write(high),
        _ => format!("{}-{}", write(low), write(high)),
    };
    set.ranges().iter().map(range).collect()
}

fn escape(character: char, special: &str) -> String {
    match character {
        '\t' | '\n' | '\r' => character.escape_debug().to_string(),
        _ if special.contains(character) => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ if character.is_ascii() => format!("\\x{:02X}", character as u32),
        // What cannot be seen, or would combine with the character before it.
        _ if character.escape_debug().len() > 1 => format!("\\u{{{:X}}}", character as u32),
        _ => character.to_string(),
    }
}

impl Display for Pattern {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Printer { out, classes: HashMap::new() }.write(self, Level::Choice)
    }
}

/// How tightly a piece of text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Choice,
    Sequence,
    Atom,
}

struct Printer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    /// Naming a large class takes a while, and it tends to come again.
    classes: HashMap<&'a CharSet, String>,
}

impl<'a> Printer<'a, '_> {
    fn write(&mut self, pattern: &'a Pattern, needed: Level) -> fmt::Result {
        let level = match pattern.shape() {
            Shape::Union(_) => Level::Choice,
            Shape::Concat(_) | Shape::Repeat(..) => Level::Sequence,
            Shape::Epsilon | Shape::Class(_) => Level::Atom,
        };
        if level < needed {
            self.out.write_str("(")?;
            self.write(pattern, level)?;
            return self.out.write_str(")");
        }
        match pattern.shape() {
            Shape::Epsilon => self.out.write_str("ε"),
            Shape::Class(set) => self.out.write_str(self.classes.entry(set).or_insert_with(|| set.to_string())),
            Shape::Concat(parts) => parts.iter().try_for_each(|part| self.write(part, level)),
            Shape::Union(parts) => parts.iter().enumerate().try_for_each(|(index, part)| {
                self.out.write_str(if index > 0 { "|" } else { "" })?;
                self.write(part, level)
            }),
            Shape::Repeat(inner, min, max) => self.repeat(inner, *min, *max),
        }
    }

    fn repeat(&mut self, inner: &'a Pattern, min: u32, max: Option<u32>) -> fmt::Result {
        self.write(inner, Level::Atom)?;
        let is_letter = matches!(inner.shape(), Shape::Class(set) if self.classes[set].len() == 1);
        match (min, max) {
            (0, None) => self.out.write_str("*"),
            (1, None) => self.out.write_str("+"),
            (0, Some(1)) => self.out.write_str("?"),
            (2..=3, Some(max)) if is_letter && min == max => (1..min).try_for_each(|_| self.write(inner, Level::Atom)),
            (_, None) => write!(self.out, "{{{min},}}"),
            (_, Some(max)) if min == max => write!(self.out, "{{{min}}}"),
            (_, Some(max)) => write!(self.out, "{{{min},{max}}}"),
        }
    }
}
