//! Turns words into a text that the scanner cuts into those words again.
//!
//! Modes and indentation are worked out from the first word on. The texts are then picked from the last word back:
//! where a token ends depends only on what follows it, so each can be tried, with the gap after it, and is then final.

use std::collections::HashMap;
use std::ops::Range;

use felys_compile::rules::Set;
use felys_lexer::scan::{Closer, Effect, Scanner, Table};

use super::dice::Dice;
use super::graph::{Graph, Op};
use super::margins::Margins;
use super::matcher::{Gap, Word};
use super::texts::{Style, Texts};

/// How many texts are tried for one word.
const TRIES: usize = 8;
/// How many plain texts of a lexeme make up half of its tokens in a sample.
const COMMON: usize = 4;
/// How many bytes of what follows a token it is tried against.
const WINDOW: usize = 128;
/// A line of a sample is broken once it has this many bytes, where line breaks are trivia.
const LINE: usize = 80;

pub(crate) struct Speller<'a> {
    scanner: &'a Scanner,
    modes: Vec<Texts<'a>>,
    opening: Option<Texts<'a>>,
    /// The table of each contextual lexeme, and whether it is raw.
    contextual: Vec<(Texts<'a>, bool)>,
    /// The terminals that some text becomes, in one mode or another.
    pub writable: Set,
    /// Whether to write only as a person would, who does not break a line to keep another lexeme from a token.
    pub is_natural: bool,
}

pub(crate) struct Spelling {
    pub text: String,
    /// Where each word is.
    pub spans: Vec<Range<usize>>,
    /// The words that the scanner will not make, and why.
    pub clashes: Vec<(usize, Clash)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clash {
    /// The word is not in this mode, which the scanner is in.
    Mode(u16),
    /// This terminal takes more than the word, whatever comes between it and the next.
    Swallowed(u16),
}

/// A word, with the state of the scanner before it.
struct Placed<'t> {
    terminal: u16,
    gap: Gap,
    echo: Option<usize>,
    mode: u16,
    /// The table that makes it. The empty tokens of the layout have none.
    texts: Option<&'t Texts<'t>>,
    /// How many blocks are open, if it starts a line that the layout measures.
    indentation: Option<usize>,
}

/// Whether people write two tokens with no space between. Each is given by its literal, which a pattern has empty.
pub(crate) fn is_tight(left: &str, right: &str) -> bool {
    matches!(left, "(" | "[" | ".")
        || matches!(right, ")" | "]" | "." | "," | ";" | ":")
        || matches!(right, "(" | "[") && matches!(left, "" | ")" | "]")
}

impl<'a> Speller<'a> {
    pub fn new(scanner: &'a Scanner) -> Self {
        let modes: Vec<_> = scanner.modes.iter().map(Texts::new).collect();
        let opening = scanner.opening.as_ref().map(Texts::new);
        let contextual: Vec<_> = scanner.contextual.iter().map(|one| (Texts::new(&one.table), one.raw)).collect();
        let tables = modes.iter().chain(&opening).chain(contextual.iter().map(|(texts, _)| texts));
        let scanned = tables.flat_map(|texts| texts.terminals.iter());
        let blocks = scanner.layout.iter().flat_map(|layout| layout.blocks).flat_map(<[u16; 2]>::from);
        let borders = scanner.contextual.iter().map(|lexeme| lexeme.kind).filter(|&kind| scanner.is_border(kind));
        let writable = scanned.chain(blocks.chain(borders).map(usize::from)).collect();
        Self { scanner, modes, opening, contextual, writable, is_natural: false }
    }

    /// The tables of the modes.
    pub fn modes(&self) -> &[Texts<'a>] {
        &self.modes
    }

    /// The terminals that a single letter becomes.
    pub fn names(&self) -> Set {
        let found = self.modes.iter().flat_map(|mode| ["a", "x", "A"].map(|letter| mode.longest(letter)));
        found.flatten().map(|(terminal, _)| terminal as usize).collect()
    }

    /// The plainest text of a terminal in a mode.
    pub fn plain(&self, mode: &Texts<'_>, terminal: u16) -> Option<String> {
        self.token(mode, terminal, &mut Style::Plain(0))
    }

