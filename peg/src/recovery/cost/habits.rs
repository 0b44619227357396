//! What the rest of the same file does: which token follows which, and how they are spaced.
//!
//! It is an n-gram model. Each estimate starts from the guess of the [`Vocabulary`], and is corrected by the counts
//! for ever narrower contexts, as far as the file has any.

use alloc::vec::Vec;

use super::counts::{Counts, mix};
use super::{Class, Gap, Vocabulary, Word};
use crate::ids::TerminalId;

/// How many observations the vocabulary's guess of a token's share is worth.
const TRUST_IN_SHARES: f32 = 200.0;
/// How many observations a wider context's estimate is worth in a narrower one.
const TRUST_IN_WIDER: f32 = 4.0;
/// A name is mostly used in one way, so what followed it before counts for more.
const TRUST_BESIDE_TEXT: f32 = 2.0;
/// However seldom a file does something, it may do it once.
const WORST_FIT: f32 = 0.0005;
/// The share of spaces that are wide for no reason.
const WIDE_SPACES: f32 = 0.03;
/// Slots for each token, with room to spare: about half as many of its keys are new.
const KEYS_PER_TOKEN: usize = 16;

/// Keeps the keys of different counts apart.
#[derive(Clone, Copy)]
enum Subject {
    Terminal = 1,
    Text,
    AfterTerminal,
    InLine,
    AfterTerminals,
    AfterText,
    GapOfClasses,
    GapOfTerminals,
}

impl Subject {
    fn key(self, part: impl Into<u64>) -> u64 {
        mix((self as u64) << 24, part)
    }
}

/// What the model looks at in a token.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub terminal: TerminalId,
    pub class: Class,
    /// `None` for a lexeme whose text is unknown or a literal, which has no choice.
    pub text: Option<u32>,
    pub gap: Gap,
}

impl From<&Word> for Item {
    fn from(word: &Word) -> Self {
        let text = matches!(word.class, Class::Name | Class::Value).then_some(word.identity);
        Self { terminal: word.terminal, class: word.class, text, gap: word.gap }
    }
}

/// What came before a token. The latest is first.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    terminals: [TerminalId; 2],
    texts: [u32; 3],
    /// The first token of the line, which mostly says what sort of statement it is.
    head: TerminalId,
    /// Whether the line has gone past what could be the target of an assignment.
    is_past_target: bool,
    /// The brackets that this line has opened and not closed, with the innermost in the low bits.
    brackets: u64,
}

impl Context {
    pub(super) fn last(&self) -> TerminalId {
        self.terminals[0]
    }

    pub(super) fn then(self, item: Item) -> Self {
        let (head, brackets) = if item.gap == Gap::Break { (item.terminal, 0) } else { (self.head, self.brackets) };
        let ends_target = brackets == 0 && matches!(item.class, Class::Keyword | Class::Operator | Class::Value);
        Self {
            is_past_target: ends_target || self.is_past_target && item.gap != Gap::Break,
            terminals: [item.terminal, self.terminals[0]],
            texts: [item.text.unwrap_or(item.terminal.0.into()), self.texts[0], self.texts[1]],
            head,
            brackets: match item.class {
                Class::Opener => brackets << u16::BITS | u64::from(item.terminal.0),
                Class::Closer => brackets >> u16::BITS,
                _ => brackets,
            },
        }
    }

    /// From the widest to the narrowest. The last three know the texts of one, two and three tokens.
    fn keys(&self) -> [u64; 6] {
        let bracket = self.brackets as u16;
        let place = if bracket == 0 {
            2 * u32::from(self.head.0) + u32::from(self.is_past_target)
        } else {
            !u32::from(bracket)
        };
        let after_text = Subject::AfterText.key(self.texts[0]);
        let after_texts = mix(after_text, self.texts[1]);
        [
            Subject::AfterTerminal.key(self.last().0),
            mix(Subject::InLine.key(self.last().0), place),
            mix(mix(Subject::AfterTerminals.key(self.last().0), place), self.terminals[1].0),
            after_text,
            after_texts,
            mix(after_texts, self.texts[2]),
        ]
    }

    /// A line that starts with a variable mostly assigns to it, and a constant is mostly all of an index.
    fn affinity(&self, vocabulary: &Vocabulary<'_>, terminal: TerminalId) -> f32 {
        let after_target = !self.is_past_target && self.brackets == 0 && vocabulary.class(self.last()) == Class::Name;
        let is_lone_value = self.terminals.map(|it| vocabulary.class(it)) == [Class::Value, Class::Opener];
        vocabulary.affinity(self.last(), terminal)
            * match vocabulary.spelling(terminal) {
                "=" if after_target => 6.0,
                "," if after_target => 0.3,
                "]" if is_lone_value => 3.0,
                ")" if is_lone_value => 1.2,
                _ => 1.0,
            }
    }

    /// After a literal, the context of one text would only repeat that of one terminal.
    fn repeats(&self, level: usize) -> bool {
        level == FIRST_TEXT_LEVEL && self.texts[0] == u32::from(self.last().0)
    }
}

const FIRST_TEXT_LEVEL: usize = 3;
/// The contexts that predict the text of a name as well as its terminal.
const TEXT_LEVELS: core::ops::Range<usize> = FIRST_TEXT_LEVEL..FIRST_TEXT_LEVEL + 2;

pub(in crate::recovery) struct Habits {
    counts: Counts,
    tokens: f32,
}

