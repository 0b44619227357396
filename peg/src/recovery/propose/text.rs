//! Repairs of text that the scanner has cut up wrongly: quotes, comments and characters that deceive.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use felys_diagnostic::lookalike;

use super::super::cost::{Class, Cost, Gap, QUOTES, is_inside_word, line_end, read_whole};
use super::super::repair::{Change, Diagnosis, Repair};
use super::Proposer;
use crate::Edit;
use crate::ids::TerminalId;

/// How well-known languages open and close a comment. Most end with their line.
const COMMENTS: [(&str, &str); 7] =
    [("//", ""), ("#", ""), ("--", ""), ("/*", "*/"), ("--[[", "]]"), ("(*", "*)"), ("<!--", "-->")];

const COMMENT_ON_ITS_OWN: Cost = 0.0;
const COMMENT_AFTER_CODE: Cost = 4.0;
const FOREIGN_QUOTES: Cost = 0.5;
const LOOKALIKE: Cost = 0.0;
const LOST_CLOSING_QUOTE: Cost = 4.0;
const LOST_OPENING_QUOTE: Cost = 5.0;
/// For each likelier place for a quote that is passed over.
const OTHER_PLACE: Cost = 0.4;
/// A string that begins or ends with the signs of code around it.
const CODE_IN_STRING: Cost = 2.5;
const UNQUOTED: Cost = 5.0;
const UNESCAPED: Cost = 4.5;
const SPLIT_NAME: Cost = 8.0;
const NEW_SPLIT_NAME: Cost = 3.5;
const KNOWN_SPLIT_NAME: Cost = 0.0;
const MALFORMED_NUMBER: Cost = 1.5;
/// Text that starts like a token and is taken for one, with no idea of how to mend it.
const BROKEN_TOKEN: Cost = 6.5;
/// The most places tried for the other end of a string.
const MOST_PLACES: usize = 12;