    /// With dice the texts are random, and otherwise as plain as they can be.
    pub fn spell(&self, graph: &Graph, words: &[Word], mut dice: Option<&mut Dice>) -> Spelling {
        let (placed, mut clashes) = self.place(graph, words);
        let placed: Vec<_> = placed.iter().enumerate().filter_map(|(at, word)| Some((at, word, word.texts?))).collect();
        let mut counts: HashMap<u16, usize> = HashMap::new();
        placed.iter().for_each(|(_, word, _)| *counts.entry(word.terminal).or_default() += 1);

        let (mut pieces, mut following, mut line) = (vec![(String::new(), ""); words.len()], String::new(), 0);
        let (mut spare_dice, mut echoes) = (Dice(0), HashMap::new());
        for (index, &(at, word, texts)) in placed.iter().enumerate().rev() {
            let next = placed.get(index + 1).map(|&(_, next, _)| next);
            let count = counts.entry(word.terminal).and_modify(|count| *count -= 1).or_default();
            let ends_line = dice.is_some() && (line > LINE && !graph.sees_lines || self.literal(word) == ";");
            let gaps = self.gaps(graph, word, next, ends_line);
            let mut candidates = (0..TRIES).filter_map(|attempt| {
                if let Some(text) = word.echo.and_then(|echo| echoes.get(&echo)) {
                    return Some(String::clone(text));
                }
                let mut style = match &mut dice {
                    // A few short names come again and again, as they do in real programs.
                    Some(dice) => match dice.below(2 * COMMON) {
                        common @ ..COMMON if attempt == 0 => Style::Plain(common),
                        COMMON if self.contextual.iter().any(|(own, _)| std::ptr::eq(own, texts)) => {
                            return self.reserved(texts, word.terminal, dice);
                        }
                        _ => Style::Random(dice),
                    },
                    // With one text for all, whatever must be repeated is.
                    None if attempt == 0 && graph.has_echoes => Style::Plain(0),
                    None if attempt == 0 => Style::Plain(*count),
                    None => Style::Random(&mut spare_dice),
                };
                self.token(texts, word.terminal, &mut style)
            });
            let first = candidates.next().unwrap_or_default();
            let indentation = self.indentation(next);
            let fitting = [first.clone()].into_iter().chain(candidates).find_map(|text| {
                let rest = |gap: &str| format!("{gap}{indentation}{following}");
                let fits = |gap: &&&str| {
                    self.is_cut(texts, word.terminal, &text, &rest(gap)) && self.skips(next, gap, &rest(gap))
                };
                let is_odd = |gap: &&&str| {
                    let takes_space = || texts.longest(&format!("{text} ")) == Some((word.terminal, text.len() + 1));
                    self.is_natural && gaps.contains(&" ") && !matches!(**gap, "" | " ") && !takes_space()
                };
                gaps.iter().filter(|gap| !is_odd(gap)).find(fits).map(|gap| (text.clone(), *gap))
            });
            let (text, gap) = fitting.unwrap_or_else(|| {
                let winner = self.swallower(texts, next, &first, &format!("{}{following}", gaps[0]));
                clashes.push((at, Clash::Swallowed(winner)));
                (first, gaps[0])
            });
            line = if gap.contains('\n') || text.contains('\n') { 0 } else { line + gap.len() + text.len() };
            following = format!("{text}{gap}{indentation}{following}");
            following.truncate(following.floor_char_boundary(WINDOW));
            echoes.extend(word.echo.map(|echo| (echo, text.clone())));
            pieces[at] = (text, gap);
        }

        let (mut text, mut spans, mut margins) = (String::new(), Vec::new(), Margins::default());
        let mut placed = placed.iter().peekable();
        for (at, (piece, gap)) in pieces.iter().enumerate() {
            text += &self.indentation(placed.next_if(|&&(other, ..)| other == at).map(|&(_, word, _)| word));
            margins.place(&words[at], &mut text);
            spans.push(text.len()..text.len() + piece.len());
            text.extend([piece.as_str(), gap]);
        }
        Spelling { text, spans, clashes }
    }

