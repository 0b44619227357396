//! What no fix may do, however likely it is: change the value of a literal, drop a comment, or delete what the writer
//! meant. Recovery may still make such a repair, to build the tree.

use core::ops::Range;

use super::clues::Spelling;
use super::vocabulary::{QUOTES, read_whole};
use super::window::{Gap, is_in_word, line_end};
use super::{Change, Class, Diagnosis, ErrorWindow, Repair, Vocabulary};

/// A number is sought this many bytes on each side of an error.
const LONGEST_NUMBER: usize = 64;

pub(super) fn is_harmful(window: &ErrorWindow<'_>, vocabulary: &Vocabulary<'_>, repair: &Repair) -> bool {
    let changes = || repair.changes.iter();
    match repair.diagnosis {
        Diagnosis::Tokens | Diagnosis::Pair | Diagnosis::Unclosed { .. } => changes().any(|it| {
            alters_number(window, it) || drops_comment(window, it) || deletes_meaning(window, vocabulary, it)
        }),
        Diagnosis::Misspelling | Diagnosis::Synonym => {
            changes().any(|it| alters_number(window, it) || drops_comment(window, it))
        }
        Diagnosis::SplitLine | Diagnosis::Unquoted => changes().any(|change| alters_number(window, change)),
        Diagnosis::Apart => repair.edits.iter().any(|edit| !window.text[edit.span.clone()].trim().is_empty()),
        // In `"a\n\d"` the first backslash was meant as an escape, and nobody knows about the second.
        Diagnosis::Unescaped => {
            let (start, text) = (window.tokens[repair.changes[0].tokens.start].span.start, window.text);
            let escapes = repair.edits.iter().map(|edit| edit.span.start).filter(|&at| text[at..].starts_with('\\'));
            let is_valid = |at: usize| {
                let (quote, escape) =
                    (&text[start..text.ceil_char_boundary(start + 1)], &text[at..text.ceil_char_boundary(at + 2)]);
                read_whole(vocabulary.scanner, &[quote, escape, quote].concat()).is_some()
            };
            escapes.clone().count() > 1 && escapes.into_iter().any(is_valid)
        }
        _ => false,
    }
}

/// The bytes of what was meant as one number, if the error lies in it: `.5`, `0755`, `10:30`, `1.2.3` or `20s`.
pub(super) fn malformed_number(window: &ErrorWindow<'_>) -> Option<Range<usize>> {
    let (bytes, found) = (window.text.as_bytes(), window.found());
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let belongs = |&at: &usize| match bytes[at] {
        b'.' => is_digit(at + 1) || is_digit(at.wrapping_sub(1)) && !window.text[at + 1..].starts_with(is_in_word),
        b':' => is_digit(at + 1) && is_digit(at.wrapping_sub(1)),
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    let end = (found.span.start..bytes.len()).take(LONGEST_NUMBER).take_while(belongs).last()? + 1;
    let start = (0..=found.span.start).rev().take(LONGEST_NUMBER).take_while(belongs).last()?;
    let is_number = is_digit(start) || bytes[start] == b'.' && is_digit(start + 1);
    // A number that is only in the wrong place is well formed.
    (is_number && (found.span != (start..end) || found.class == Class::Stray) && found.span.end <= end)
        .then_some(start..end)
}

fn alters_number(window: &ErrorWindow<'_>, change: &Change) -> bool {
    let start = window.tokens[change.tokens.start].span.start;
    let span = change.span(window).unwrap_or(start..start);
    let (gone, rest) = (&window.text[span.clone()], &window.text[span.end..line_end(window.text, span.end)]);
    let is_before_digit = |rest: &str| rest.starts_with(|next: char| next.is_ascii_digit());
    gone.ends_with('.') && is_before_digit(rest) && gone.len() == 1
        || gone.ends_with('-') && is_before_digit(rest.trim_start_matches([' ', '.']))
        || malformed_number(window).is_some_and(|number| number.start < span.end && span.start < number.end)
}

fn drops_comment(window: &ErrorWindow<'_>, change: &Change) -> bool {
    let mut gaps = window.tokens[change.tokens.clone()].windows(2).map(|pair| pair[0].span.end..pair[1].span.start);
    gaps.any(|gap| window.text.get(gap).is_some_and(|between| !between.trim().is_empty()))
}

fn deletes_meaning(window: &ErrorWindow<'_>, vocabulary: &Vocabulary<'_>, change: &Change) -> bool {
    let Some(span) = change.span(window) else { return false };
    let (tokens, gone) = (&window.tokens, &window.text[span.clone()]);
    let (token, next) = (&tokens[change.tokens.start], &tokens[change.tokens.end]);
    let is_removal = change.put.is_none() && change.tokens.len() == 1;
    let repeats =
        window.written_before(change.tokens.start).is_some_and(|last| window.text[last.span.clone()] == *gone);
    // A keyword that was typed twice is still there.
    let is_idle = is_removal && repeats && token.class == Class::Keyword;
    let has_word = tokens[change.tokens.clone()].iter().any(|token| token.class.is_word());
    // A character that the language lacks may be a sigil, as in `$x`, or a part of a string's text.
    let touches_word = next.gap == Gap::Touch && window.text[span.end..].starts_with(is_in_word);
    let is_text = token.class == Class::Stray
        && (gone.contains(is_in_word) || window.mode != 0 || change.put.is_none() && touches_word);
    let is_foreign =
        vocabulary.spelled(gone).is_none() && Spelling::new(gone, token.class, false).synonyms().next().is_some();
    !is_idle && has_word || is_text || is_foreign || gone.contains(QUOTES)
}
