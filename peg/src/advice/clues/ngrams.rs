//! An n-gram model of the text itself: which token follows which, and how they are spaced.
//!
//! Each estimate starts from the [`Usage`](crate::advice::model::Usage) of programs in general, and is corrected by the
//! counts for ever narrower contexts, as far as the text has any.

use alloc::vec::Vec;
use core::ops::Range;

use libm::logf;

use super::counts::{Counts, mix};
use crate::advice::window::{Gap, WindowToken};
use crate::advice::{Class, ErrorWindow, Vocabulary};
use crate::ids::TerminalId;

/// How many observations the general share of a token is worth.
const TRUST_IN_SHARES: f32 = 200.0;
/// How many observations the estimate of a wider context is worth in a narrower one.
const TRUST_IN_WIDER: f32 = 4.0;
/// However seldom a text does something, it may do it once.
const LEAST_ODDS: f32 = 0.0005;
/// The share of spaces that are wide for no reason.
const WIDE_SPACES: f32 = 0.03;
/// How often a lost token leaves the spaces that were around it, one more or fewer, or any other number.
const SPACES_LEFT: [f32; 3] = [1.0, 0.25, 0.02];
/// The tokens of a text that is halfway between a snippet and a long file.
const MIDDLING_TEXT: f32 = 300.0;
/// A token is a part of the context of this many after it.
const ORDER: usize = 3;
/// A change this many tokens before an error is judged by all those between.
const NEAR: usize = 40;
/// Slots for each token, with room to spare: about half as many of its keys are new.
const KEYS_PER_TOKEN: usize = 16;

/// The brackets that are open, and for each whether its current item has got past its first operand, which might be
/// a key or the target of an assignment. Each takes three bits, and the innermost is lowest.
#[derive(Clone, Copy, Debug, Default)]
pub struct Enclosure(u32);

impl Enclosure {
    /// No bracket or one of three, at the first operand or past it.
    pub const PLACES: usize = 8;

    pub(crate) fn after(self, class: Class, gap: Gap) -> Self {
        let bits = if gap == Gap::Break { self.0 & !1 } else { self.0 };
        Self(match (class, class.pair()) {
            (_, Some(pair)) if class.is_opener() => bits << 3 | (pair as u32 + 1) << 1,
            (_, Some(_)) => bits >> 3,
            (Class::Layout, _) => 0,
            (Class::Comma | Class::Semicolon, _) => bits & !1,
            (Class::Name | Class::Number | Class::Literal | Class::Dot, _) => bits,
            _ => bits | 1,
        })
    }

    pub(crate) fn place(self) -> usize {
        self.0 as usize % Self::PLACES
    }
}

/// What the model looks at in a token.
#[derive(Clone, Copy)]
struct Item {
    terminal: TerminalId,
    class: Class,
    /// `None` if it is unknown, or if the terminal has only one.
    text: Option<u32>,
    gap: Gap,
}

impl From<&WindowToken> for Item {
    fn from(token: &WindowToken) -> Self {
        let WindowToken { terminal, class, gap, .. } = *token;
        Self { terminal, class, text: class.is_lexeme().then_some(token.identity), gap }
    }
}

/// What came before a token, with the latest first.
#[derive(Clone, Copy)]
struct Context {
    terminals: [TerminalId; 2],
    class: Class,
    texts: [u32; ORDER],
    /// The first token of the line, which mostly says what sort of statement it is.
    head: TerminalId,
    enclosure: Enclosure,
}

/// Keeps the keys of different counts apart.
#[derive(Clone, Copy)]
enum Count {
    Terminal = 1,
    Text,
    Capital,
    AfterTerminal,
    AfterText,
    GapBesideSign,
    GapBetween,
}

impl Count {
    fn key(self, part: impl Into<u64>) -> u64 {
        mix((self as u64) << 32, part)
    }
}

/// Of the keys of [`Context::keys`], those that also predict the text of a lexeme.
const TEXT_LEVELS: Range<usize> = 3..5;

