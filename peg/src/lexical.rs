//! Words the scanner's faults.

use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Edit, Fix, lookalike, name_character, quote};
use felys_scan::{Cause, Fault, MAX_INPUT, NONE, Scanner, Tokens};

use crate::language::Language;

/// How far around a fault the search for a hint goes, in bytes.
const NEARBY: usize = 200;

pub(crate) fn lexical(tokens: &Tokens<'_>, fault: &Fault) -> Diagnostic {
    let span = fault.span.clone();
    let opener = || quote(&tokens.text()[fault.span.clone()]);
    match fault.cause {
        Cause::NoToken(mode) => no_token(tokens, mode, fault),
        Cause::UnclosedMode(_) => {
            Diagnostic::error("unclosed-mode", format!("this {} is never closed", opener()), span)
                .with_label("opened here")
        }
        Cause::UnclosedDelimiter => {
            Diagnostic::error("unclosed-delimiter", format!("this {} is never closed", opener()), span)
                .with_label("opened here")
                .with_help("the closer must repeat the opener's marker exactly")
        }
        Cause::BadDedent => Diagnostic::error("bad-dedent", "this line's indentation matches no enclosing block", span)
            .with_help("line it up with the block that it belongs to"),
        Cause::MixedIndentation => {
            Diagnostic::error("mixed-indentation", "this line mixes tabs and spaces unlike the lines before it", span)
                .with_help("indent with spaces only, or with tabs only")
        }
        Cause::TooLarge => Diagnostic::error(
            "input-too-large",
            format!("the input is over the limit of {} GiB", MAX_INPUT >> 30),
            span,
        ),
    }
}

/// A token that began and was never finished.
pub(crate) struct Unfinished {
    /// The nearest terminal that it could have become.
    pub terminal: u16,
    /// The offset at which it could not go on.
    pub stop: usize,
}

pub(crate) fn unfinished(scanner: &Scanner, mode: u16, text: &str, start: usize) -> Option<Unfinished> {
    let (table, (state, length)) = (&scanner.modes[mode as usize], scanner.reach(mode, &text[start..])?);
    let mut seen = vec![false; table.state_count()];
    let mut queue = VecDeque::from([state]);
    while let Some(state) = queue.pop_front() {
        if let Some(terminal) = table.may_accept(state).next() {
            return Some(Unfinished { terminal, stop: start + length });
        }
        queue.extend(
            table
                .row(state)
                .iter()
                .filter(|&&next| next != NONE && !core::mem::replace(&mut seen[next as usize], true)),
        );
    }
    None
}

fn no_token(tokens: &Tokens<'_>, mode: u16, fault: &Fault) -> Diagnostic {
    let (text, span, table) = (tokens.text(), fault.span.clone(), &tokens.scanner().modes[mode as usize]);
    let bad = &text[span.clone()];
    let first = bad.chars().next().unwrap_or_default();
    if text[span.start..].starts_with("\r\n") {
        let message = "this file has Windows line ends, and the grammar has no lexeme for `\\r`";
        let help = "add `\\r` to the grammar's white space, or save the file with Unix line ends";
        return Diagnostic::error("windows-line-ends", message, span).with_help(help);
    }
    let begun = unfinished(tokens.scanner(), mode, text, span.start).filter(|_| first != '\r');
    let unexpected = |what: &str, help: Option<String>| {
        let mut error = Diagnostic::error("unexpected-character", format!("did not expect {what} here"), span.clone());
        error.help = help;
        error
    };
    let mut diagnostic = match (&begun, name_character(first)) {
        (Some(begun), _) if tokens.scanner().terminal(begun.terminal).literal.is_empty() => {
            unfinished_token(tokens, span.clone(), begun)
        }
        (_, Some((name, help))) => unexpected(&name, help),
        _ => {
            let meant =
                begun.filter(|begun| begun.stop >= span.end).map(|begun| tokens.scanner().terminal(begun.terminal));
            unexpected(&quote(bad), meant.map(|meant| format!("did you mean {}?", meant.description)))
        }
    };
    diagnostic.help = other_split(tokens, fault).or(diagnostic.help);
    let is_token = |like: &String| table.matches(like).any(|(_, length)| length == like.len());
    match lookalike(first).filter(|like| bad.len() == first.len_utf8() && is_token(like)) {
        Some(like) => {
            diagnostic.with_fix(Fix::new(format!("replace it with {}", quote(&like)), [Edit::new(span, like)]))
        }
        None => diagnostic,
    }
}

