//! Repairs of text that the scanner has cut up wrongly: quotes, comments and characters that deceive.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use felys_diagnostic::{Edit, lookalike};
use libm::logf;

use super::{Candidate, Search};
use crate::advice::clues::COMMENTS;
use crate::advice::harm::malformed_number;
use crate::advice::model::Feature;
use crate::advice::vocabulary::{QUOTES, read_whole};
use crate::advice::window::{Gap, is_in_word, line_end, line_start};
use crate::advice::{Change, Class, Diagnosis};
use crate::ids::TerminalId;
use crate::lexical::unfinished;

/// The most places tried for the other end of a string.
const MOST_PLACES: usize = 12;
/// Quotes further apart than this many bytes belong to different strings.
const LONGEST_QUOTATION: usize = 80;

impl Search<'_> {
    /// All the repairs of text that start at a token.
    pub(super) fn rereadings(&mut self, at: usize, takeable: &[TerminalId]) {
        let token = &self.tokens[at];
        if token.class == Class::Layout || token.span.is_empty() {
            return;
        }
        self.foreign_comment(at);
        self.lookalikes(at);
        self.bare_word(at);
        self.split_name(at);
        self.broken_token(at, takeable);
        // A quote may follow a letter or two that say what sort of string it opens.
        let mut start = self.window.text_at(at).char_indices().take(3).skip_while(|(_, it)| it.is_ascii_alphabetic());
        if let Some((offset, written)) = start.next()
            && let Some(quote) = plain_quote(written)
        {
            let opener = token.span.start + offset..token.span.start + offset + written.len_utf8();
            self.lost_closing_quote(at, opener.end, quote);
            self.lost_opening_quote(at, opener.end, quote);
            self.unescaped(at, opener.end, quote);
            self.foreign_quotes(at, opener, quote);
        }
    }

    fn rewrite(
        &mut self,
        (diagnosis, sort): (Diagnosis, Feature),
        changes: &[Change],
        edits: Vec<Edit>,
    ) -> Option<&mut Candidate> {
        let (text, candidate) = (self.window.text, self.offer(diagnosis, sort, changes)?);
        if let (Diagnosis::LostQuote, [Edit { span, text: quote, .. }]) = (diagnosis, &edits[..]) {
            let quotes = text[line_start(text, span.start)..line_end(text, span.start)].matches(&**quote).count();
            candidate.features.add(Feature::UnpairsQuotes, quotes.is_multiple_of(2));
        }
        candidate.repair.edits = edits;
        Some(candidate)
    }

    /// Offers edits to the text from a token up to `end`, if they make one token of it.
    fn mend_token(
        &mut self,
        mistake: (Diagnosis, Feature),
        at: usize,
        end: usize,
        edits: Vec<Edit>,
    ) -> Option<&mut Candidate> {
        let start = self.tokens[at].span.start;
        let mut mended = String::from(&self.window.text[start..end]);
        for Edit { span, text, .. } in edits.iter().rev() {
            mended.replace_range(span.start - start..span.end - start, text);
        }
        let put = self.vocabulary.unless_trivia(read_whole(self.vocabulary.scanner, &mended)?);
        self.rewrite(mistake, &[Change::reread(at, end, put)], edits)
    }

    fn is_comment(&self, (opener, closer): (&str, &str), body: &str) -> bool {
        let comment = format!("{opener}{body}{closer}");
        // It must not be one that only the first line can have, and one with a closer must end there.
        let text = format!(" {comment}{}", if closer.is_empty() { "" } else { " more" });
        let tokens = self.vocabulary.scanner.scan(&text);
        tokens.get(tokens.index_at(1)).is_some_and(|it| it.is_trivia() && it.text() == comment)
    }

    fn foreign_comment(&mut self, at: usize) -> Option<()> {
        let (text, token) = (self.window.text, &self.tokens[at]);
        let &(opener, closer) = COMMENTS.iter().rfind(|(opener, _)| text[token.span.start..].starts_with(opener))?;
        let (body, line_end) = (token.span.start + opener.len(), line_end(text, token.span.start));
        let ahead = self.tokens[self.tokens.len() - 1].span.end.max(body);
        let body_end = if closer.is_empty() { line_end } else { body + text[body..ahead].find(closer)? };
        let is_apart = token.starts_line() || !closer.is_empty() || token.class == Class::Stray;
        // One sign that the language has is no evidence, and nor is one that touches the code before it.
        let is_code = token.class != Class::Stray && (token.gap == Gap::Touch || opener.len() == 1 && !is_apart);
        if is_code || opener == ";" && (token.class != Class::Stray || !token.starts_line()) {
            return None;
        }
        let end = body_end + closer.len();
        let fills_line = end <= line_end && text[end..line_end].trim().is_empty();
        // The body matters: in Lua `--[[` opens another kind of comment, and in Haskell `-->` opens none.
        let fits = |own| self.is_comment(own, " a note ") && self.is_comment(own, &text[body..body_end]);
        let own = COMMENTS.into_iter().find(|&own| (fills_line || !own.1.is_empty()) && fits(own));
        let edits = own.map(|own| vec![Edit::new(token.span.start..body, own.0), Edit::new(body_end..end, own.1)]);
        let has_words = text[body..body_end].contains(char::is_alphanumeric);
        let is_enclosed = !closer.is_empty() && text[body..].starts_with(' ') && text[..body_end].ends_with(' ');
        let stands_out = opener.len() > 1 && (token.starts_line() || is_enclosed);
        let sort = match is_apart && has_words {
            true if token.class == Class::Stray || stands_out => Feature::Evident,
            true => Feature::Lacking,
            false => Feature::BrokenToken,
        };
        self.rewrite((Diagnosis::ForeignComment, sort), &[Change::reread(at, end, None)], edits.unwrap_or_default())
            .map(drop)
    }

    /// A character that looks like a space, like nothing, or like a part of the token around it.
    fn lookalikes(&mut self, stray: usize) -> Option<()> {
        const MISTAKE: (Diagnosis, Feature) = (Diagnosis::Lookalike, Feature::Evident);
        let token = Some(&self.tokens[stray]).filter(|token| token.class == Class::Stray)?;
        let plain = |(offset, character): (usize, char)| {
            let start = token.span.start + offset;
            let like = if character == '\r' { Some("\n".into()) } else { lookalike(character) };
            Some(Edit::new(start..start + character.len_utf8(), like?))
        };
        let edits: Vec<Edit> = self.window.text_at(stray).char_indices().map(plain).collect::<Option<_>>()?;
        let joins =
            |word: usize, after: usize| self.tokens[word].class.is_word() && self.tokens[after].gap == Gap::Touch;
        let from = stray - usize::from(stray > self.window.first && joins(stray - 1, stray));
        let to = stray + usize::from(stray + 1 < self.tokens.len() && joins(stray + 1, stray + 1));
        for (from, to) in [(from, to), (stray, to), (stray, stray)] {
            if self.mend_token(MISTAKE, from, self.tokens[to].span.end, edits.clone()).is_some() {
                return Some(());
            }
        }
        edits.iter().all(|edit| edit.text.trim().is_empty()).then_some(())?;
        self.rewrite(MISTAKE, &[Change::remove(stray..stray + 1)], edits).map(drop)
    }

    /// Two names with a space between them may be one, above all if the text has that one elsewhere.
    fn split_name(&mut self, at: usize) -> Option<()> {
        let [first, second, ..] = &self.tokens[at..] else { return None };
        (first.class == Class::Name && second.class == Class::Name && second.gap == Gap::Space).then_some(())?;
        let (text, joined) = (self.window.text, format!("{}_{}", self.window.text_at(at), self.window.text_at(at + 1)));
        let is_known = self.tokens.iter().any(|it| it.span.len() == joined.len() && text[it.span.clone()] == joined);
        let mistake = (Diagnosis::SplitName, if is_known { Feature::Foreign } else { Feature::SplitName });
        self.mend_token(mistake, at, second.span.end, vec![Edit::new(first.span.end..second.span.start, "_")]).map(drop)
    }

    /// A word where no name can stand was meant as a string.
    fn bare_word(&mut self, at: usize) {
        let (text, token) = (self.window.text, &self.tokens[at]);
        let (start, rest) = (token.span.start, &text[token.span.start..line_end(text, token.span.start)]);
        let end = start + rest.find(|character| !is_in_word(character)).unwrap_or(rest.len());
        let is_misplaced = token.class == Class::Name && at == self.window.failure && !self.window.follows_operand(at);
        let is_quoted = text[..start].ends_with(QUOTES) || text[end..].starts_with(QUOTES);
        if (token.class == Class::Stray || is_misplaced) && rest.starts_with(char::is_alphabetic) && !is_quoted {
            let quoting = |quote| vec![Edit::new(start..start, quote), Edit::new(end..end, quote)];
            let mistake = (Diagnosis::Unquoted, Feature::Unquoted);
            QUOTES.into_iter().any(|quote| self.mend_token(mistake, at, end, quoting(quote)).is_some());
        }
    }

    /// Text that starts like a token is taken for one, with no idea of how to mend it.
    fn broken_token(&mut self, at: usize, takeable: &[TerminalId]) -> Option<()> {
        let (window, text, token) = (self.window, self.window.text, &self.tokens[at]);
        if let Some(number) = malformed_number(window).filter(|number| number.start == token.span.start) {
            let operands = takeable.iter().filter(|&&terminal| self.vocabulary.class(terminal).is_lexeme());
            let mut changes = Vec::from_iter(operands.map(|&operand| [Change::reread(at, number.end, Some(operand))]));
            changes.sort_unstable_by_key(|[change]| change.put.map(|put| self.vocabulary.class(put) != Class::Number));
            return changes
                .iter()
                .find_map(|it| self.offer(Diagnosis::MalformedNumber, Feature::Lacking, it).map(drop));
        }
        (at == window.failure || at + 1 == window.failure && window.found().gap == Gap::Touch).then_some(())?;
        // The rules asked for a contextual token, so what the scanner would have begun there is beside the point.
        self.vocabulary.scanner.contextual.iter().all(|lexeme| lexeme.kind != token.terminal.0).then_some(())?;
        let begun = unfinished(self.vocabulary.scanner, window.mode, text, token.span.start)?;
        let (terminal, stop) = (TerminalId(begun.terminal), begun.stop);
        let put = self.vocabulary.unless_trivia(terminal);
        if token.class != Class::Stray {
            // Shorter tokens were taken for the opener of a long one, as `""` is of `"""`.
            (stop == text.len() && stop > line_end(text, token.span.end)).then_some(())?;
            let changes = [Change::reread(at, stop, put)];
            let reach = self.parser.reach(&changes).map(|_| super::Reach::Through(core::cmp::Reverse(0)))?;
            self.keep(Diagnosis::Unfinished(terminal), Feature::Evident, &changes, reach);
            return Some(());
        }
        let ahead = &text[stop..self.tokens[self.tokens.len() - 1].span.end.max(stop)];
        let quote = text[token.span.start..].chars().next().filter(|first| QUOTES.contains(first));
        let closers =
            quote.into_iter().flat_map(|quote| ahead.match_indices(quote).take(2)).map(|(index, _)| index + 1);
        let word = ahead.find(|character| !is_in_word(character)).unwrap_or(ahead.len());
        for end in closers.chain([word]).map(|length| stop + length).chain([line_end(text, stop)]) {
            self.offer(Diagnosis::Unknown, Feature::BrokenToken, &[Change::reread(at, end.max(token.span.end), put)]);
        }
        Some(())
    }

    /// The quotes of this sort from an offset to the end of its line, but for those after a backslash.
    fn quotes_after(&self, offset: usize, quote: char) -> Vec<Range<usize>> {
        let mut is_escaped = false;
        let line = self.window.text[offset..line_end(self.window.text, offset)].char_indices();
        let quotes = line.filter(|&(_, character)| {
            let was_escaped = is_escaped;
            is_escaped = character == '\\' && !was_escaped;
            !was_escaped && plain_quote(character) == Some(quote)
        });
        quotes.take(MOST_PLACES).map(|(index, it)| offset + index..offset + index + it.len_utf8()).collect()
    }

    fn foreign_quotes(&mut self, at: usize, opener: Range<usize>, quote: char) -> Option<()> {
        let closer = self.quotes_after(opener.end, quote).into_iter().next()?;
        let (text, scanner) = (self.window.text, self.vocabulary.scanner);
        let is_own = self.vocabulary.spelled(&text[opener.clone()]).is_some()
            || read_whole(scanner, &format!("{}a{}", &text[opener.clone()], &text[closer.clone()])).is_some()
            || read_whole(scanner, &text[self.tokens[at].span.start..closer.end]).is_some();
        [quote].into_iter().chain(QUOTES).filter(|_| !is_own).find_map(|own| {
            let inner = text[opener.end..closer.start].char_indices().filter_map(|(index, character)| {
                let start = opener.end + index;
                match text[..start].ends_with('\\') {
                    false if character == own => Some(Edit::new(start..start, "\\")),
                    true if character == quote && quote != own => Some(Edit::new(start - 1..start, "")),
                    _ => None,
                }
            });
            let edits =
                [Edit::new(opener.clone(), own)].into_iter().chain(inner).chain([Edit::new(closer.clone(), own)]);
            self.mend_token((Diagnosis::ForeignQuotes, Feature::Evident), at, closer.end, edits.collect()).map(drop)
        })
    }

    fn lost_closing_quote(&mut self, at: usize, body: usize, quote: char) {
        const MISTAKE: (Diagnosis, Feature) = (Diagnosis::LostQuote, Feature::LostQuote);
        let text = self.window.text;
        let next_quote = self.quotes_after(body, quote).first().map(|quote| quote.start);
        let limit = next_quote.unwrap_or_else(|| line_end(text, body));
        let places = text[body..limit].match_indices([',', ';', ':', ')', ']', '}', '+', '%', '.', ' ']);
        let places = places.map(|(index, _)| body + index).rev();
        let places = next_quote.is_none().then_some(limit).into_iter().chain(places);
        for (rank, end) in
            places.filter(|&end| end == body || !text[..end].ends_with(' ')).take(MOST_PLACES).enumerate()
        {
            let edits = vec![Edit::new(end..end, quote)];
            // Where a quote is a token of its own, the text after it is another.
            let candidate = match self.tokens.get(at + 1..at + 3) {
                Some([inner, _])
                    if !self.spelling(at).is_empty() && inner.span.contains(&end) && end > inner.span.start =>
                {
                    let closer = Change::insert(at + 2, self.tokens[at].terminal);
                    self.rewrite(MISTAKE, &[Change::reread(at + 1, end, Some(inner.terminal)), closer], edits)
                }
                _ => self.mend_token(MISTAKE, at, end, edits),
            };
            candidate.into_iter().for_each(|candidate| judge_string(candidate, rank, &text[body..end]));
        }
    }

    /// The closing quote of a string that was never opened may come after the error.
    pub(super) fn quote_ahead(&mut self) {
        let ahead = self.window.failure + 1..self.window.line_of(self.window.failure).end;
        let first = |at| self.window.text_at(at).chars().next().filter(|first| QUOTES.contains(first));
        if let Some((at, quote)) = ahead.take(MOST_PLACES).find_map(|at| Some((at, first(at)?))) {
            self.lost_opening_quote(at, self.tokens[at].span.start + 1, quote);
        }
    }

    fn lost_opening_quote(&mut self, closer: usize, end: usize, quote: char) {
        let (window, line) = (self.window, self.window.line_of(closer).start.max(self.window.first));
        for (rank, at) in (line..=closer.min(window.failure)).rev().take(MOST_PLACES).enumerate() {
            let (start, mistake) = (self.tokens[at].span.start, (Diagnosis::LostQuote, Feature::LostQuote));
            let body = &window.text[start..self.tokens[closer].span.start];
            if !body.contains(';')
                && let Some(candidate) = self.mend_token(mistake, at, end, vec![Edit::new(start..start, quote)])
            {
                judge_string(candidate, rank, body);
                candidate
                    .features
                    .add(Feature::CodeInString, at > line && window.follows_operand(at) || body.is_empty());
            }
        }
    }

    /// Quotes or backslashes that were meant as part of a string's text.
    fn unescaped(&mut self, at: usize, body: usize, quote: char) {
        const MISTAKE: (Diagnosis, Feature) = (Diagnosis::Unescaped, Feature::Unescaped);
        let (text, quotes) = (self.window.text, self.quotes_after(body, quote));
        for (inner, closer) in
            quotes.iter().enumerate().skip(1).take(4).take_while(|(_, it)| it.start < quotes[0].end + LONGEST_QUOTATION)
        {
            let escaping = |escape| quotes[..inner].iter().map(|it| Edit::new(it.start..it.start, escape)).collect();
            ['\\', quote].into_iter().find_map(|escape| {
                let candidate = self.mend_token(MISTAKE, at, closer.end, escaping(escape))?;
                judge_string(candidate, inner - 1, &text[quotes[inner - 1].end..closer.start]);
                candidate
                    .features
                    .add(Feature::CodeInString, !text[quotes[0].end..].starts_with(char::is_alphanumeric));
                Some(())
            });
        }
        // A backslash may also have hidden the closing quote.
        let first = text[body..line_end(text, body)].find(quote).map(|index| body + index + 1);
        let ends = quotes.first().map(|quote| quote.end).into_iter().chain(first);
        ends.filter(|_| self.tokens[at].class == Class::Stray).find_map(|end| {
            let escapes = text[body..end].match_indices(['\\', '\t']).map(|(index, character)| match character {
                "\t" => Edit::new(body + index..body + index + 1, "\\t"),
                _ => Edit::new(body + index..body + index, "\\"),
            });
            let edits = Some(Vec::from_iter(escapes)).filter(|edits| !edits.is_empty())?;
            self.mend_token(MISTAKE, at, end, edits).map(drop)
        });
    }
}

/// The quote that a character is, or looks like.
fn plain_quote(character: char) -> Option<char> {
    let plain = if character.is_ascii() { character } else { lookalike(character)?.chars().next()? };
    QUOTES.contains(&plain).then_some(plain)
}

/// Adds the features of a new string. `rank` counts the likelier places for its quote that were passed over.
fn judge_string(candidate: &mut Candidate, rank: usize, body: &str) {
    let count = |signs: [char; 3]| body.matches(signs).count();
    let has_edge =
        body.contains(';') || body.trim_end().ends_with([',', '+']) || body.starts_with([',', ';', ':', '=']);
    candidate.features.add(Feature::CodeInString, count(['(', '[', '{']) != count([')', ']', '}']));
    candidate.features.add(Feature::CodeInString, has_edge).add(Feature::Distance, logf(1.0 + rank as f32));
}
