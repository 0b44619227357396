//! Finds the literals that take a text away from a lexeme, so that an error there can say so.

use felys_lexer::pattern::{Pattern, Shape};

use super::kinds::TokenKind;

/// It serves only a hint, so longer literals and deeper patterns are left out. That bounds the work.
const LONGEST: usize = 16;
const DEEPEST: usize = 12;

/// Each terminal of a literal, with that of a lexeme which matches its text too.
pub(super) fn overruled(kinds: &[TokenKind]) -> impl Iterator<Item = [u16; 2]> {
    let scanned =
        || kinds.iter().zip(0..).filter(|(kind, _)| !kind.trivia && !kind.contextual && kind.refines.is_none());
    let lexemes = scanned().filter(|(kind, _)| kind.literal.is_none());
    let lexemes: Vec<(&Pattern, u16)> =
        lexemes.filter_map(|(kind, lexeme)| Some((kind.pattern.as_ref()?, lexeme))).collect();
    let literals = scanned().filter_map(|(kind, literal)| Some((&kind.literal.as_ref()?.text, literal)));
    literals.filter(|(text, _)| text.len() <= LONGEST).flat_map(move |(text, literal)| {
        let text: Vec<char> = text.chars().collect();
        let matches = |pattern: &Pattern| pattern.depth() <= DEEPEST && ends(pattern, &text, 1) >> text.len() == 1;
        lexemes.iter().filter(|(pattern, _)| matches(pattern)).map(|&(_, lexeme)| [literal, lexeme]).collect::<Vec<_>>()
    })
}

/// Where matches can end that start at some places in a text. Each place is a bit. Building a DFA would take longer.
fn ends(pattern: &Pattern, text: &[char], starts: u32) -> u32 {
    match pattern.shape() {
        _ if starts == 0 => 0,
        Shape::Epsilon => starts,
        Shape::Class(set) => {
            (0..text.len()).filter(|&at| starts >> at & 1 == 1 && set.contains(text[at])).map(|at| 2 << at).sum()
        }
        Shape::Concat(parts) => parts.iter().fold(starts, |starts, part| ends(part, text, starts)),
        Shape::Union(parts) => parts.iter().fold(0, |all, part| all | ends(part, text, starts)),
        Shape::Repeat(inner, least, most) => {
            let mut new = (0..*least).fold(starts, |starts, _| ends(inner, text, starts));
            let (mut all, mut count) = (new, *least);
            while new != 0 && most.is_none_or(|most| count < most) {
                new = ends(inner, text, new) & !all;
                (all, count) = (all | new, count + 1);
            }
            all
        }
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use felys_lexer::automata::Dfa;

    use super::*;

    #[test]
    fn it_matches_what_the_dfa_does() {
        for source in ["a*b", "(a|ab){2,3}", "(a?b?)+", "[ab]{2}|b*", "(a{0,2}b){1,2}"] {
            let pattern = Pattern::regex(source).unwrap();
            let dfa = Dfa::new(&pattern).unwrap();
            for bits in 1..128u32 {
                let text: Vec<char> = (0..bits.ilog2()).map(|at| if bits >> at & 1 == 1 { 'a' } else { 'b' }).collect();
                assert_eq!(ends(&pattern, &text, 1) >> text.len() == 1, dfa.accepts(&String::from_iter(&text)));
            }
        }
    }
}