    /// Follows the modes and the blocks. A word that is not in its mode gives way to one that is, if its rule takes that.
    fn place(&self, graph: &Graph, words: &[Word]) -> (Vec<Placed<'_>>, Vec<(usize, Clash)>) {
        let layout = self.scanner.layout.as_ref();
        let (indent, dedent) = layout.and_then(|layout| layout.blocks).unzip();
        let (mut modes, mut bottom, mut blocks, mut starts_line) = (Vec::new(), 0, 0_usize, true);
        let (mut placed, mut clashes) = (Vec::new(), Vec::new());
        // How many modes lie outside each open border, and the gap before a border, which is that of the next word.
        let (mut outside, mut handed_on) = (Vec::new(), Gap::Free);
        for (at, &Word { mut terminal, site, mut gap, echo, .. }) in words.iter().enumerate() {
            let mode = modes.last().copied().unwrap_or(bottom);
            let (is_border, effect) = (self.scanner.is_border(terminal), self.scanner.terminal(terminal).effect);
            if is_border || [indent, dedent].contains(&Some(terminal)) {
                match effect {
                    Effect::Push(entered) => {
                        outside.push(modes.len());
                        modes.push(entered);
                    }
                    Effect::Pop => modes.truncate(outside.pop().unwrap_or(0)),
                    _ if indent == Some(terminal) => blocks += 1,
                    _ => blocks = blocks.saturating_sub(1),
                }
                handed_on = if is_border && gap != Gap::Free { gap } else { handed_on };
                placed.push(Placed { terminal, gap, echo, mode, texts: None, indentation: None });
                continue;
            }
            gap = Some(std::mem::take(&mut handed_on)).filter(|&gap| gap != Gap::Free).unwrap_or(gap);
            let own = self.contextual.iter().find(|(texts, _)| texts.terminals.contains(terminal as usize));
            gap = if own.is_some_and(|&(_, is_raw)| is_raw) { Gap::Touching } else { gap };
            let opening = self.opening.iter().filter(|_| at == 0);
            let here = own.map(|(texts, _)| texts).into_iter().chain(opening).chain([&self.modes[mode as usize]]);
            let others = if let Op::Token { choices, .. } = &graph[site].op { &choices[..] } else { &[] };
            let has = |texts: &&Texts<'_>, terminal: u16| texts.terminals.contains(terminal as usize);
            let mut options = [terminal].into_iter().chain(others.iter().copied());
            let texts = match options.find_map(|one| Some((one, here.clone().find(|texts| has(texts, one))?))) {
                Some((found, texts)) => {
                    terminal = found;
                    Some(texts)
                }
                None => {
                    clashes.push((at, Clash::Mode(mode)));
                    self.modes.iter().chain(&self.opening).find(|texts| has(texts, terminal))
                }
            };
            match self.scanner.terminal(terminal).effect {
                Effect::Push(entered) => modes.push(entered),
                Effect::Switch(entered) => *modes.last_mut().unwrap_or(&mut bottom) = entered,
                Effect::Pop if outside.last().is_none_or(|count| count + 1 < modes.len()) => drop(modes.pop()),
                _ => {}
            }
            placed.push(Placed { terminal, gap, echo, mode, texts, indentation: starts_line.then_some(blocks) });
            starts_line = self.is_newline(terminal);
        }
        (placed, clashes)
    }

    fn is_newline(&self, terminal: u16) -> bool {
        self.scanner.layout.as_ref().is_some_and(|layout| layout.newline == self.scanner.terminal(terminal).kind)
    }

