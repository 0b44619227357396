//! Small pieces of wording.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

/// `a`, `a or b`, `a, b or c`.
pub fn alternatives(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
pub fn edit_distance(left: &str, right: &str) -> usize {
    let (left, right): (Vec<char>, Vec<char>) = (left.chars().collect(), right.chars().collect());
    let (mut older, mut above) = (Vec::new(), (0..=right.len()).collect::<Vec<_>>());
    for (row, &this) in left.iter().enumerate() {
        let mut current = vec![row + 1];
        for (column, &that) in right.iter().enumerate() {
            let mut best =
                (above[column] + usize::from(this != that)).min(above[column + 1] + 1).min(current[column] + 1);
            if row > 0 && column > 0 && this == right[column - 1] && that == left[row - 1] {
                best = best.min(older[column - 1] + 1);
            }
            current.push(best);
        }
        older = core::mem::replace(&mut above, current);
    }
    above[right.len()]
}

/// The candidate that `word` is most likely a slip for, if any is close enough.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let allowed = word.chars().take(LONGEST).count() / 3;
    let close = candidates
        .into_iter()
        .filter(|candidate| word.len() <= LONGEST && candidate.len().abs_diff(word.len()) <= allowed);
    let scored = close.map(|candidate| (edit_distance(&word.to_lowercase(), &candidate.to_lowercase()), candidate));
    scored
        .filter(|&(distance, candidate)| distance <= allowed && candidate != word)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swap_is_one_slip() {
        assert_eq!(edit_distance("retrun", "return"), 1);
        assert_eq!(nearest("retrun", ["repeat", "return"]), Some("return"));
        assert_eq!(nearest("x", ["y"]), None);
    }
}
