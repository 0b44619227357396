//! Instructions as numbers: each one's code, and then its operands.
//!
//! Released modules have these codes in them, so a new instruction, or one with another operand, gets a new code.

use alloc::vec::Vec;

use felys_scan::List;

use super::value::{Number, Stored, Value};
use crate::ids::MessageId;
use crate::{Calling, Comparison, Op};

trait Operand {
    fn take(words: &mut impl Iterator<Item = u32>) -> Self;

    fn put(self, words: &mut Vec<u32>);
}

impl<T: Number> Operand for T {
    fn take(words: &mut impl Iterator<Item = u32>) -> Self {
        Self::from_number(words.next().unwrap_or_default())
    }

    fn put(self, words: &mut Vec<u32>) {
        words.push(self.to_number());
    }
}

/// Counted from 1.
impl Number for Option<MessageId> {
    fn from_number(number: u32) -> Self {
        number.checked_sub(1).map(MessageId::from_number)
    }

    fn to_number(self) -> u32 {
        self.map_or(0, |message| u32::from(message.0) + 1)
    }
}

impl Number for Calling {
    fn from_number(number: u32) -> Self {
        [Self::Node, Self::Inline, Self::Memoised]
            .into_iter()
            .find(|how| how.to_number() == number)
            .unwrap_or(Self::General)
    }

    fn to_number(self) -> u32 {
        match self {
            Self::General => 0,
            Self::Node => 1,
            Self::Inline => 2,
            Self::Memoised => 3,
        }
    }
}

impl Operand for Comparison {
    fn take(words: &mut impl Iterator<Item = u32>) -> Self {
        Self { note: Operand::take(words), raw: Operand::take(words), kind: Operand::take(words) }
    }

    fn put(self, words: &mut Vec<u32>) {
        words.extend([self.note.to_number(), self.raw.to_number(), self.kind.to_number()]);
    }
}

macro_rules! codes {
    ($($code:literal $name:ident $($operand:ident)*;)*) => {
        impl Stored for List<Op> {
            fn read(value: &Value) -> Self {
                let words = value.words();
                let (mut words, mut ops) = (words.iter().copied(), Vec::new());
                while let Some(code) = words.next() {
                    ops.push(match code {
                        $($code => Op::$name { $($operand: Operand::take(&mut words)),* },)*
                        _ => unreachable!("a module with newer instructions has a newer revision"),
                    });
                }
                ops.into()
            }

            fn write(&self) -> alloc::string::String {
                let mut words = Vec::new();
                for &op in self.iter() {
                    match op {
                        $(Op::$name { $($operand),* } => {
                            words.push($code);
                            $($operand.put(&mut words);)*
                        })*
                    }
                }
                super::value::write_numbers("Words", words)
            }
        }
    };
}

codes! {
    0 Take set fail field;
    1 Advance field;
    2 TakeContextual lexeme set fail field;
    3 Test set otherwise fails;
    4 Switch table;
    5 Touch fail;
    6 LineBreak wanted fail;
    7 Note note saves;
    8 Same comparison saves fail;
    9 Jump to;
    10 Loop set exit;
    11 Leave head;
    12 Call entry fail procedure field how leaves;
    13 Node shape saves;
    14 ReturnNode shape;
    15 Return;
    16 Fail;
    17 Save;
    18 Commit to;
    19 Restore;
    20 Look failed;
    21 Unlook to;
    22 Raise message;
    23 Unchain;
    24 Mark shape;
    25 Accept;
    26 Reject;
    27 OpenItem;
    28 CloseItem to;
    29 InColumn fail;
}