    fn literal(&self, word: &Placed<'_>) -> &'a str {
        &self.scanner.terminal(word.terminal).literal
    }

    fn indentation(&self, word: Option<&Placed<'_>>) -> String {
        let Some(blocks) = word.and_then(|word| word.indentation) else { return String::new() };
        if self.skips(word, "    ", "    ") { "    " } else { "\t" }.repeat(blocks)
    }

    /// What may stand between two words, the best looking first.
    fn gaps(&self, graph: &Graph, word: &Placed<'_>, next: Option<&Placed<'_>>, ends_line: bool) -> Vec<&'static str> {
        let Some(next) = next.filter(|next| next.gap != Gap::Touching) else { return vec![""] };
        let is_tight = is_tight(self.literal(word), self.literal(next))
            || self.is_newline(next.terminal)
            || [word, next]
                .iter()
                .any(|one| one.texts.and_then(|texts| texts.longest("\n")) == Some((one.terminal, 1)));
        let mut gaps = match () {
            () if self.is_newline(word.terminal) => return vec![""],
            () if matches!(next.gap, Gap::Broken | Gap::Aligned) => return vec!["\n"],
            () if is_tight && !graph.touchy.contains(next.terminal as usize) => vec!["", " ", "\n", "\t"],
            () if ends_line => vec!["\n", " ", "\t", ""],
            () => vec![" ", "\n", "\t", ""],
        };
        gaps.retain(|gap| self.skips(Some(next), gap, gap));
        gaps
    }

    /// Whether the scanner takes just this gap as trivia, at the start of `text` and before the word `next`.
    fn skips(&self, next: Option<&Placed<'_>>, gap: &str, text: &str) -> bool {
        let (texts, mut skipped) = (&self.modes[next.map_or(0, |next| next.mode as usize)], 0);
        while skipped < gap.len() {
            match texts.longest(&text[skipped..]) {
                Some((terminal, length)) if self.scanner.terminal(terminal).trivia => skipped += length,
                _ => return false,
            }
        }
        skipped == gap.len()
    }

    /// Whether the scanner makes just this token of `text`, when `rest` follows it.
    fn is_cut(&self, texts: &Texts<'_>, terminal: u16, text: &str, rest: &str) -> bool {
        let found = texts.longest(&format!("{text}{rest}"));
        match self.closer(terminal) {
            None => found == Some((terminal, text.len())),
            Some(closer) => {
                found.is_some_and(|(opener, _)| opener == terminal)
                    && (!closer.ends_line || rest.is_empty() || rest.starts_with('\n'))
            }
        }
    }

    /// The terminal that runs past a text, or past the gap at the start of `rest`.
    fn swallower(&self, texts: &Texts<'_>, next: Option<&Placed<'_>>, text: &str, rest: &str) -> u16 {
        let (own, length) = texts.longest(&format!("{text}{rest}")).unwrap_or_default();
        let after = next.filter(|_| length == text.len()).and_then(|next| self.modes[next.mode as usize].longest(rest));
        after.map_or(own, |(terminal, _)| terminal)
    }

    fn closer(&self, terminal: u16) -> Option<&'a Closer> {
        let Effect::Close(index) = self.scanner.terminal(terminal).effect else { return None };
        Some(&self.scanner.closers[index as usize])
    }

    /// A literal of the grammar that a contextual lexeme matches too, which is often why it is contextual.
    fn reserved(&self, texts: &Texts<'_>, terminal: u16, dice: &mut Dice) -> Option<String> {
        let literals = self.scanner.terminals.iter().map(|other| &*other.literal);
        let matched: Vec<&str> = literals.filter(|text| texts.longest(text) == Some((terminal, text.len()))).collect();
        matched.get(dice.below(matched.len())).map(|&text| text.to_owned())
    }

    /// A text of the terminal. That of a counted delimiter has its closer.
    fn token(&self, texts: &Texts<'_>, terminal: u16, style: &mut Style<'_>) -> Option<String> {
        let literal = &*self.scanner.terminal(terminal).literal;
        let is_literal = texts.longest(literal) == Some((terminal, literal.len()));
        let opener = if is_literal { literal.to_owned() } else { texts.text(terminal, style)? };
        let Some(closer) = self.closer(terminal) else { return Some(opener) };
        let piece = |table: &Table, style: &mut Style<'_>| Texts::new(table).text(0, style);
        // `before` is any text and then the start of the closer, so it gives the token its content too.
        let (before, after) = (piece(&closer.before, style)?, piece(&closer.after, &mut Style::Plain(0))?);
        Some([&*opener, &before, closer.part(&opener), &after].concat())
    }
}
