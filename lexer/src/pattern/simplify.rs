//! Constructors that keep a pattern short, by identities that hold for every language.

use super::{Pattern, Shape};

/// How many parts back [`concat`] looks for a repeat, which keeps it linear.
const WINDOW: usize = 16;

/// A pattern as `base{min,max}`.
struct Power {
    base: Pattern,
    min: u32,
    max: Option<u32>,
}

impl Power {
    fn of(pattern: &Pattern) -> Self {
        match pattern.shape() {
            Shape::Repeat(base, min, max) => Self { base: base.clone(), min: *min, max: *max },
            _ => Self { base: pattern.clone(), min: 1, max: Some(1) },
        }
    }

    /// `x{a,b} x{c,d}` is `x{a+c,b+d}`.
    fn then(self, min: u32, max: Option<u32>) -> Pattern {
        self.base.repeat(self.min + min, self.max.zip(max).map(|(mine, theirs)| mine + theirs))
    }

    /// `x{a,b}|x{c,d}` is one repeat if the counts leave no gap.
    fn or(self, other: &Self) -> Option<Pattern> {
        let reaches = |low: &Self, high: &Self| low.max.is_none_or(|max| max + 1 >= high.min);
        let max = self.max.zip(other.max).map(|(mine, theirs)| mine.max(theirs));
        (self.base == other.base && reaches(&self, other) && reaches(other, &self))
            .then(|| self.base.repeat(self.min.min(other.min), max))
    }
}

/// The pattern as a sequence.
fn factors(pattern: &Pattern) -> &[Pattern] {
    match pattern.shape() {
        Shape::Epsilon => &[],
        Shape::Concat(parts) => parts,
        _ => std::slice::from_ref(pattern),
    }
}

pub(crate) fn concat(parts: impl IntoIterator<Item = Pattern>) -> Pattern {
    let mut sequence: Vec<Pattern> = Vec::new();
    for part in parts {
        for factor in factors(&part) {
            sequence.push(factor.clone());
            while let Some((start, repeat)) = repeat_at_end(&sequence) {
                sequence.truncate(start);
                sequence.push(repeat);
            }
        }
    }
    Pattern::concat(sequence)
}

/// The one repeat that the end of a sequence amounts to, and where that end starts.
fn repeat_at_end(sequence: &[Pattern]) -> Option<(usize, Pattern)> {
    let (last, before) = sequence.split_last()?;
    let (power, previous) = (Power::of(last), Power::of(before.last()?));
    if previous.base == power.base {
        return Some((before.len() - 1, previous.then(power.min, power.max)));
    }
    // `x y (x y)*`
    if let Some(rest) = before.strip_suffix(factors(&power.base)) {
        return Some((rest.len(), power.then(1, Some(1))));
    }
    // `(x y)* x y`
    (0..before.len()).rev().take(WINDOW).find_map(|start| match sequence[start].shape() {
        Shape::Repeat(base, ..) if factors(base) == &sequence[start + 1..] => {
            Some((start, Power::of(&sequence[start]).then(1, Some(1))))
        }
        _ => None,
    })
}

pub(crate) fn union(parts: impl IntoIterator<Item = Pattern>) -> Pattern {
    let (mut choices, mut optional) = (Vec::<Pattern>::new(), false);
    let mut pending: Vec<Pattern> = parts.into_iter().collect();
    pending.reverse();
    while let Some(part) = pending.pop() {
        match part.shape() {
            Shape::Epsilon => optional = true,
            Shape::Repeat(inner, 0, Some(1)) => pending.extend([inner.clone(), Pattern::epsilon()]),
            // The parts of the first union are known to have nothing in common.
            Shape::Union(parts) if choices.is_empty() => choices.clone_from(parts),
            Shape::Union(parts) => pending.extend(parts.iter().rev().cloned()),
            _ => match choices.iter().enumerate().find_map(|(index, choice)| Some((index, merge(choice, &part)?))) {
                Some((index, merged)) => choices[index] = merged,
                None => choices.push(part),
            },
        }
    }
    if optional && !choices.iter().any(Pattern::is_nullable) {
        // `x+|ε` is `x*`.
        match choices.iter().position(|choice| matches!(choice.shape(), Shape::Repeat(_, 1, _))) {
            Some(index) => {
                let Power { base, max, .. } = Power::of(&choices[index]);
                choices[index] = base.repeat(0, max);
            }
            None if choices.is_empty() => return Pattern::epsilon(),
            None => return Pattern::union(choices).repeat(0, Some(1)),
        }
    }
    Pattern::union(choices)
}

/// Two choices as one: a larger class, a wider count, or their common ends around a smaller choice.
fn merge(left: &Pattern, right: &Pattern) -> Option<Pattern> {
    if let (Shape::Class(left), Shape::Class(right)) = (left.shape(), right.shape()) {
        return Some(Pattern::class(left.union(right)));
    }
    if let Some(repeat) = Power::of(left).or(&Power::of(right)) {
        return Some(repeat);
    }
    let (left, right) = (factors(left), factors(right));
    let prefix = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    let ends = left[prefix..].iter().rev().zip(right[prefix..].iter().rev());
    let suffix = ends.take_while(|(left, right)| left == right).count();
    let middle = |parts: &[Pattern]| Pattern::concat(parts[prefix..parts.len() - suffix].iter().cloned());
    (prefix + suffix > 0).then(|| {
        let choice = union([middle(left), middle(right)]);
        concat(left[..prefix].iter().chain([&choice]).chain(&left[left.len() - suffix..]).cloned())
    })
}

pub(crate) fn star(pattern: Pattern) -> Pattern {
    // Under a star, `x*`, `x+` and `x?` are as good as `x`.
    let bare = |part: &Pattern| match part.shape() {
        Shape::Repeat(inner, 0 | 1, _) => inner.clone(),
        _ => part.clone(),
    };
    let inner = bare(&pattern);
    match inner.shape() {
        Shape::Epsilon => inner,
        Shape::Union(parts) => union(parts.iter().map(bare)).repeat(0, None),
        _ => inner.repeat(0, None),
    }
}
