//! The scanner's side of each token: how far it read, where it backed up to, and which lexemes lost.

use felys_grammar::{Color, Grammar, Tokens};
use felys_lexer::automata::Limit;
use felys_lexer::compile::Lexeme;
use felys_lexer::scan::{Effect, Scanner, Table};
use felys_lexer::{Kind, Token};
use felys_peg::Lines;
use serde::Serialize;

use crate::commands::automaton::source::token_lexemes;
use crate::commands::automaton::tables::{MAX_LABEL, aligned, clipped, heading};
use crate::output::json;

/// How many bytes past a token the reading is followed, which keeps the explanation linear.
const MAX_AHEAD: usize = 1000;

/// A token as `--format json` gives it, and how it came about.
#[derive(Serialize)]
pub struct Explained<'a> {
    kind: &'a str,
    span: [usize; 2],
    text: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    trivia: bool,
    /// Where the automaton had no move left.
    read: usize,
    /// Where its last match ended. Only a counted delimiter goes on from there.
    #[serde(skip)]
    matched: usize,
    #[serde(skip)]
    is_contextual: bool,
    lost: Vec<Loser<'a>>,
}

/// Another lexeme that matched at the same place.
#[derive(Serialize)]
struct Loser<'a> {
    kind: &'a str,
    text: &'a str,
}

struct Replay<'a> {
    scanner: &'a Scanner,
    text: &'a str,
    /// Each lexeme with its own DFA.
    lexemes: Vec<(&'a str, &'a Lexeme, Table)>,
    modes: Vec<u16>,
}

/// Runs the scanner's own tables again at the start of each token.
pub fn explain<'a>(grammar: &'a Grammar, tokens: &Tokens<'a>) -> Result<Vec<Explained<'a>>, Limit> {
    let lexemes = token_lexemes(grammar.model()).map(|(name, lexeme)| {
        Ok((name, lexeme, grammar.model().lexicon.table_of(|other| std::ptr::eq(other, lexeme))?))
    });
    let lexemes = lexemes.collect::<Result<_, _>>()?;
    let mut replay = Replay { scanner: tokens.scanner(), text: tokens.text(), lexemes, modes: vec![0] };
    Ok(tokens.iter().map(|token| replay.token(token)).collect())
}

impl<'a> Replay<'a> {
    fn token(&mut self, token: Token<'a>) -> Explained<'a> {
        let (start, end) = (token.span().start, token.span().end);
        let ahead = if start == end { "" } else { &self.text[start..self.text.ceil_char_boundary(end + MAX_AHEAD)] };
        let mode = self.modes.last().copied().unwrap_or(0);
        let opening = self.scanner.opening.as_ref().filter(|table| start == 0 && table.matches(ahead).next().is_some());
        let contextual = self.scanner.contextual.iter().find(|it| usize::from(it.kind) == token.kind_id().index());
        let table = contextual.map(|it| &it.table).or(opening).unwrap_or(&self.scanner.modes[mode as usize]);
        let mut read = table.walk(ahead).last().map_or(0, |(_, length)| length);
        let mut winner = table.matches(ahead).last();
        // The table alone makes no calls, so it cannot tell how a token ends that nests.
        let kind = token.kind_id().index() as u16;
        let nests = self.lexemes.iter().any(|(_, lexeme, own)| lexeme.terminal == kind && !own.calls.is_empty());
        if nests {
            (read, winner) = (end - start, Some((kind, end - start)));
        }

        let is_first = |lexeme: &Lexeme| {
            lexeme.modes.is_empty() && self.scanner.contextual.iter().all(|it| it.kind != lexeme.terminal)
        };
        let rivals = self.lexemes.iter().filter(|_| contextual.is_none()).filter(|(_, lexeme, _)| {
            let competes = lexeme.modes.contains(&mode) || opening.is_some() && is_first(lexeme);
            competes && winner.is_some_and(|(terminal, _)| self.scanner.terminal(terminal).kind != lexeme.terminal)
        });
        let lost =
            rivals.filter_map(|(kind, _, own)| Some(Loser { kind, text: &ahead[..own.matches(ahead).last()?.1] }));
        let lost = lost.collect();
        match winner.map(|(terminal, _)| self.scanner.terminal(terminal).effect) {
            Some(Effect::Push(mode)) => self.modes.push(mode),
            Some(Effect::Pop) if self.modes.len() > 1 => drop(self.modes.pop()),
            Some(Effect::Switch(mode)) => self.modes.last_mut().into_iter().for_each(|top| *top = mode),
            _ => {}
        }
        let (kind, text, trivia) = (token.kind(), token.text(), token.is_trivia());
        let matched = start + winner.map_or(0, |(_, length)| length);
        Explained {
            kind,
            span: [start, end],
            text,
            trivia,
            read: start + read,
            matched,
            is_contextual: contextual.is_some(),
            lost,
        }
    }
}

pub fn table(tokens: &Tokens<'_>, explained: &[Explained<'_>], color: Color) -> String {
    let (text, lines) = (tokens.text(), Lines::new(tokens.text()));
    let quoted = |text: &str| json::string(&clipped(text, MAX_LABEL)).to_string();
    let rows = tokens.iter().zip(explained).map(
        |(token, &Explained { span: [start, end], read, matched, is_contextual, ref lost, .. })| {
            let mut story = Vec::from_iter(is_contextual.then(|| "asked for by a rule".to_owned()));
            let stop = || format!("{}{}", if read >= end + MAX_AHEAD { "past " } else { "" }, lines.locate(read));
            if start == end {
                story.push("supplied by the layout".to_owned());
            } else if token.kind_id() == Kind::ERROR {
                let tried = (read > start).then(|| format!("read {} to {}, but ", quoted(&text[start..read]), stop()));
                story.push(tried.unwrap_or_default() + "no lexeme matches");
            } else if matched < end {
                story.push(format!("opened by {}, and ran to its closer", quoted(&text[start..matched])));
            } else if read > end {
                story.push(format!(
                    "read {} to {}, backed up to {}",
                    quoted(&text[start..read]),
                    stop(),
                    lines.locate(end)
                ));
            }
            story.extend(lost.iter().map(|loser| match (start + loser.text.len()).cmp(&matched) {
                std::cmp::Ordering::Less => format!("{} lost with the shorter {}", loser.kind, quoted(loser.text)),
                std::cmp::Ordering::Equal => format!("{} lost the tie", loser.kind),
                std::cmp::Ordering::Greater => format!("{} lost to an opener, though it is longer", loser.kind),
            }));
            let read = format!("{start}..{read}");
            vec![lines.locate(start).to_string(), token.kind().to_owned(), quoted(token.text()), read, story.join("; ")]
        },
    );
    aligned([heading(["At", "Kind", "Text", "Read", "Why"])].into_iter().chain(rows), color)
}