impl Proposer<'_> {
    fn rewrite(&mut self, diagnosis: Diagnosis, change: Change, edits: Vec<Edit>, cost: Cost) {
        self.repairs.push(Repair { diagnosis, changes: vec![change], edits, cost });
    }

    /// Proposes edits to the text from a word up to `end`, if they make one token of it.
    fn mend_token(&mut self, diagnosis: Diagnosis, at: usize, end: usize, edits: Vec<Edit>, cost: Cost) -> bool {
        let start = self.words[at].span.start;
        let mut mended = String::from(&self.passage.text[start..end]);
        edits
            .iter()
            .rev()
            .for_each(|edit| mended.replace_range(edit.span.start - start..edit.span.end - start, &edit.text));
        let Some(terminal) = read_whole(self.vocabulary.scanner, &mended) else { return false };
        let put = Some(terminal).filter(|&terminal| !self.vocabulary.is_trivia(terminal));
        self.rewrite(diagnosis, Change::reread(at, end, put), edits, cost);
        true
    }

    /// The closing quote of a string that was never opened comes after the error.
    pub fn quotes_ahead(&mut self) {
        let ahead = self.scene.failure + 1..self.passage.line_of(self.scene.failure).end;
        let quote = ahead.take(MOST_PLACES).find_map(|at| {
            Some((at, self.passage.text_of(at..at + 1).chars().next().filter(|first| QUOTES.contains(first))?))
        });
        quote.into_iter().for_each(|(at, quote)| self.lost_opening_quote(at, self.words[at].span.start + 1, quote));
    }

    /// All the repairs of text that start at a word.
    pub fn rereadings(&mut self, at: usize) {
        let word = &self.words[at];
        if word.class == Class::Layout || word.span.is_empty() {
            return;
        }
        self.foreign_comment(at);
        self.lookalikes(at);
        self.malformed_number(at);
        self.bare_word(at);
        self.split_name(at);
        // A quote may follow a letter or two that say what sort of string it opens.
        let mut start =
            self.passage.text_of(at..at + 1).char_indices().take(3).skip_while(|(_, c)| c.is_ascii_alphabetic());
        if let Some((offset, written)) = start.next()
            && let Some(quote) = plain_quote(written)
        {
            let quoted = word.span.start + offset..word.span.start + offset + written.len_utf8();
            self.foreign_quotes(at, quoted.clone(), quote);
            self.lost_closing_quote(at, quoted.end, quote);
            self.lost_opening_quote(at, quoted.end, quote);
            self.unescaped(at, quoted.end, quote);
        }
    }

    fn is_comment(&self, (opener, closer): (&str, &str)) -> bool {
        let comment = format!("{opener} a note {closer}");
        // A comment with a closer must end there.
        // It must not be one that only the first line can have.
        let text = format!(" {comment}{}", if closer.is_empty() { "" } else { " more" });
        let tokens = self.vocabulary.scanner.scan(&text);
        tokens.get(tokens.index_at(1)).is_some_and(|it| it.is_trivia() && it.text() == comment)
    }

    fn foreign_comment(&mut self, at: usize) {
        let (text, word) = (self.passage.text, &self.words[at]);
        let (start, line_end) = (word.span.start, || line_end(text, word.span.start));
        let Some(&(opener, closer)) = COMMENTS.iter().rfind(|(opener, _)| text[start..].starts_with(opener)) else {
            return;
        };
        let body = start + opener.len();
        let ahead = self.words[self.words.len() - 1].span.end.max(body);
        let closed =
            if closer.is_empty() { Some(line_end()) } else { text[body..ahead].find(closer).map(|index| body + index) };
        if closed.is_none()
            && self.is_comment((opener, closer))
            && self.words[self.words.len() - 1].span.end == text.len()
        {
            self.rewrite(
                Diagnosis::UnclosedComment,
                Change::reread(at, text.len(), None),
                Vec::new(),
                COMMENT_ON_ITS_OWN,
            );
        }
        let Some(body_end) = closed.filter(|_| word.gap != Gap::Touch || word.class == Class::Stray) else { return };
        let end = body_end + closer.len();
        let fills_line = end <= line_end() && text[end..line_end()].trim().is_empty();
        let own = COMMENTS
            .into_iter()
            .filter(|&(_, closer)| fills_line || !closer.is_empty())
            .find(|&own| self.is_comment(own));
        let edits = match own {
            Some((opener, closer)) => vec![Edit::new(start..body, opener), Edit::new(body_end..end, closer)],
            // Removing a comment loses what somebody wrote.
            None => Vec::new(),
        };
        let is_apart = word.starts_line() || !closer.is_empty() || word.class == Class::Stray;
        let cost = if is_apart { COMMENT_ON_ITS_OWN } else { COMMENT_AFTER_CODE };
        self.rewrite(Diagnosis::ForeignComment, Change::reread(at, end, None), edits, cost);
    }

    /// A character that looks like a space, like nothing, or like a part of the token around it.
    fn lookalikes(&mut self, stray: usize) {
        let word = &self.words[stray];
        let plain = |(offset, character): (usize, char)| {
            let start = word.span.start + offset;
            Some(Edit::new(start..start + character.len_utf8(), lookalike(character)?))
        };
        let characters = self.passage.text_of(stray..stray + 1).char_indices();
        let Some(edits) =
            (word.class == Class::Stray).then(|| characters.map(plain).collect::<Option<Vec<_>>>()).flatten()
        else {
            return;
        };
        let joins = |at: usize| matches!(self.words[at].class, Class::Name | Class::Keyword | Class::Value);
        let from = stray - usize::from(stray > self.scene.first && word.gap == Gap::Touch && joins(stray - 1));
        let to = stray + usize::from(self.words[stray + 1].gap == Gap::Touch && joins(stray + 1));
        for (from, to) in [(from, to), (stray, to), (stray, stray)] {
            if self.mend_token(Diagnosis::Lookalike, from, self.words[to].span.end, edits.clone(), LOOKALIKE) {
                return;
            }
        }
        if edits.iter().all(|edit| edit.text.trim().is_empty()) {
            self.rewrite(Diagnosis::Lookalike, Change::remove(stray..stray + 1), edits, LOOKALIKE);
        }
    }

    /// Two names with a space between them may be one, above all if the text has that one elsewhere.
    fn split_name(&mut self, at: usize) {
        let [first, second, ..] = &self.words[at..] else { return };
        if first.class != Class::Name || second.class != Class::Name || second.gap != Gap::Space || self.is_declarer(at)
        {
            return;
        }
        let (text, gap) = (self.passage.text, first.span.end..second.span.start);
        let joined = format!("{}_{}", &text[first.span.clone()], &text[second.span.clone()]);
        let is_known =
            self.words.iter().any(|word| word.span.len() == joined.len() && text[word.span.clone()] == joined);
        let is_new = |at: usize| self.words[at].span.len() > 2 && self.passage.is_unique(at);
        let is_plain = self.words.get(at + 2).is_some_and(|next| !matches!(next.class, Class::Dot | Class::Opener));
        let cost = match () {
            _ if is_known => KNOWN_SPLIT_NAME,
            _ if is_plain && is_new(at) && is_new(at + 1) && self.passage.open_bracket(at).is_none() => NEW_SPLIT_NAME,
            _ => SPLIT_NAME,
        };
        self.mend_token(Diagnosis::SplitName, at, second.span.end, vec![Edit::new(gap, "_")], cost);
    }

    /// A word where no name can stand was meant as a string.
    fn bare_word(&mut self, at: usize) {
        let (text, word) = (self.passage.text, &self.words[at]);
        let (start, rest) = (word.span.start, &text[word.span.start..line_end(text, word.span.start)]);
        let end =
            start + rest.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(rest.len());
        if (word.class == Class::Stray
            || word.class == Class::Name && at == self.scene.failure && !self.follows_operand(at))
            && rest.starts_with(char::is_alphabetic)
            && !text[..start].ends_with(QUOTES)
            && !text[end..].starts_with(QUOTES)
        {
            let quoting = |quote| vec![Edit::new(start..start, quote), Edit::new(end..end, quote)];
            QUOTES.into_iter().any(|quote| self.mend_token(Diagnosis::Unquoted, at, end, quoting(quote), UNQUOTED));
        }
    }

    /// Digits that run on into more digits or letters, as in `007` and `2nd`.
    fn malformed_number(&mut self, at: usize) {
        let (text, word) = (self.passage.text, &self.words[at]);
        let rest = &text[word.span.start..line_end(text, word.span.start)];
        let runs_on = text[word.span.end..].starts_with(|next: char| next.is_alphanumeric() || next == '_');
        if !rest.starts_with(|first: char| first.is_ascii_digit())
            || !runs_on && at != self.scene.failure
            || is_inside_word(text, word.span.start)
        {
            return;
        }
        let whole = &rest
            [..rest.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(rest.len())];
        let (start, end) = (word.span.start, word.span.start + whole.len());
        let zeros = whole.len() - whole.trim_start_matches('0').len();
        if zeros > 0 {
            self.mend_token(
                Diagnosis::LeadingZeros,
                at,
                end,
                vec![Edit::new(start..start + zeros, "")],
                MALFORMED_NUMBER,
            );
        }
        if !runs_on {
            return;
        }
        // One or two letters more are as likely a unit or a suffix.
        let is_name = whole.trim_start_matches(|it: char| it.is_ascii_digit()).len() > 2 && !whole.starts_with('0');
        let cost = MALFORMED_NUMBER * if is_name { 1.0 } else { 3.0 };
        self.mend_token(Diagnosis::LeadingDigit, at, end, vec![Edit::new(start..start, "_")], cost);
        let change = Change::reread(at, end, Some(word.terminal));
        self.rewrite(Diagnosis::Unknown, change, Vec::new(), 2.0 * MALFORMED_NUMBER);
    }

    /// The quotes of this sort from an offset to the end of its line, but for those after a backslash.
    fn quotes_after(&self, offset: usize, quote: char) -> Vec<Range<usize>> {
        let mut is_escaped = false;
        let line = self.passage.text[offset..line_end(self.passage.text, offset)].char_indices();
        let quotes = line.filter(|&(_, character)| {
            let was_escaped = is_escaped;
            is_escaped = character == '\\' && !was_escaped;
            !was_escaped && plain_quote(character) == Some(quote)
        });
        quotes
            .take(MOST_PLACES)
            .map(|(index, character)| offset + index..offset + index + character.len_utf8())
            .collect()
    }

    fn foreign_quotes(&mut self, at: usize, opener: Range<usize>, quote: char) {
        let Some(closer) = self.quotes_after(opener.end, quote).into_iter().next() else { return };
        let text = self.passage.text;
        let (scanner, written) = (self.vocabulary.scanner, &text[opener.clone()]);
        let is_own = self.vocabulary.spelled(written).is_some()
            || read_whole(scanner, &format!("{written}a{}", &text[closer.clone()])).is_some();
        if is_own || read_whole(scanner, &text[self.words[at].span.start..closer.end]).is_some() {
            return;
        }
        for own in [quote].into_iter().chain(QUOTES) {
            let inner = text[opener.end..closer.start].char_indices().filter_map(|(index, character)| {
                let (start, is_escaped) = (opener.end + index, text[..opener.end + index].ends_with('\\'));
                match is_escaped {
                    false if character == own => Some(Edit::new(start..start, "\\")),
                    true if character == quote && quote != own => Some(Edit::new(start - 1..start, "")),
                    _ => None,
                }
            });
            let edits =
                [Edit::new(opener.clone(), own)].into_iter().chain(inner).chain([Edit::new(closer.clone(), own)]);
            let edits: Vec<Edit> = edits.collect();
            if self.mend_token(Diagnosis::ForeignQuotes, at, closer.end, edits, FOREIGN_QUOTES) {
                return;
            }
        }
    }

    fn lost_closing_quote(&mut self, at: usize, body: usize, quote: char) {
        let text = self.passage.text;
        let next_quote = self.quotes_after(body, quote).first().map(|quote| quote.start);
        let limit = next_quote.unwrap_or_else(|| line_end(text, body));
        let is_code = |character: char| ",;:)]}+%.".contains(character) || character == ' ';
        let places = text[body..limit]
            .char_indices()
            .filter(|&(_, character)| is_code(character))
            .map(|(index, _)| body + index);
        let places = places
            .chain(next_quote.is_none().then_some(limit))
            .rev()
            .filter(|&end| end == body || !text[..end].ends_with(' '));
        for (rank, end) in places.take(MOST_PLACES).enumerate().collect::<Vec<_>>() {
            let cost = LOST_CLOSING_QUOTE + OTHER_PLACE * rank as Cost + code_in(&text[body..end]);
            self.mend_token(Diagnosis::LostQuote, at, end, vec![Edit::new(end..end, quote)], cost);
        }
    }

    fn lost_opening_quote(&mut self, closer: usize, end: usize, quote: char) {
        let line = self.passage.line_of(closer).start.max(self.scene.first);
        for (rank, at) in (line..=closer.min(self.scene.failure)).rev().take(MOST_PLACES).enumerate() {
            let start = self.words[at].span.start;
            let follows_operand = at > line && self.words[at - 1].class.ends_operand();
            let body = &self.passage.text[start..self.words[closer].span.start];
            let cost = LOST_OPENING_QUOTE
                + OTHER_PLACE * rank as Cost
                + code_in(body)
                + if follows_operand || body.is_empty() { CODE_IN_STRING } else { 0.0 };
            let cost = cost
                - if self.words[closer].gap == Gap::Touch && self.words[closer.max(1) - 1].class.ends_operand() {
                    CODE_IN_STRING
                } else {
                    0.0
                };
            self.mend_token(Diagnosis::LostQuote, at, end, vec![Edit::new(start..start, quote)], cost);
        }
    }

    /// Quotes or backslashes that were meant as part of a string's text.
    fn unescaped(&mut self, at: usize, body: usize, quote: char) {
        let (text, quotes) = (self.passage.text, self.quotes_after(body, quote));
        for (inner, closer) in quotes.iter().enumerate().skip(1).take(4) {
            let is_in_word = text[quotes[0].end..].starts_with(char::is_alphanumeric);
            let cost = UNESCAPED + OTHER_PLACE * inner as Cost + if is_in_word { 0.0 } else { 2.0 * CODE_IN_STRING };
            let cost = cost + code_in(&text[quotes[inner - 1].end..closer.start]);
            let escaping = |escape: char| {
                quotes[..inner].iter().map(|quote| Edit::new(quote.start..quote.start, escape)).collect()
            };
            let _ = self.mend_token(Diagnosis::Unescaped, at, closer.end, escaping('\\'), cost)
                || self.mend_token(Diagnosis::Unescaped, at, closer.end, escaping(quote), cost);
        }
        // A backslash may also have hidden the closing quote.
        let first = text[body..line_end(text, body)].find(quote).map(|index| body + index + 1);
        for end in quotes
            .first()
            .map(|quote| quote.end)
            .into_iter()
            .chain(first)
            .filter(|_| self.words[at].class == Class::Stray)
        {
            let escapes = text[body..end].char_indices().filter_map(|(index, character)| match character {
                '\\' => Some(Edit::new(body + index..body + index, "\\")),
                '\t' => Some(Edit::new(body + index..body + index + 1, "\\t")),
                _ => None,
            });
            let edits: Vec<Edit> = escapes.collect();
            if !edits.is_empty() && self.mend_token(Diagnosis::Unescaped, at, end, edits, UNESCAPED - 2.0) {
                break;
            }
        }
    }

    /// Text that starts like a token of this terminal and stops at `stop` is taken for one, up to some likely ends.
    pub fn broken_token(&mut self, at: usize, terminal: TerminalId, stop: usize) {
        let (text, word) = (self.passage.text, &self.words[at]);
        let put = Some(terminal).filter(|&terminal| !self.vocabulary.is_trivia(terminal));
        let ahead = self.words[self.words.len() - 1].span.end.max(stop);
        let quote = text[word.span.start..].chars().next().filter(|first| QUOTES.contains(first));
        let closers = quote
            .into_iter()
            .flat_map(|quote| text[stop..ahead].match_indices(quote).take(2))
            .map(|(index, _)| stop + index + 1);
        let rest_of_word =
            text[stop..ahead].find(|character: char| !character.is_alphanumeric()).map_or(ahead, |index| stop + index);
        for (rank, end) in closers.chain([rest_of_word, line_end(text, stop)]).enumerate() {
            let change = Change::reread(at, end.max(word.span.end), put);
            self.repairs.push(Repair::new(Diagnosis::Unknown, vec![change], BROKEN_TOKEN + OTHER_PLACE * rank as Cost));
        }
    }
}

/// The quote that a character is, or looks like.
fn plain_quote(character: char) -> Option<char> {
    let plain = if character.is_ascii() { character } else { lookalike(character)?.chars().next()? };
    QUOTES.contains(&plain).then_some(plain)
}

/// What it costs that the text of a string looks as if it had taken in the code around it.
fn code_in(body: &str) -> Cost {
    let count = |signs: [char; 3]| body.matches(signs).count();
    let is_unbalanced = count(['(', '[', '{']) != count([')', ']', '}']);
    let has_edge = body.trim_end().ends_with([',', ';', '+']) || body.starts_with([',', ';', ':', '=']);
    CODE_IN_STRING * (Cost::from(is_unbalanced) + Cost::from(has_edge))
}
