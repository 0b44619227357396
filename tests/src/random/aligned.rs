//! Random grammars with aligned lists, counts and trailing separators, and the layout of their texts.

use fastrand::Rng;
use felys_grammar::Grammar;

use super::{Item, RandomGrammar, contextual_grammar, grammar, lexemes};

/// In a row of tokens, these stand for the start of an aligned list, the start of another item, and its end.
pub(super) const LIST_MARKS: [&str; 3] = ["<list>", "<item>", "</list>"];
/// How often one grammar is edited afresh, since most edits give an error.
const EDITS_PER_BASE: usize = 6;

/// A grammar of either other sort, with aligned lists worked into it.
pub fn aligned_grammar(seed: u64) -> RandomGrammar {
    let mut rng = Rng::with_seed(seed);
    loop {
        let base = match rng.u32(..3) {
            0 => contextual_grammar(rng.u64(..)),
            _ => RandomGrammar { lexemes: lexemes::plain_with_lines(), ..grammar(rng.u64(..)) },
        };
        for _ in 0..if base.has_layout() { 0 } else { EDITS_PER_BASE } {
            let mut random = RandomGrammar { is_aligned: true, ..base.clone() };
            let alternatives = random.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
            alternatives.flat_map(|alternative| &mut alternative.items).for_each(|item| edit(item, &mut rng));
            let text = random.to_string();
            if text.contains("ALIGNED") && Grammar::new(&text).is_ok() {
                return random;
            }
        }
    }
}

fn edit(item: &mut Item, rng: &mut Rng) {
    match item {
        Item::Group(options) => options.iter_mut().flatten().for_each(|item| edit(item, rng)),
        Item::Required(items, _) => items.iter_mut().for_each(|item| edit(item, rng)),
        Item::Repeat(item, _) | Item::Prefix(_, item) | Item::Separated(item, ..) => edit(item, rng),
        _ => {}
    }
    *item = match (item.clone(), rng.u32(..6)) {
        (Item::Repeat(inner, _) | Item::Separated(inner, ..), 0..3) => Item::Aligned(inner, rng.bool()),
        (Item::Repeat(inner, _), 3) => {
            let min = rng.usize(..3);
            Item::Counted(inner, min, rng.bool().then(|| min + rng.usize(..3)))
        }
        (Item::Separated(inner, separator, needed), 3 | 4) => Item::Trailed(inner, separator, needed),
        (whole @ (Item::Call(_) | Item::Group(_)), 0 | 1) => Item::Aligned(Box::new(whole), true),
        (whole, _) => whole,
    };
}

/// Puts each item under the first of its list, with a line out of place now and then.
pub(super) fn lay_out(tokens: &[String], rng: &mut Rng, gap: impl Fn(&mut Rng) -> String) -> String {
    let (mut text, mut widths, mut line_width) = (String::new(), Vec::new(), None);
    for token in tokens {
        match LIST_MARKS.iter().position(|mark| mark == token) {
            Some(0) => widths.push(None),
            Some(1) => line_width = widths.last().copied().flatten(),
            Some(_) => drop(widths.pop()),
            None => {
                let innermost = widths.iter().flatten().next_back().copied().unwrap_or(0);
                let width = match rng.u32(..12) {
                    0 => Some(rng.usize(..innermost + 3)),
                    1 => line_width.or(Some(innermost + 1)),
                    _ => line_width,
                };
                text += &match width {
                    Some(width @ 8..) if rng.bool() => format!("\n \t{}", " ".repeat(width - 8)),
                    Some(width) => format!("\n{}", " ".repeat(width)),
                    None => gap(rng),
                };
                let own = width_of_last_line(&text);
                widths.iter_mut().for_each(|width| *width = width.or(Some(own)));
                line_width = None;
                text += token;
            }
        }
    }
    text
}

/// A tab reaches the next multiple of eight.
pub(crate) fn width_of_last_line(text: &str) -> usize {
    let line = text.rsplit('\n').next().unwrap();
    line.chars().fold(0, |width, character| if character == '\t' { (width / 8 + 1) * 8 } else { width + 1 })
}