/// For the author of a grammar: a fragment that matches the start of a text.
pub(crate) fn fragment_hint(language: &Language, text: &str) -> Option<String> {
    let matches = language.fragments.as_ref()?.matches(text).take(NEARBY);
    let (index, _) = matches.filter(|&(_, length)| length > 0).last()?;
    let name = &language.fragment_names[index as usize];
    Some(format!("`{name}` would match here, but it is a fragment: mark it `@(token)` to make tokens of it"))
}

/// The text ends inside a token.
pub(crate) fn never_closed(what: &str, span: Range<usize>) -> Diagnostic {
    Diagnostic::error("unfinished-token", format!("{what} starts here and is never closed"), span)
        .with_label("it starts here")
}

fn unfinished_token(tokens: &Tokens<'_>, span: Range<usize>, begun: &Unfinished) -> Diagnostic {
    let kind = tokens.scanner().terminal(begun.terminal).kind;
    let what = &tokens.scanner().terminal(kind).description;
    let next = tokens.text()[begun.stop..].chars().next();
    // A number or a word has no closer.
    let is_bare =
        tokens.text()[span.start..begun.stop].chars().take(NEARBY).all(|c| c.is_alphanumeric() || "+-._".contains(c));
    let (message, note) = match next {
        None | Some('\r' | '\n') if is_bare => (format!("{what} starts here and is not finished"), None),
        None => return never_closed(what, span),
        Some('\r' | '\n') => (format!("{what} starts here and is not closed on its line"), None),
        Some(next) => {
            let found = name_character(next).map_or_else(|| quote(&next.to_string()), |(name, _)| name);
            (
                format!("{what} starts here but cannot go on with {found}"),
                Some(begun.stop..begun.stop + next.len_utf8()),
            )
        }
    };
    let diagnostic = Diagnostic::error("unfinished-token", message, span).with_label("it starts here");
    note.into_iter().fold(diagnostic, |diagnostic, stop| diagnostic.with_note(stop, "it cannot go on with this"))
}

/// The longest-match trap: shorter tokens just before the fault would have covered it.
pub(crate) fn other_split(tokens: &Tokens<'_>, fault: &Fault) -> Option<String> {
    let Fault { cause: Cause::NoToken(mode), span: fault } = fault else { return None };
    let (text, table) = (tokens.text(), &tokens.scanner().modes[*mode as usize]);
    let index = tokens.index_at(fault.start);
    let before = (0..index).rev().map_while(|index| tokens.get(index).filter(|token| !token.is_trivia()));
    before.take_while(|token| fault.end - token.span().start <= NEARBY).find_map(|token| {
        let start = token.span().start;
        let window = &text[start..text.floor_char_boundary(fault.end + NEARBY)];
        // For each offset that some split reaches, where its last token starts.
        let mut came_from = vec![None; window.len() + 1];
        for offset in 0..fault.end - start {
            if offset == 0 || came_from[offset].is_some() {
                table
                    .matches(&window[offset..])
                    .for_each(|(_, length)| came_from[offset + length] = came_from[offset + length].or(Some(offset)));
            }
        }
        let end = (fault.end - start..=window.len()).find(|&end| came_from[end].is_some())?;
        let cuts: Vec<usize> = core::iter::successors(Some(end), |&cut| came_from[cut]).collect();
        let pieces: Vec<String> = cuts.windows(2).rev().map(|cut| quote(&window[cut[1]..cut[0]])).collect();
        Some(format!(
            "{} could be split as {}, but the longest match always wins: {} was taken, and is never given back",
            quote(&window[..end]),
            pieces.join(" "),
            quote(token.text())
        ))
    })
}
