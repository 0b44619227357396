//! Lays out the module as text.

use proc_macro2::TokenStream;
use quote::quote;

const WIDTH: usize = 120;
/// The line at which the engine's tables start. They end the module.
const TABLES: &str = "pub(super) static LANGUAGE";

/// Stands where the grammar's own Rust goes. That is copied as text, so it keeps its comments and lines.
pub(super) fn placeholder() -> TokenStream {
    quote!(grammar_code!();)
}

pub(super) fn file(items: TokenStream, code: &str) -> String {
    let printed = prettyplease::unparse(&syn::parse2(items).expect("the generator writes Rust"));
    let (mut text, mut lines, mut previous) = (String::new(), printed.lines(), "");
    while let Some(line) = lines.next() {
        let words = line.trim_start();
        let starts_item =
            ["///", "#[", "pub ", "pub(", "impl", "fn ", "mod "].iter().any(|item| words.starts_with(item));
        if starts_item && previous.ends_with(['}', ';']) && !previous.starts_with("///") {
            text.push('\n');
        }
        match words {
            "grammar_code!();" => text += code,
            _ if words.starts_with(TABLES) => pack(line, &mut lines, &mut text),
            _ => text.extend([line, "\n"]),
        }
        previous = words;
    }
    text
}

/// Fills lines with a static that was printed an element a line. Only its outer fields keep lines of their own.
fn pack<'a>(first: &'a str, rest: &mut impl Iterator<Item = &'a str>, text: &mut String) {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let (margin, mut line) = (indent(first), first.to_owned());
    let mut hanging = margin;
    for next in rest {
        let (depth, words) = (indent(next) - margin, next.trim_start());
        let is_field = words.split_once(": ").is_some_and(|(name, _)| !name.contains(['"', ' ']));
        if depth <= 4 && words.starts_with('}') || depth <= 8 && is_field || depth == 0 {
            text.extend([&line, "\n"]);
            (line, hanging) = (next.to_owned(), indent(next) + 4);
        } else {
            // A space in a string is part of it.
            let pieces = if words.contains('"') { vec![words] } else { words.split(' ').collect() };
            for piece in pieces {
                if piece.starts_with([')', ']', '}']) && line.ends_with(',') {
                    line.pop();
                }
                if line.len() + piece.len() >= WIDTH {
                    text.extend([&line, "\n"]);
                    line = " ".repeat(hanging);
                } else if !line.ends_with(['(', '[']) && !piece.starts_with([')', ']']) {
                    line.push(' ');
                }
                line += piece;
            }
        }
        if depth == 0 && words.ends_with(';') {
            break;
        }
    }
    text.extend([&line, "\n"]);
}