/// The key of a terminal in a context.
fn outcome(context: u64, terminal: TerminalId) -> u64 {
    mix(context, u64::from(terminal.0) | 1 << 40)
}

impl Context {
    const START: Self = Self {
        terminals: [TerminalId::ERROR; 2],
        class: Class::Layout,
        texts: [0; ORDER],
        head: TerminalId::ERROR,
        enclosure: Enclosure(0),
    };

    fn then(self, item: Item) -> Self {
        Self {
            terminals: [item.terminal, self.terminals[0]],
            class: item.class,
            texts: [item.text.unwrap_or(item.terminal.0.into()), self.texts[0], self.texts[1]],
            head: if item.gap == Gap::Break { item.terminal } else { self.head },
            enclosure: self.enclosure.after(item.class, item.gap),
        }
    }

    /// From the widest to the narrowest: a terminal, its place, two terminals, and one, two and three texts.
    fn keys(&self) -> [u64; 6] {
        let place = self.enclosure.place() as u32;
        let is_in_list = matches!(place >> 1, 1 | 2);
        let after_terminal = Count::AfterTerminal.key(self.terminals[0].0);
        let in_place = mix(after_terminal, place | if is_in_list { 0 } else { u32::from(self.head.0) << 3 });
        let after_text = Count::AfterText.key(self.texts[0]);
        let after_texts = mix(after_text, self.texts[1]);
        [
            after_terminal,
            in_place,
            mix(in_place, self.terminals[1].0),
            after_text,
            after_texts,
            mix(after_texts, self.texts[2]),
        ]
    }

    /// The keys of whether a name has a capital: anywhere, and after this terminal.
    fn capital_keys(&self, item: Item) -> Option<[u64; 2]> {
        let anywhere = Count::Capital.key(item.text.filter(|_| item.class == Class::Name)? & 1);
        Some([anywhere, mix(anywhere, self.terminals[0].0)])
    }

    /// The keys of the gap before a token. A sign is spaced in its own way, whatever operand stands beside it.
    fn gap_keys(&self, item: Item) -> [u64; 2] {
        let is_operand = self.class.is_lexeme() || self.class.ends_operand() && !item.class.is_lexeme();
        let left = if is_operand { 0 } else { self.terminals[0].0 };
        let right = if item.class.is_lexeme() { 0 } else { item.terminal.0 };
        [mix(Count::GapBesideSign.key(left), right), mix(Count::GapBetween.key(self.terminals[0].0), item.terminal.0)]
    }

    /// Gives the key of everything that one token counts towards.
    #[inline]
    fn observe(&self, item: Item, mut count: impl FnMut(u64)) {
        count(Count::Terminal.key(item.terminal.0));
        item.text.into_iter().for_each(|text| count(Count::Text.key(text)));
        self.capital_keys(item).into_iter().flatten().for_each(&mut count);
        for (level, key) in self.keys().into_iter().enumerate() {
            count(key);
            count(outcome(key, item.terminal));
            if let Some(text) = item.text.filter(|_| TEXT_LEVELS.contains(&level)) {
                count(mix(outcome(key, item.terminal), text));
            }
        }
        self.gap_keys(item).into_iter().for_each(|key| count(mix(key, item.gap as u8)));
    }
}

pub(crate) struct NgramModel {
    counts: Counts,
    tokens: f32,
}

impl NgramModel {
    pub(crate) fn count(tokens: &[WindowToken]) -> Self {
        let mut counts = Counts::with_capacity(KEYS_PER_TOKEN * tokens.len());
        tokens.iter().map(Item::from).fold(Context::START, |context, item| {
            context.observe(item, |key| counts.add(key));
            context.then(item)
        });
        Self { counts, tokens: tokens.len() as f32 }
    }

    pub(crate) fn has(&self, terminal: TerminalId) -> bool {
        self.counts.get(Count::Terminal.key(terminal.0)) > 0.0
    }

