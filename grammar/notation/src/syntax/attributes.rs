//! The attributes that the notation has, in one table for the checker and for editors.

use Arguments::{Names, Nothing, Pairs, Pieces, Text};
use Target::{Alternative, Lexeme, Rule};

/// What an attribute is written on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A `rex` declaration.
    Lexeme,
    /// A `peg` declaration.
    Rule,
    /// A top-level alternative of a rule.
    Alternative,
}

/// What an attribute takes in its parentheses.
#[derive(Clone, Copy, Debug)]
pub enum Arguments {
    /// No arguments.
    Nothing,
    /// One text that is not empty.
    Text,
    /// At least and at most this many names.
    Names(usize, usize),
    /// Pairs of tokens, between commas.
    Pairs,
    /// Texts and names in a row.
    Pieces,
}

/// A row of the table of attributes.
#[derive(Debug)]
pub struct Definition {
    /// The name in a grammar.
    pub name: &'static str,
    /// What it may be written on.
    pub targets: &'static [Target],
    /// What it takes.
    pub arguments: Arguments,
    /// A correct use, to go inside `@(…)`.
    pub example: &'static str,
    /// What it does, in Markdown.
    pub meaning: &'static str,
}

/// Declares the enum and its definitions from one list, so that the two cannot disagree.
macro_rules! attributes {
    ($($kind:ident: $name:literal, $targets:expr, $arguments:expr, $example:literal, $meaning:literal;)+) => {
        /// An attribute that the notation has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum AttributeKind {
            $(#[doc = $meaning] $kind,)+
        }

        impl AttributeKind {
            /// All of them, in the order in which messages list them.
            pub const ALL: &[Self] = &[$(Self::$kind),+];
        }

        const DEFINITIONS: &[Definition] = &[$(
            Definition { name: $name, targets: &$targets, arguments: $arguments, example: $example, meaning: $meaning }
        ),+];
    };
}

attributes! {
    Name: "name", [Lexeme, Rule], Text, "name(\"a number\")",
        "`name(\"a number\")`: what messages call it.";
    Allow: "allow", [Lexeme, Rule, Alternative], Names(1, usize::MAX), "allow(unused-rule)",
        "`allow(unused-rule)`: silences these warnings here.";
    Skip: "skip", [Lexeme], Nothing, "skip",
        "Its tokens are trivia: in the tree, but unseen by rules.";
    Shortest: "shortest", [Lexeme], Nothing, "shortest",
        "It ends at its own first match.";
    Token: "token", [Lexeme], Nothing, "token",
        "It makes tokens even if only other lexemes use it.";
    First: "first", [Lexeme], Nothing, "first",
        "It matches only at the start of the input, before all others.";
    Contextual: "contextual", [Lexeme], Nothing, "contextual",
        "It takes no part in scanning, and is tried only where a rule names it.";
    Raw: "raw", [Lexeme], Nothing, "contextual, raw",
        "With `contextual`: it starts straight after the last token, so trivia is its text.";
    Mode: "mode", [Lexeme], Names(1, usize::MAX), "mode(main, comment)",
        "`mode(main, string)`: the modes in which it matches. The default is `main`.";
    Push: "push", [Lexeme], Names(1, 1), "push(string)",
        "`push(string)`: enters this mode after a match.";
    Pop: "pop", [Lexeme], Nothing, "pop",
        "Returns to the mode before, after a match.";
    Switch: "switch", [Lexeme], Names(1, 1), "switch(value)",
        "`switch(value)`: after a match, this mode takes the place of the current one.";
    Open: "open", [Lexeme], Nothing, "push(text), open",
        "With `push` or `switch`: the input may end in that mode.";
    Newline: "newline", [Lexeme], Nothing, "newline",
        "It is the line break that ends a statement.";
    Indent: "indent", [Lexeme], Names(2, 2), "indent(INDENT, DEDENT)",
        "`indent(INDENT, DEDENT)`: the tokens that open and close an indented block.";
    Brackets: "brackets", [Lexeme], Pairs, "brackets('(' ')', '[' ']')",
        "`brackets('(' ')')`: the pairs between which a line break ends nothing.";
    Start: "start", [Rule], Nothing, "start",
        "Parsing starts here, and not at the first rule.";
    Inline: "inline", [Rule], Nothing, "inline",
        "It makes no node: its children go to the caller.";
    Precedence: "precedence", [Rule], Nothing, "precedence",
        "Each alternative is a level of operators, loosest first.";
    Memo: "memo", [Rule], Nothing, "memo",
        "A hint to remember its results. It never changes one.";
    Pass: "pass", [Alternative], Nothing, "pass",
        "It yields the node of its one rule, although it has lookaheads too.";
    Error: "error", [Alternative], Text, "error(\"`print` needs parentheses\")",
        "`error(\"why it is wrong\")`: it names a mistake, and matches only at a syntax error.";
    Fix: "fix", [Alternative], Pieces, "fix(\"print(\" value \")\")",
        "`fix(\"print(\" value \")\")`: with `error`, the texts and fields that should stand there.";
    Left: "left", [Alternative], Nothing, "left",
        "The operator groups to the left, which is the default.";
    Right: "right", [Alternative], Nothing, "right",
        "The operator groups to the right.";
    None: "none", [Alternative], Nothing, "none",
        "The operator does not chain: a second one of its level is a syntax error.";
    Same: "same", [Alternative], Nothing, "same",
        "It is on the level of the alternative above.";
}

impl AttributeKind {
    /// The attribute with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.definition().name == name)
    }

    /// Its row of the table.
    pub fn definition(self) -> &'static Definition {
        &DEFINITIONS[self as usize]
    }
}

impl Target {
    /// The attributes that may be written on it.
    pub fn attributes(self) -> impl Iterator<Item = &'static Definition> {
        DEFINITIONS.iter().filter(move |definition| definition.targets.contains(&self))
    }
}