impl Habits {
    /// The word at `failure` is where the rules stopped. Where the same two terminals meet later, that is likely the
    /// same mistake, and no habit to go by.
    pub fn learn(vocabulary: &Vocabulary<'_>, words: &[Word], failure: usize) -> Self {
        let wrong = words
            .get(failure.saturating_sub(1)..=failure)
            .map(|pair| (pair[0].terminal, pair[pair.len() - 1].terminal));
        let mut counts = Counts::with_capacity(KEYS_PER_TOKEN * words.len());
        words.iter().map(Item::from).enumerate().fold(Context::default(), |context, (at, item)| {
            if at <= failure || Some((context.last(), item.terminal)) != wrong {
                observe(vocabulary, &context, item, |key| counts.add(key));
            }
            context.then(item)
        });
        Self { counts, tokens: words.len() as f32 }
    }

    /// Does some work as if these words had not been seen, since a mistake must not vouch for itself.
    pub(super) fn without<T>(
        &mut self,
        vocabulary: &Vocabulary<'_>,
        context: Context,
        words: &[Word],
        work: impl FnOnce(&Self) -> T,
    ) -> T {
        let mut removed = Vec::with_capacity(2 * KEYS_PER_TOKEN * words.len());
        words.iter().map(Item::from).fold(context, |context, item| {
            observe(vocabulary, &context, item, |key| removed.extend(self.counts.remove(key).then_some(key)));
            context.then(item)
        });
        let result = work(self);
        removed.into_iter().for_each(|key| self.counts.add(key));
        result
    }

    /// The terminal's share of all tokens.
    pub(super) fn share(&self, vocabulary: &Vocabulary<'_>, terminal: TerminalId) -> f32 {
        let seen = self.counts.get(Subject::Terminal.key(terminal.0));
        (seen + TRUST_IN_SHARES * vocabulary.entry(terminal).share) / (self.tokens + TRUST_IN_SHARES)
    }

    /// How many times likelier a token is in this context than anywhere.
    pub(super) fn fit(&self, vocabulary: &Vocabulary<'_>, context: &Context, item: Item) -> f32 {
        let share = self.share(vocabulary, item.terminal);
        let mut chance = share * context.affinity(vocabulary, item.terminal);
        let text_share = item.text.map_or(1.0, |text| {
            let of_terminal = self.counts.get(Subject::Terminal.key(item.terminal.0));
            (self.counts.get(Subject::Text.key(text)) + 1.0) / (of_terminal + TRUST_IN_SHARES)
        });
        let mut text_chance = text_share;
        for (level, key) in context.keys().into_iter().enumerate() {
            let occasions = self.counts.get(key);
            if occasions == 0.0 {
                continue;
            }
            let outcome = mix(key, item.terminal.0 | OUTCOME);
            let seen = self.counts.get(outcome);
            if !context.repeats(level) {
                chance = refine(
                    chance,
                    seen,
                    occasions,
                    if level < FIRST_TEXT_LEVEL { TRUST_IN_WIDER } else { TRUST_BESIDE_TEXT },
                );
            }
            if let Some(text) = item.text.filter(|_| seen > 0.0 && TEXT_LEVELS.contains(&level)) {
                text_chance = refine(text_chance, self.counts.get(mix(outcome, text)), seen, TRUST_IN_WIDER);
            }
        }
        (chance / share * text_chance / text_share).max(WORST_FIT)
    }

    /// The chance of each [`Gap`] between two terminals.
    pub(super) fn gaps(&self, vocabulary: &Vocabulary<'_>, left: TerminalId, right: TerminalId) -> [f32; 4] {
        let (touch, line_break) = vocabulary.spacing(left, right);
        let space = 1.0 - touch - line_break;
        let guess = [touch, space * (1.0 - WIDE_SPACES), space * WIDE_SPACES, line_break];
        gap_keys(vocabulary, left, right).into_iter().fold(guess, |wider, key| {
            let seen = [0u8, 1, 2, 3].map(|gap| self.counts.get(mix(key, gap)));
            core::array::from_fn(|gap| refine(wider[gap], seen[gap], seen.iter().sum(), TRUST_IN_WIDER))
        })
    }
}

/// Sets the key of a terminal in a context apart from that of a longer context.
const OUTCOME: u16 = 1 << 15;

fn refine(wider: f32, seen: f32, occasions: f32, trust: f32) -> f32 {
    (seen + trust * wider) / (occasions + trust)
}

fn gap_keys(vocabulary: &Vocabulary<'_>, left: TerminalId, right: TerminalId) -> [u64; 2] {
    let (left_class, right_class) = (vocabulary.class(left), vocabulary.class(right));
    // A sign has its own habit of spacing, whatever operand stands beside it.
    let part =
        |terminal: TerminalId, class: Class| if matches!(class, Class::Name | Class::Value) { 0 } else { terminal.0 };
    let left_part = if right_class != Class::Name && right_class != Class::Value && left_class.ends_operand() {
        0
    } else {
        part(left, left_class)
    };
    [
        mix(Subject::GapOfClasses.key(left_part), part(right, right_class)),
        mix(Subject::GapOfTerminals.key(left.0), right.0),
    ]
}

/// Gives the key of everything that one token counts towards.
#[inline]
fn observe(vocabulary: &Vocabulary<'_>, context: &Context, item: Item, mut count: impl FnMut(u64)) {
    count(Subject::Terminal.key(item.terminal.0));
    item.text.into_iter().for_each(|text| count(Subject::Text.key(text)));
    for (level, key) in context.keys().into_iter().enumerate() {
        let outcome = mix(key, item.terminal.0 | OUTCOME);
        count(key);
        count(outcome);
        item.text.filter(|_| TEXT_LEVELS.contains(&level)).into_iter().for_each(|text| count(mix(outcome, text)));
    }
    gap_keys(vocabulary, context.last(), item.terminal).into_iter().for_each(|key| count(mix(key, item.gap as u8)));
}