    /// How far the text is from a snippet, at 0, towards a long file, at 1.
    pub(crate) fn length(&self) -> f32 {
        self.tokens * self.tokens / (self.tokens * self.tokens + MIDDLING_TEXT * MIDDLING_TEXT)
    }

    /// The place of some tokens, or the gap before a token if the range is empty.
    pub(crate) fn site<'a>(
        &'a self,
        vocabulary: &'a Vocabulary<'a>,
        window: &ErrorWindow<'_>,
        at: Range<usize>,
    ) -> Site<'a> {
        let tokens = &window.tokens;
        let before = &tokens[at.start.saturating_sub(ORDER)..at.start];
        let mut context = before.iter().map(Item::from).fold(Context::START, Context::then);
        if let Some(last) = before.last() {
            (context.head, context.enclosure) = (tokens[window.line_of(at.start - 1).start].terminal, last.enclosure);
        }
        // A change may also make sense of the tokens at the error, by closing a bracket before them.
        let is_near = window.failure < at.end + NEAR;
        let end = if is_near { at.end.max(window.failure) } else { at.end } + ORDER;
        let items: Vec<Item> = tokens[at.start..end.min(tokens.len())].iter().map(Item::from).collect();
        let (valid, as_written) = (window.failure.saturating_sub(at.start).min(items.len()), Surprise::default());
        let mut site = Site {
            model: self,
            vocabulary,
            context,
            items,
            removed: at.len(),
            valid,
            own_keys: Vec::new(),
            as_written,
        };
        for (index, &item) in site.items.iter().enumerate() {
            if site.uses_counts(index) {
                context.observe(item, |key| site.own_keys.push(key));
            }
            context = context.then(item);
        }
        // From the error on, the text as it was written has no reading, and counts as neither likely nor unlikely.
        let spacing = site.spacing(&site.items[..site.items.len().min(at.len() + 1)]);
        site.as_written = Surprise { spacing, ..site.reading(site.items[..valid].iter().copied().enumerate()) };
        site
    }
}

/// Negative logarithms of odds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Surprise {
    pub usage: f32,
    pub sequence: f32,
    pub names: f32,
    pub spacing: f32,
}

/// A place where tokens may be taken away, and one put in.
pub(crate) struct Site<'a> {
    model: &'a NgramModel,
    vocabulary: &'a Vocabulary<'a>,
    context: Context,
    /// The tokens that would go, and then those whose context would change.
    items: Vec<Item>,
    removed: usize,
    /// How many of them lie before the error.
    valid: usize,
    /// What those tokens added to the counts. It is left out, since a mistake must not vouch for itself.
    own_keys: Vec<u64>,
    as_written: Surprise,
}

/// An estimate, corrected by what was seen on some occasions.
fn refine(wider: f32, seen: f32, occasions: f32, trust: f32) -> f32 {
    (seen + trust * wider) / (occasions + trust)
}

fn fraction(percentage: u16) -> f32 {
    f32::from(percentage) / 100.0
}

