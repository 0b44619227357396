//! Literals and sets of characters: ANTLR's escapes in, and those of the `regex` crate out.

use std::fmt;

use felys_lexer::pattern::{CharSet, Pattern, Shape};

/// A set of characters, with its members in the order in which they were written.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Class {
    ranges: Vec<(char, char)>,
    /// Such as `\p{Lu}`.
    properties: Vec<String>,
    is_negated: bool,
}

/// What an escape or a character stands for. A code can be half of a surrogate pair.
#[derive(Clone, PartialEq)]
enum Unit {
    Code(u32),
    /// A `-` without a backslash.
    Dash,
    Property(String),
}

const SURROGATES: std::ops::RangeInclusive<u32> = 0xd800..=0xdfff;

/// The units between the quotes or brackets of a token.
fn units(token: &str) -> Vec<Unit> {
    let (mut rest, mut units) = (&token[1..token.len() - 1], Vec::new());
    while let Some(first) = rest.chars().next() {
        let escaped = rest.strip_prefix('\\').and_then(|after| after.chars().next());
        let braced = || rest[2..].strip_prefix('{').and_then(|inside| Some(inside.split_once('}')?.0));
        let code = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX as u32);
        let (unit, length) = match escaped {
            None => (if first == '-' { Unit::Dash } else { Unit::Code(first as u32) }, first.len_utf8()),
            Some('u') if let Some((digits, Some(code))) = braced().map(|digits| (digits, code(digits))) => {
                (Unit::Code(code), digits.len() + 4)
            }
            Some('u') if let Some(code) = rest.get(2..6).and_then(code) => (Unit::Code(code), 6),
            Some('p' | 'P') if let Some(name) = braced() => {
                (Unit::Property(rest[..name.len() + 4].into()), name.len() + 4)
            }
            Some(letter) => {
                let control = "nrtbf".find(letter).map(|index| b"\n\r\t\x08\x0c"[index] as u32);
                (Unit::Code(control.unwrap_or(letter as u32)), 1 + letter.len_utf8())
            }
        };
        units.push(unit);
        rest = &rest[length..];
    }
    units
}

/// The codes of a literal's characters, with each surrogate pair as one.
pub(super) fn codes(literal: &str) -> Vec<u32> {
    let mut codes: Vec<u32> = Vec::new();
    for unit in units(literal) {
        match (codes.last_mut(), unit) {
            (Some(high @ 0xd800..0xdc00), Unit::Code(low @ 0xdc00..0xe000)) => {
                *high = 0x10000 + ((*high - 0xd800) << 10) + (low - 0xdc00);
            }
            (_, Unit::Code(code)) => codes.push(code),
            (_, Unit::Dash) => codes.push('-' as u32),
            (_, Unit::Property(text)) => codes.extend(text.chars().map(u32::from)),
        }
    }
    codes
}

impl Class {
    /// The class of `[…]`, and the properties in it that felys does not know.
    pub fn read(set: &str) -> (Self, Vec<String>) {
        let (units, mut class, mut unknown) = (units(set), Self::default(), Vec::new());
        let code = |unit: &Unit| if let Unit::Code(code) = unit { *code } else { '-' as u32 };
        let mut rest = &units[..];
        loop {
            rest = match rest {
                [] => return (class, unknown),
                [Unit::Property(text), rest @ ..] => {
                    if Pattern::regex(text).is_ok() { &mut class.properties } else { &mut unknown }.push(text.clone());
                    rest
                }
                [Unit::Code(low), Unit::Dash, high @ (Unit::Code(_) | Unit::Dash), rest @ ..] => {
                    class.add(*low, code(high));
                    rest
                }
                [one, rest @ ..] => {
                    class.add(code(one), code(one));
                    rest
                }
            };
        }
    }

    pub fn range(low: u32, high: u32) -> Self {
        let mut class = Self::default();
        class.add(low, high);
        class
    }

    /// No text has a surrogate, so those are left out.
    fn add(&mut self, low: u32, high: u32) {
        let low = if SURROGATES.contains(&low) { SURROGATES.end() + 1 } else { low };
        let high = if SURROGATES.contains(&high) { SURROGATES.start() - 1 } else { high };
        let range = char::from_u32(low).zip(char::from_u32(high));
        self.ranges.extend(range.filter(|range| range.0 <= range.1 && !self.ranges.contains(range)));
    }

    /// With the other case of each range whose ends both have one, as ANTLR does it.
    pub fn in_any_case(mut self) -> Self {
        let only = |text: String| text.parse::<char>().ok().map(u32::from);
        for (low, high) in self.ranges.clone() {
            for fold in [str::to_lowercase, str::to_uppercase] {
                let other = only(fold(&low.to_string())).zip(only(fold(&high.to_string())));
                let other = other.filter(|(first, last)| last.checked_sub(*first) == Some(high as u32 - low as u32));
                other.into_iter().for_each(|(first, last)| self.add(first, last));
            }
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        !self.is_negated && self.ranges.is_empty() && self.properties.is_empty()
    }

    pub fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    pub fn union(self, other: Self) -> Self {
        if self.is_negated || other.is_negated {
            let ranges = self.characters().union(&other.characters()).complement().ranges().to_vec();
            return Self { ranges, properties: Vec::new(), is_negated: true };
        }
        let mut both = Self { properties: [self.properties, other.properties].concat(), ..self };
        other.ranges.into_iter().for_each(|(low, high)| both.add(low as u32, high as u32));
        both
    }

    pub fn without(self, other: Self) -> Self {
        self.negated().union(other).negated()
    }

    pub fn characters(&self) -> CharSet {
        let patterns = self.properties.iter().filter_map(|property| Pattern::regex(property).ok());
        let members = patterns.fold(CharSet::new(self.ranges.iter().copied()), |all, pattern| match pattern.shape() {
            Shape::Class(set) => all.union(set),
            _ => all,
        });
        if self.is_negated { members.complement() } else { members }
    }
}

/// A character as it is written in a class or between slashes.
pub(super) fn escaped(character: char, special: &str) -> String {
    match character {
        '\n' | '\r' | '\t' => character.escape_debug().to_string(),
        _ if special.contains(character) => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("\\u{{{:X}}}", character as u32),
    }
}

impl fmt::Display for Class {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.ranges.is_empty() && self.properties.is_empty() {
            return out.write_str(if self.is_negated { "ANY" } else { r"[^\s\S]" });
        }
        out.write_str(if self.is_negated { "[^" } else { "[" })?;
        for &(low, high) in &self.ranges {
            out.write_str(&escaped(low, r"\[]^-&~"))?;
            if low < high {
                write!(out, "-{}", escaped(high, r"\[]^-&~"))?;
            }
        }
        write!(out, "{}]", self.properties.concat())
    }
}
