//! Writes a [`Language`] as a constant expression.

use std::fmt::Debug;

use felys_lexer::scan::{Closer, LaneTable, Layout, Scanner, Table, Terminal};
use felys_peg::internal::{Language, Op, Procedure, Program, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub(super) fn language(language: &Language) -> TokenStream {
    language.constant()
}

trait Constant {
    fn constant(&self) -> TokenStream;
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Constant for $number {
            fn constant(&self) -> TokenStream {
                let magnitude = Literal::u64_unsuffixed((*self as i64).unsigned_abs());
                if (*self as i64) < 0 { quote!(-#magnitude) } else { quote!(#magnitude) }
            }
        }
    )*};
}

/// Names every field, so that a new one cannot be forgotten.
macro_rules! structs {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let $name { $($field),* } = self;
                let fields = [$({ let value = $field.constant(); quote!($field: #value) }),*];
                quote!($name { #(#fields),* })
            }
        }
    )*};
}

numbers!(u8, u16, u32, usize, i16);

structs! {
    Language { scanner, trivia, fragments, fragment_names, program, descriptions, messages, shapes, fields }
    Scanner { terminals, modes, opening, lanes, closers, layout }
    Terminal { name, description, literal, kind, trivia, effect }
    Table { ascii, starts, columns, width, moves, accepts }
    Closer { lead, part, before, after, ends_line }
    Layout { newline, skipped, blocks, roles }
    Program { ops, procedures, width, sets, tables, expects, expectations }
    Procedure { entry, rule, inline, described, memo, cyclic, grows }
    Shape { kind, first_field }
}

impl Constant for bool {
    fn constant(&self) -> TokenStream {
        quote!(#self)
    }
}

impl Constant for (u16, u16) {
    fn constant(&self) -> TokenStream {
        let (left, right) = (self.0.constant(), self.1.constant());
        quote!((#left, #right))
    }
}

impl<T: Constant> Constant for Option<T> {
    fn constant(&self) -> TokenStream {
        self.as_ref().map(T::constant).map_or(quote!(None), |value| quote!(Some(#value)))
    }
}

impl Constant for felys_lexer::scan::Text {
    fn constant(&self) -> TokenStream {
        quote!(Borrowed(#self))
    }
}

impl<T: Constant + Clone> Constant for felys_lexer::scan::List<T> {
    fn constant(&self) -> TokenStream {
        let items = self.iter().map(T::constant);
        quote!(Borrowed(&[#(#items),*]))
    }
}

impl Constant for LaneTable {
    fn constant(&self) -> TokenStream {
        let (columns, moves, began, trouble) = self.parts();
        let columns = columns.map(|columns| columns.iter().map(u8::constant));
        let (columns, moves) =
            (columns.map_or(quote!(None), |columns| quote!(Some([#(#columns),*]))), moves.constant());
        let (began, trouble) = (began.constant(), trouble.constant());
        quote!(LaneTable::new(#columns, #moves, #began, #trouble))
    }
}

/// A variant that holds only numbers and flags reads as Rust in its derived `Debug` form.
fn variant(value: &impl Debug) -> TokenStream {
    format!("{value:?}").parse().expect("the derived form is Rust")
}

impl Constant for Op {
    fn constant(&self) -> TokenStream {
        let variant = variant(self);
        quote!(Op::#variant)
    }
}

impl Constant for felys_lexer::scan::Effect {
    fn constant(&self) -> TokenStream {
        let variant = variant(self);
        quote!(Effect::#variant)
    }
}