impl Site<'_> {
    fn count(&self, key: u64) -> f32 {
        let all = self.model.counts.get(key);
        if all == 0.0 { all } else { (all - self.own_keys.iter().filter(|&&own| own == key).count() as f32).max(0.0) }
    }

    fn share(&self, terminal: TerminalId) -> f32 {
        let seen = self.count(Count::Terminal.key(terminal.0));
        refine(self.vocabulary.share(terminal), seen, self.model.tokens, TRUST_IN_SHARES)
    }

    pub(crate) fn rarity(&self, terminal: TerminalId) -> f32 {
        -logf(self.share(terminal))
    }

    /// Whether the n-grams say anything new of an item. Between the change and the error, only its place may differ.
    fn uses_counts(&self, item: usize) -> bool {
        item < self.removed + ORDER || item >= self.valid
    }

    /// How many times likelier a class is in a context than anywhere, in programs in general.
    fn usual_odds(&self, context: &Context, class: Class) -> f32 {
        let (usage, class) = (self.vocabulary.usage, class as usize);
        let in_place =
            if context.class.ends_operand() { usage.in_place[context.enclosure.place()][class] } else { 100 };
        fraction(usage.after_class[context.class as usize][class]) * fraction(in_place)
    }

    /// The same in this text, for a token's terminal and for its text.
    fn odds(&self, context: &Context, item: Item) -> [f32; 2] {
        let share = self.share(item.terminal);
        let mut chance = share * self.usual_odds(context, item.class);
        let text_share = item.text.map_or(1.0, |text| {
            let of_terminal = self.count(Count::Terminal.key(item.terminal.0));
            (self.count(Count::Text.key(text)) + 1.0) / (of_terminal + TRUST_IN_SHARES)
        });
        let mut text_chance = text_share;
        if let Some([anywhere, here]) = context.capital_keys(item) {
            let usual =
                refine(0.5, self.count(anywhere), self.count(Count::Terminal.key(item.terminal.0)), TRUST_IN_WIDER);
            let names_here = self.count(outcome(context.keys()[0], item.terminal));
            text_chance *= refine(usual, self.count(here), names_here, TRUST_IN_WIDER) / usual;
        }
        for (level, key) in context.keys().into_iter().enumerate() {
            let occasions = self.count(key);
            if occasions == 0.0 {
                continue;
            }
            let seen = self.count(outcome(key, item.terminal));
            // After a sign or a keyword, the context of one text only repeats that of one terminal.
            if level != TEXT_LEVELS.start || context.class.is_lexeme() {
                chance = refine(chance, seen, occasions, TRUST_IN_WIDER);
            }
            if let Some(text) = item.text.filter(|_| seen > 0.0 && TEXT_LEVELS.contains(&level)) {
                text_chance =
                    refine(text_chance, self.count(mix(outcome(key, item.terminal), text)), seen, TRUST_IN_WIDER);
            }
        }
        [chance / share, text_chance / text_share].map(|odds| odds.max(LEAST_ODDS))
    }

    /// The surprise of some tokens here, but for their spacing. Each comes with the index of the item that it stands for.
    fn reading(&self, items: impl Iterator<Item = (usize, Item)>) -> Surprise {
        let (mut context, mut surprise) = (self.context, Surprise::default());
        // A text may end after anything.
        for (index, item) in items.filter(|(_, item)| item.terminal.index() < self.vocabulary.scanner.terminals.len()) {
            let usual = logf(self.usual_odds(&context, item.class).max(LEAST_ODDS));
            surprise.usage -= usual;
            if self.uses_counts(index) {
                let [terminal, text] = self.odds(&context, item).map(logf);
                surprise.sequence -= terminal - usual;
                surprise.names -= text;
            }
            context = context.then(item);
        }
        surprise
    }

    /// The chance of each [`Gap`] before a token. The layout's tokens have no choice.
    fn gaps(&self, context: &Context, item: Item) -> Option<[f32; 4]> {
        let (usage, left, right) = (self.vocabulary.usage, context.class as usize, item.class as usize);
        let (touch, line_break) = (fraction(usage.touches[left][right]), fraction(usage.breaks[left][right]));
        let space = (1.0 - touch) * (1.0 - line_break);
        let usual = [touch * (1.0 - line_break), space * (1.0 - WIDE_SPACES), space * WIDE_SPACES, line_break];
        let narrow = |wider: [f32; 4], key| {
            let seen = [0u8, 1, 2, 3].map(|gap| self.count(mix(key, gap)));
            core::array::from_fn(|gap| refine(wider[gap], seen[gap], seen.iter().sum(), TRUST_IN_WIDER))
        };
        let is_spaced = |class| !matches!(class, Class::Layout | Class::Stray);
        (is_spaced(context.class) && is_spaced(item.class))
            .then(|| context.gap_keys(item).into_iter().fold(usual, narrow))
    }

    fn spacing(&self, items: &[Item]) -> f32 {
        let step = |(context, surprise): (Context, f32), &item: &Item| {
            (context.then(item), surprise - self.gaps(&context, item).map_or(0.0, |gaps| logf(gaps[item.gap as usize])))
        };
        items.iter().fold((self.context, 0.0), step).1
    }

    fn item(&self, terminal: TerminalId, gap: Gap) -> Item {
        Item { terminal, class: self.vocabulary.class(terminal), text: None, gap }
    }

    /// How much more surprising the text is with this terminal, or with none, in the place of the tokens.
    pub(crate) fn surprise(&self, put: Option<TerminalId>) -> Surprise {
        let (first, [next, rest @ ..]) = (self.items[0], &self.items[self.removed..]) else {
            return Surprise::default();
        };
        let (new, next, spacing) = match put {
            Some(put) if self.removed == 0 => {
                let (chance, [before, after]) = self.likeliest_gaps(put);
                (Some(self.item(put, before)), Item { gap: after, ..*next }, -logf(chance))
            }
            // A word in the place of a sign would be spaced anew.
            Some(put) if self.vocabulary.class(put).is_word() && !first.class.is_word() => {
                (Some(self.item(put, first.gap)), *next, self.as_written.spacing)
            }
            Some(put) => (Some(self.item(put, first.gap)), *next, self.spacing(&[self.item(put, first.gap), *next])),
            None => {
                let [left, right] = [first.gap, next.gap].map(|gap| Item { gap, ..*next });
                let spacing = self.spacing(&[left]).min(self.spacing(&[right]));
                (None, if next.gap == Gap::Break { right } else { left }, spacing)
            }
        };
        let reading = self.reading(
            new.map(|new| (0, new))
                .into_iter()
                .chain((self.removed..).zip([next].into_iter().chain(rest.iter().copied()))),
        );
        Surprise {
            usage: reading.usage - self.as_written.usage,
            sequence: reading.sequence - self.as_written.sequence,
            names: reading.names - self.as_written.names,
            spacing: spacing - self.as_written.spacing,
        }
    }

    /// The chance that losing this terminal left the gap that is here, and the likeliest gaps on its two sides.
    pub(crate) fn likeliest_gaps(&self, terminal: TerminalId) -> (f32, [Gap; 2]) {
        const GAPS: [Gap; 3] = [Gap::Touch, Gap::Space, Gap::Break];
        let (new, next) = (self.item(terminal, Gap::Space), self.items[0]);
        let (left, right) = (self.gaps(&self.context, new), self.gaps(&self.context.then(new), next));
        let (Some(left), Some(right)) = (left, right) else {
            // At the edge of a line, nothing of the spacing is left to see.
            let usual =
                |gaps: [f32; 4]| if gaps[Gap::Touch as usize] > gaps[Gap::Space as usize] { GAPS[0] } else { GAPS[1] };
            let before = left.map_or(if right.is_some() { next.gap } else { Gap::Touch }, usual);
            return (1.0, [before, right.map_or(Gap::Touch, usual)]);
        };
        let must_part = self.context.class.is_word() && next.class.is_word();
        let (mut total, mut likeliest) = (0.0, (0.0, [Gap::Space; 2]));
        for sides in GAPS.into_iter().flat_map(|before| GAPS.map(|after| [before, after])) {
            let spaces = (sides[0] as usize + sides[1] as usize).max(usize::from(must_part));
            let leaves_this_gap = match (sides.contains(&Gap::Break), next.gap == Gap::Break) {
                (false, false) => SPACES_LEFT[spaces.abs_diff(next.gap as usize)],
                (had_break, has_break) => f32::from(had_break == has_break),
            };
            let chance = left[sides[0] as usize] * right[sides[1] as usize] * leaves_this_gap;
            total += chance;
            likeliest = if chance > likeliest.0 { (chance, sides) } else { likeliest };
        }
        (total, likeliest.1)
    }
}
