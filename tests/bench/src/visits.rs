//! The ways in which the benchmark reads a tree. Each says whether the tree has no error.

use felys_peg::{Event, Node, Tree};
use peers::Digest;

use crate::generated::lua::{self, Child, Many, Visit, typed};

/// The kind and the span of every node. Every row that parses ends with this, unless it says otherwise.
pub fn nodes(tree: &Tree<'_>) -> bool {
    Digest::of(|digest| tree.root().descendants().for_each(|node| node.read(digest)));
    tree.is_ok()
}

/// The parent of every token, trivia included.
pub fn parents(tree: &Tree<'_>) -> bool {
    Digest::of(|digest| {
        for event in tree.root().walk() {
            if let Event::Token(token) = event {
                token.parent().read(digest);
            }
        }
    });
    tree.is_ok()
}

/// Only the root's first child.
pub fn first_child(tree: &Tree<'_>) -> bool {
    Digest::of(|digest| tree.root().children().take(1).for_each(|it| digest.add(it.kind().len(), it.span())));
    tree.is_ok()
}

/// Every token of Lua through the generated visitor, and every field through its accessor.
pub fn typed_lua(tree: &Tree<'_>) -> bool {
    Digest::of(|digest| typed::Visitor::visit(digest, tree.root()));
    tree.is_ok()
}

/// What an accessor can give.
trait Read {
    fn read(self, digest: &mut Digest);
}

impl Read for Node<'_> {
    fn read(self, digest: &mut Digest) {
        digest.add(self.kind_id().index(), self.span());
    }
}

impl Read for lua::Token<'_> {
    fn read(self, digest: &mut Digest) {
        digest.add(self.kind() as usize, self.span());
    }
}

impl<T: Read> Read for Option<T> {
    fn read(self, digest: &mut Digest) {
        self.into_iter().for_each(|child| child.read(digest));
    }
}

impl<T> Read for Many<'_, T>
where
    Self: Iterator<Item: Read>,
{
    fn read(self, digest: &mut Digest) {
        self.for_each(|child| child.read(digest));
    }
}

impl<N: Read, T: Read> Read for Child<N, T> {
    fn read(self, digest: &mut Digest) {
        match self {
            Self::Node(node) => node.read(digest),
            Self::Token(token) => token.read(digest),
        }
    }
}

macro_rules! views {
    ($($view:ident)*) => {$(
        impl Read for typed::$view<'_> {
            fn read(self, digest: &mut Digest) {
                (*self).read(digest);
            }
        }
    )*};
}

macro_rules! fields {
    ($($method:ident $view:ident: $($field:ident)*;)*) => {
        impl<'t> typed::Visitor<'t> for Digest {
            fn token(&mut self, token: lua::Token<'t>) {
                token.read(self);
            }

            $(fn $method(&mut self, node: typed::$view<'t>) -> Visit {
                $(node.$field().read(self);)*
                Visit::Children
            })*
        }
    };
}

views!(Block BlockInner Else Elseif Entry Expr FunctionBody FunctionName Head LocalVariable Prefix);

fields! {
    enter_chunk Chunk: body;
    enter_block Block: inner;
    enter_return Return: values;
    enter_assign Assign: values targets;
    enter_local_function LocalFunction: body name;
    enter_local Local: values variables;
    enter_function Function: body name;
    enter_if If: body condition branches otherwise;
    enter_while While: body condition;
    enter_repeat Repeat: body condition;
    enter_numeric_for NumericFor: body name start limit step;
    enter_generic_for GenericFor: body values names;
    enter_do Do: body;
    enter_goto Goto: label;
    enter_label Label: name;
    enter_compound_assign CompoundAssign: target op value;
    enter_elseif Elseif: body condition;
    enter_else Else: body;
    enter_local_variable LocalVariable: name attribute;
    enter_function_name FunctionName: path method;
    enter_function_body FunctionBody: body parameters;
    enter_or Or: op lhs rhs;
    enter_and And: op lhs rhs;
    enter_comparison Comparison: op lhs rhs;
    enter_bit_or BitOr: op lhs rhs;
    enter_bit_xor BitXor: op lhs rhs;
    enter_bit_and BitAnd: op lhs rhs;
    enter_shift Shift: op lhs rhs;
    enter_concat Concat: op lhs rhs;
    enter_sum Sum: op lhs rhs;
    enter_product Product: op lhs rhs;
    enter_unary Unary: op operand;
    enter_power Power: op lhs rhs;
    enter_anonymous_function AnonymousFunction: body;
    enter_table Table: entries;
    enter_keyed_entry KeyedEntry: value key;
    enter_named_entry NamedEntry: name value;
    enter_field Field: name table;
    enter_index Index: key table;
    enter_call Call: arguments callee;
    enter_method_call MethodCall: method arguments object;
    enter_parenthesized Parenthesized: inner;
}
