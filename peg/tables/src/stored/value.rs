//! The values that tables are made of, and how plain types are stored as them.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use felys_scan::{List, Text};

use super::packed;

/// A piece of a generated module's tables.
#[derive(Debug)]
#[non_exhaustive]
pub enum Value {
    /// What is empty, zero or not there.
    Absent,
    /// A number or a flag.
    Number(u32),
    /// A text.
    Text(&'static str),
    /// Small numbers.
    Halves(&'static [u16]),
    /// Numbers.
    Words(&'static [u32]),
    /// Many numbers, as lines of text.
    Packed(&'static [&'static str]),
    /// Values in order.
    List(&'static [Value]),
    /// Values by name.
    Record(&'static [(&'static str, Value)]),
}

impl Value {
    /// The entry of a record.
    pub(super) fn entry(&self, name: &str) -> &Self {
        let entries = if let Self::Record(entries) = self { *entries } else { &[] };
        entries.iter().find(|(known, _)| *known == name).map_or(&Self::Absent, |(_, value)| value)
    }

    pub(super) fn items(&self) -> &'static [Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub(super) fn words(&self) -> List<u32> {
        match self {
            Self::Words(words) => Cow::Borrowed(words),
            Self::Packed(lines) => packed::unpack(lines).into(),
            _ => List::default(),
        }
    }

    fn halves(&self) -> List<u16> {
        if let Self::Halves(halves) = self {
            Cow::Borrowed(halves)
        } else {
            self.words().iter().map(|&word| word as u16).collect()
        }
    }
}

/// A list of numbers is packed from this length on. A shorter one is used where it lies.
const PACKED_LENGTH: usize = 16_384;

/// Numbers as they are, in this form, or else packed.
pub(super) fn write_numbers(form: &str, numbers: impl IntoIterator<Item = impl Into<u32>>) -> String {
    let numbers: Vec<u32> = numbers.into_iter().map(Into::into).collect();
    if numbers.len() < PACKED_LENGTH {
        return write_list(form, numbers);
    }
    write_list("Packed", packed::pack(&numbers).iter().map(|line| format!("\"{line}\"")))
}

/// What a generated module can carry.
pub(super) trait Stored: Sized {
    /// A value of another form reads as an absent one.
    fn read(value: &Value) -> Self;

    /// The Rust of its value.
    fn write(&self) -> String;
}

/// What is stored as one number.
pub(super) trait Number: Copy {
    fn from_number(number: u32) -> Self;

    fn to_number(self) -> u32;
}

macro_rules! numbers {
    ($($type:ty: |$number:ident| $from:expr, |$own:ident| $to:expr;)*) => {$(
        impl Number for $type {
            fn from_number($number: u32) -> Self {
                $from
            }

            fn to_number(self) -> u32 {
                let $own = self;
                $to
            }
        }

        impl Stored for $type {
            fn read(value: &Value) -> Self {
                Self::from_number(if let Value::Number(number) = value { *number } else { 0 })
            }

            fn write(&self) -> alloc::string::String {
                alloc::format!("V::Number({})", self.to_number())
            }
        }
    )*};
}
pub(super) use numbers;

numbers! {
    bool: |number| number != 0, |flag| u32::from(flag);
    u16: |number| number as u16, |own| u32::from(own);
    usize: |number| number as usize, |own| own as u32;
}

/// `V::Form(&[item, …])`.
pub(super) fn write_list(form: &str, items: impl IntoIterator<Item = impl core::fmt::Display>) -> String {
    format!("V::{form}(&[{}])", items.into_iter().map(|item| format!("{item}")).collect::<Vec<_>>().join(", "))
}

/// Leaves out the entries that would be read the same if they were absent.
pub(super) fn write_record(entries: &[(&str, String)]) -> String {
    let is_empty = |value: &str| ["V::Absent", "V::Number(0)", "V::Text(\"\")", "V::List(&[])"].contains(&value);
    let entries =
        entries.iter().filter(|(_, value)| !is_empty(value)).map(|(name, value)| format!("({name:?}, {value})"));
    write_list("Record", entries)
}

/// Stores a type through another, which it converts to and from.
macro_rules! stored_as {
    ($($type:ty: |$value:ident| $read:expr, |$own:ident| $write:expr;)*) => {$(
        impl Stored for $type {
            fn read($value: &Value) -> Self {
                $read
            }

            fn write(&self) -> alloc::string::String {
                let $own = self;
                $write
            }
        }
    )*};
}
pub(super) use stored_as;

stored_as! {
    Text: |value| Cow::Borrowed(if let Value::Text(text) = value { text } else { "" }),
        |text| format!("V::Text({text:?})");
    List<u16>: |value| value.halves(), |halves| write_numbers("Halves", halves.iter().copied());
    List<u32>: |value| value.words(), |words| write_numbers("Words", words.iter().copied());
    List<i16>: |value| List::<u16>::read(value).iter().map(|half| half.cast_signed()).collect(),
        |halves| write_list("Halves", halves.iter().map(|half| half.cast_unsigned()));
    // The number of flags, and then 32 of them in each word.
    List<bool>: |value| {
        let words = value.words();
        let (count, words) = words.split_first().unwrap_or((&0, &[]));
        (0..*count as usize).map(|index| words[index / 32] >> (index % 32) & 1 == 1).collect()
    }, |flags| {
        let word = |flags: &[bool]| flags.iter().rev().fold(0, |word, &flag| word << 1 | u32::from(flag));
        write_list("Words", [flags.len() as u32].into_iter().chain(flags.chunks(32).map(word)))
    };
}

/// What a list of values can hold.
pub(super) trait Item: Stored + Clone + 'static {}

impl Item for Text {}

impl<T: Item> Stored for List<T> {
    fn read(value: &Value) -> Self {
        value.items().iter().map(T::read).collect()
    }

    fn write(&self) -> String {
        write_list("List", self.iter().map(T::write))
    }
}

/// As a list of one value or none.
impl<T: Stored> Stored for Option<T> {
    fn read(value: &Value) -> Self {
        value.items().first().map(T::read)
    }

    fn write(&self) -> String {
        write_list("List", self.iter().map(T::write))
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    fn read(value: &Value) -> Self {
        let item = |index: usize| value.items().get(index).unwrap_or(&Value::Absent);
        (A::read(item(0)), B::read(item(1)))
    }

    fn write(&self) -> String {
        write_list("List", [self.0.write(), self.1.write()])
    }
}
