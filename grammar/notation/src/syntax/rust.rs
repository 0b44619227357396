//! Cuts Rust into tokens, just finely enough to tell code from strings and comments.

use super::LINE_BREAKS;
use super::cursor::is_name_character;

/// What a piece of Rust is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// White space or a comment.
    Trivia,
    /// A name, a keyword, a number or the quote that starts a lifetime.
    Word,
    /// A string or a character, of any form.
    Literal,
    /// Any other character.
    Symbol,
    /// The rest of the text, in which a string or a comment is never closed.
    Unclosed,
}

/// The pieces of a text, which together spell it.
pub fn pieces(mut text: &str) -> impl Iterator<Item = (Piece, &str)> {
    std::iter::from_fn(move || {
        let (piece, rest) = first_piece(text, text.chars().next()?).unwrap_or((Piece::Unclosed, ""));
        let taken = &text[..text.len() - rest.len()];
        text = rest;
        Some((piece, taken))
    })
}

/// The kind of the piece that starts with `first`, and what follows it.
fn first_piece(text: &str, first: char) -> Option<(Piece, &str)> {
    let after = &text[first.len_utf8()..];
    Some(match first {
        _ if first.is_whitespace() => (Piece::Trivia, text.trim_start()),
        '/' if after.starts_with('/') => (Piece::Trivia, after.trim_start_matches(|next| !LINE_BREAKS.contains(&next))),
        '/' if after.starts_with('*') => (Piece::Trivia, after_comment(&after[1..])?),
        '"' => (Piece::Literal, after_string(after)?),
        '\'' => match after_character(after) {
            Some(rest) => (Piece::Literal, rest),
            None if after.starts_with(|next: char| next.is_alphabetic() || next == '_') => (Piece::Word, after),
            None => (Piece::Symbol, after),
        },
        _ if is_name_character(first) => {
            let rest = text.trim_start_matches(is_name_character);
            let is_raw = matches!(&text[..text.len() - rest.len()], "r" | "br" | "cr");
            let body = rest.trim_start_matches('#');
            match body.strip_prefix('"').filter(|_| is_raw) {
                Some(raw) => (Piece::Literal, raw.split_once(&format!("\"{}", &rest[..rest.len() - body.len()]))?.1),
                None => (Piece::Word, rest),
            }
        }
        _ => (Piece::Symbol, after),
    })
}

fn after_character(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    if characters.next()? != '\\' {
        return characters.as_str().strip_prefix('\'');
    }
    characters.next();
    // The digits of `\x41` and `\u{a_0}`.
    characters
        .as_str()
        .trim_start_matches(|next: char| next.is_ascii_hexdigit() || "{_}".contains(next))
        .strip_prefix('\'')
}

fn after_string(mut rest: &str) -> Option<&str> {
    loop {
        let (special, after) = rest[rest.find(['"', '\\'])?..].split_at(1);
        if special == "\"" {
            return Some(after);
        }
        rest = &after[after.chars().next()?.len_utf8()..];
    }
}

fn after_comment(mut rest: &str) -> Option<&str> {
    let mut depth = 1;
    while depth > 0 {
        rest = &rest[rest.find(['/', '*'])?..];
        let change = i32::from(rest.starts_with("/*")) - i32::from(rest.starts_with("*/"));
        (depth, rest) = (depth + change, &rest[if change == 0 { 1 } else { 2 }..]);
    }
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_literal_and_comment_is_one_piece() {
        let literals = [r"'\u{a0}'", "'\"'", r"'\x41'", "'}'", r"'\''", r"'\\'", "'é'", r#""\"}""#, r#"r"\""#];
        for literal in literals.into_iter().chain([r###"br##""#"##"###, r##"cr#"}"#"##]) {
            let text = format!("{literal}}}");
            assert_eq!(Vec::from_iter(pieces(&text)), [(Piece::Literal, literal), (Piece::Symbol, "}")]);
        }
        for comment in ["/* /* } */ ' */", "// \" }"] {
            assert_eq!(Vec::from_iter(pieces(comment)), [(Piece::Trivia, comment)]);
        }
    }

    #[test]
    fn lifetimes_and_words_that_end_in_r_open_nothing() {
        let texts = |text| Vec::from_iter(pieces(text).map(|(_, text)| text));
        assert_eq!(texts("&'a T<'b,'_>"), ["&", "'", "a", " ", "T", "<", "'", "b", ",", "'", "_", ">"]);
        assert_eq!(texts(r#"for"\"" r#if"#), ["for", r#""\"""#, " ", "r", "#", "if"]);
        assert_eq!(pieces("x \"open").last(), Some((Piece::Unclosed, "\"open")));
    }
}
