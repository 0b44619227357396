//! A program that uses every documented item of the three libraries. Compiling it is most of the test.
//!
//! It has no glob import, and matches exhaustively only on enums that were released as exhaustive, so a new public
//! item cannot break it.

// Spelling out each type and lifetime is the point.
#![allow(dead_code, clippy::type_complexity, clippy::extra_unused_lifetimes)]

use std::borrow::Cow;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

/// Each of the types has all of the traits.
macro_rules! implement {
    ($($subject:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$subject>();)+
    }};
}
pub(crate) use implement;

/// Each function or constant has its type.
macro_rules! typed {
    ($($item:expr => $signature:ty;)+) => { $(let _: $signature = $item;)+ };
}
pub(crate) use typed;

/// The auto traits.
pub trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

fn tokens<'a: 't, 't>(_: &'t &'a ()) {
    use felys_lexer::{Kind, MAX_INPUT, Token, TokenIter, Tokens};

    const _: [(); Kind::ERROR.index()] = [];
    implement!(Kind => Plain + Copy + Debug + Ord + Hash);
    implement!(Tokens<'a>, TokenIter<'t, 'a>, Token<'a> => Plain + Clone + Debug);
    implement!(Token<'a> => Copy);
    implement!(TokenIter<'t, 'a> => DoubleEndedIterator + ExactSizeIterator);
    typed! {
        MAX_INPUT => usize;
        Tokens::len => fn(&Tokens<'a>) -> usize;
        Tokens::is_empty => fn(&Tokens<'a>) -> bool;
        Tokens::is_ok => fn(&Tokens<'a>) -> bool;
        Tokens::text => fn(&Tokens<'a>) -> &'a str;
        Tokens::get => fn(&Tokens<'a>, usize) -> Option<Token<'a>>;
        Tokens::index_at => fn(&Tokens<'a>, usize) -> usize;
        Tokens::iter => fn(&'t Tokens<'a>) -> TokenIter<'t, 'a>;
        IntoIterator::into_iter => fn(&'t Tokens<'a>) -> TokenIter<'t, 'a>;
        Iterator::next => fn(&mut TokenIter<'t, 'a>) -> Option<Token<'a>>;
        Token::kind_id => fn(Token<'a>) -> Kind;
        Token::kind => fn(Token<'a>) -> &'a str;
        Token::is_trivia => fn(Token<'a>) -> bool;
        Token::is_literal => fn(Token<'a>) -> bool;
        Token::span => fn(Token<'a>) -> Range<usize>;
        Token::text => fn(Token<'a>) -> &'a str;
        |longer| longer => fn((Tokens<'a>, Token<'a>, TokenIter<'a, 'a>)) -> (Tokens<'t>, Token<'t>, TokenIter<'t, 't>);
        |same| same => fn((Kind, Token<'a>)) -> (felys_peg::Kind, felys_peg::RawToken<'a>);
        |same| same => fn((Tokens<'a>, TokenIter<'t, 'a>)) -> (felys_peg::Tokens<'a>, felys_peg::TokenIter<'t, 'a>);
    }
}

fn patterns() {
    use felys_lexer::pattern::{CharSet, Pattern, PatternError, Shape};

    implement!(CharSet => Plain + Clone + Debug + Default + Ord + Hash + Display);
    implement!(Pattern => Plain + Clone + Debug + Eq + Hash + Display);
    implement!(Shape => Plain + Debug + Eq + Hash);
    implement!(PatternError => Plain + Clone + Eq + Error);
    typed! {
        CharSet::new => fn(Vec<(char, char)>) -> CharSet;
        CharSet::single => fn(char) -> CharSet;
        CharSet::any => fn() -> CharSet;
        CharSet::ranges => fn(&CharSet) -> &[(char, char)];
        CharSet::is_empty => fn(&CharSet) -> bool;
        CharSet::contains => fn(&CharSet, char) -> bool;
        [CharSet::union, CharSet::difference] => [fn(&CharSet, &CharSet) -> CharSet; 2];
        CharSet::complement => fn(&CharSet) -> CharSet;
        CharSet::example => fn(&CharSet) -> Option<char>;
        [Pattern::epsilon, Pattern::nothing] => [fn() -> Pattern; 2];
        Pattern::class => fn(CharSet) -> Pattern;
        [Pattern::literal, Pattern::any_case] => [fn(&str) -> Pattern; 2];
        [Pattern::regex, Pattern::textbook] => [fn(&str) -> Result<Pattern, PatternError>; 2];
        [Pattern::concat, Pattern::union] => [fn([Pattern; 3]) -> Pattern; 2];
        Pattern::repeat => fn(Pattern, u32, Option<u32>) -> Pattern;
        Pattern::shape => fn(&Pattern) -> &Shape;
        Pattern::is_nullable => fn(&Pattern) -> bool;
        [Pattern::size, Pattern::depth] => [fn(&Pattern) -> usize; 2];
        Shape::Epsilon => Shape;
        Shape::Class => fn(CharSet) -> Shape;
        [Shape::Concat, Shape::Union] => [fn(Vec<Pattern>) -> Shape; 2];
        Shape::Repeat => fn(Pattern, u32, Option<u32>) -> Shape;
        |error| (error.message, error.span) => fn(PatternError) -> (String, Range<usize>);
    }
}

fn automata<'a>(_: &'a ()) {
    use felys_lexer::automata::{
        Dfa, Direct, Edge, Elimination, Ending, Limit, MAX_DEPTH, MAX_EXPLAINED, MAX_LENGTH, MAX_SIZE, MAX_STATES,
        MAX_WORK, Nfa, Node, Place, Rip, State, Subsets, Symbol,
    };
    use felys_lexer::pattern::{CharSet, Pattern, PatternError};

    type Moves = Vec<(Place, Place, Pattern)>;
    type Sets = Vec<Vec<usize>>;
    implement!(Dfa, Nfa, State => Plain + Clone + Debug + Eq);
    implement!(Ending, Symbol<'a>, Limit, Place => Plain + Copy + Debug + Eq);
    implement!(Elimination, Rip, Direct<'a>, Node<'a>, Subsets => Plain + Clone + Debug);
    implement!(Place => Ord);
    implement!(Limit => Error);
    typed! {
        [MAX_DEPTH, MAX_EXPLAINED, MAX_LENGTH, MAX_SIZE, MAX_STATES, MAX_WORK] => [usize; 6];
        [Limit::Size, Limit::Depth, Limit::States, Limit::Work, Limit::Length, Limit::Explanation] => [Limit; 6];
        Limit::check => fn(&Pattern) -> Result<(), Limit>;
        [Dfa::new, Dfa::shortest] => [fn(&Pattern) -> Result<Dfa, Limit>; 2];
        Dfa::state_count => fn(&Dfa) -> usize;
        Dfa::is_accepting => fn(&Dfa, usize) -> bool;
        Dfa::untagged => fn(Dfa) -> Dfa;
        Dfa::edges => fn(&Dfa, usize) -> Vec<(CharSet, usize)>;
        Dfa::step => fn(&Dfa, usize, char) -> Option<usize>;
        Dfa::accepts => fn(&Dfa, &str) -> bool;
        Dfa::example => fn(&Dfa) -> Option<String>;
        Dfa::to_pattern => fn(&Dfa) -> Result<Pattern, Limit>;
        Dfa::minimize => fn(&Dfa) -> Dfa;
        Dfa::minimize_with_map => fn(&Dfa) -> (Dfa, Vec<Option<usize>>);
        [Dfa::intersection, Dfa::difference] => [fn(&Dfa, &Dfa) -> Result<Dfa, Limit>; 2];
        Dfa::witness => fn(&Dfa, &Dfa) -> Result<Option<String>, Limit>;
        Nfa::new => fn(&Pattern) -> Result<Nfa, Limit>;
        Nfa::of_patterns => fn(&[Pattern]) -> Result<Nfa, Limit>;
        Nfa::from_states => fn(usize, Vec<(bool, Vec<(Option<CharSet>, usize)>)>) -> Option<Nfa>;
        Nfa::from_state_list => fn(&str) -> Result<Nfa, PatternError>;
        Nfa::try_from => fn(&'a Dfa) -> Result<Nfa, Limit>;
        Nfa::start => fn(&Nfa) -> usize;
        Nfa::states => fn(&Nfa) -> &[State];
        Nfa::classes => fn(&Nfa) -> Result<Vec<CharSet>, Limit>;
        Nfa::trace => fn(&Nfa, &str) -> Result<Sets, Limit>;
        Nfa::accepts => fn(&Nfa, &str) -> Result<bool, Limit>;
        Nfa::verdict => fn(&Nfa, &[usize]) -> Option<u16>;
        Nfa::subsets => fn(&Nfa) -> Result<Subsets, Limit>;
        |state| (state.number, state.accepts, state.edges) => fn(State) -> (usize, Option<u16>, Vec<Edge>);
        Subsets::of_positions => fn(&[(Pattern, Ending)]) -> Result<Subsets, Limit>;
        |subsets| (subsets.dfa, subsets.sets, subsets.dead) => fn(Subsets) -> (Dfa, Sets, Sets);
        [Ending::Longest, Ending::Shortest, Ending::Exclusive] => [Ending; 3];
        Direct::new => fn(&'a [(Pattern, Ending)]) -> Result<Direct<'a>, Limit>;
        |direct| (direct.nodes, direct.followpos, direct.states) => fn(Direct<'a>) -> (Vec<Node<'a>>, Sets, Subsets);
        |node| (node.symbol, node.depth, node.nullable) => fn(Node<'a>) -> (Symbol<'a>, usize, bool);
        |node| vec![node.firstpos, node.lastpos] => fn(Node<'a>) -> Sets;
        Node::position => fn(&Node<'a>) -> Option<usize>;
        Symbol::Leaf => fn(&'a CharSet) -> Symbol<'a>;
        [Symbol::Epsilon, Symbol::Marker, Symbol::Concat, Symbol::Union] => [Symbol<'a>; 4];
        [Symbol::Star, Symbol::Plus, Symbol::Optional] => [Symbol<'a>; 3];
        Elimination::new => fn(&Dfa) -> Result<Elimination, Limit>;
        |steps| (steps.moves, steps.rips, steps.pattern) => fn(Elimination) -> (Moves, Vec<Rip>, Pattern);
        |rip| (rip.state, rip.around, rip.moves) => fn(Rip) -> (usize, Option<Pattern>, Moves);
        |place| match place { Place::Start | Place::Final => 0, Place::State(state) => state } => fn(Place) -> usize;
    }
}

fn diagnostics<'a>(_: &'a ()) {
    use felys_peg::{Color, Diagnostic, Lines, Location, Memo, Note, Severity, Tokens};

    implement!(Diagnostic => Plain + Clone + Eq + Error);
    implement!(Note => Plain + Clone + Debug + Eq);
    implement!(Severity, Location => Plain + Copy + Debug + Eq + Hash + Display);
    implement!(Location => Ord);
    implement!(Color, Memo => Plain + Copy + Debug + Eq);
    implement!(Memo => Default);
    implement!(Lines<'a> => Plain + Clone + Debug);
    typed! {
        [felys_peg::MAX_INPUT, felys_peg::MAX_DEPTH, felys_peg::MAX_ERRORS] => [usize; 3];
        [Severity::Error, Severity::Warning] => [Severity; 2];
        [Color::Never, Color::Always] => [Color; 2];
        [Memo::Auto, Memo::All, Memo::None] => [Memo; 3];
        [Diagnostic::error, Diagnostic::warning] => [fn(&'static str, &'a str, Range<usize>) -> Diagnostic; 2];
        [Diagnostic::with_label, Diagnostic::with_help] => [fn(Diagnostic, String) -> Diagnostic; 2];
        Diagnostic::with_note => fn(Diagnostic, Range<usize>, Cow<'a, str>) -> Diagnostic;
        Diagnostic::is_error => fn(&Diagnostic) -> bool;
        Diagnostic::render => fn(&Diagnostic, &str, &str, Color) -> String;
        Diagnostic::render_all => fn(&'a [Diagnostic], &str, &str, Color) -> String;
        |it| (it.severity, it.code, it.span) => fn(Diagnostic) -> (Severity, &'static str, Range<usize>);
        |it| (it.message, [it.label, it.help]) => fn(Diagnostic) -> (String, [Option<String>; 2]);
        |it| (it.expected, it.notes) => fn(Diagnostic) -> (Vec<String>, Vec<Note>);
        |note| (note.span, note.message) => fn(Note) -> (Range<usize>, String);
        |line, column| Location { line, column } => fn(usize, usize) -> Location;
        Lines::new => fn(&'a str) -> Lines<'a>;
        Lines::locate => fn(&Lines<'a>, usize) -> Location;
        Lines::span => fn(&Lines<'a>, usize) -> Option<Range<usize>>;
        felys_peg::printable => fn(&str) -> Cow<'_, str>;
        felys_peg::lexical_diagnostics => fn(&Tokens<'_>) -> Vec<Diagnostic>;
    }
}

fn trees<'a: 't, 't>(node: felys_peg::Node<'t>, _: &'t &'a ()) {
    use felys_peg::{Children, Color, Diagnostic, Element, Event, Kind, Location, Node, Token, Tokens, Tree, Walk};

    type Handles<'t> = (Node<'t>, Token<'t>, Element<'t>, Event<'t>, Children<'t>, Walk<'t>);
    implement!(Tree<'a>, Node<'t>, Token<'t> => Plain + Debug + Display);
    implement!(Node<'t>, Token<'t>, Element<'t>, Event<'t> => Plain + Copy + Debug + Eq);
    implement!(Children<'t>, Walk<'t> => Plain + Clone + Debug);
    implement!(Children<'t> => DoubleEndedIterator + ExactSizeIterator);
    typed! {
        |tree, handles| (tree, handles) => fn(Tree<'a>, Handles<'a>) -> (Tree<'t>, Handles<'t>);
        Tree::is_ok => fn(&Tree<'a>) -> bool;
        Tree::diagnostics => fn(&'t Tree<'a>) -> &'t [Diagnostic];
        Tree::into_result => fn(Tree<'a>) -> Result<Tree<'a>, Vec<Diagnostic>>;
        Tree::render => fn(&Tree<'a>, &str, Color) -> String;
        Tree::root => fn(&'t Tree<'a>) -> Node<'t>;
        Tree::text => fn(&Tree<'a>) -> &'a str;
        Tree::tokens => fn(&'t Tree<'a>) -> &'t Tokens<'a>;
        Node::tree => fn(Node<'t>) -> &'t Tree<'t>;
        [Node::kind, Node::text] => [fn(Node<'t>) -> &'t str; 2];
        Node::is_error => fn(Node<'t>) -> bool;
        Node::field => fn(Node<'t>) -> Option<&'t str>;
        Node::span => fn(Node<'t>) -> Range<usize>;
        Node::location => fn(Node<'t>) -> Location;
        Node::parent => fn(Node<'t>) -> Option<Node<'t>>;
        [Node::children, Node::children_with_trivia] => [fn(Node<'t>) -> Children<'t>; 2];
        Node::child => fn(Node<'t>, &str) -> Option<Element<'t>>;
        Node::walk => fn(Node<'t>) -> Walk<'t>;
        node.children_named(&String::from("short-lived")).next_back() => Option<Element<'t>>;
        node.descendants().next() => Option<Node<'t>>;
        (&node.children_named(""), &node.descendants()) => (&dyn Plain, &dyn Plain);
        [Token::kind, Token::text] => [fn(Token<'t>) -> &'t str; 2];
        Token::kind_id => fn(Token<'t>) -> Kind;
        [Token::is_trivia, Token::is_literal, Token::is_missing] => [fn(Token<'t>) -> bool; 3];
        Token::field => fn(Token<'t>) -> Option<&'t str>;
        Token::span => fn(Token<'t>) -> Range<usize>;
        Token::location => fn(Token<'t>) -> Location;
        Token::parent => fn(Token<'t>) -> Node<'t>;
        Element::as_node => fn(Element<'t>) -> Option<Node<'t>>;
        Element::as_token => fn(Element<'t>) -> Option<Token<'t>>;
        [Element::kind, Element::text] => [fn(Element<'t>) -> &'t str; 2];
        Element::field => fn(Element<'t>) -> Option<&'t str>;
        Element::span => fn(Element<'t>) -> Range<usize>;
        Element::location => fn(Element<'t>) -> Location;
        Iterator::next => fn(&mut Children<'t>) -> Option<Element<'t>>;
        Iterator::next => fn(&mut Walk<'t>) -> Option<Event<'t>>;
        Walk::skip_children => fn(&mut Walk<'t>);
        |element| match element {
            Element::Node(node) => Ok(node),
            Element::Token(token) => Err(token),
        } => fn(Element<'t>) -> Result<Node<'t>, Token<'t>>;
        |event| match event {
            Event::Enter(node) | Event::Leave(node) => Ok(node),
            Event::Token(token) => Err(token),
        } => fn(Event<'t>) -> Result<Node<'t>, Token<'t>>;
    }
}

fn grammars<'a: 't, 't>(grammar: &'a felys_grammar::Grammar, report: &'t felys_grammar::Report) {
    use felys_grammar::{
        Bundled, Color, DecodeError, Diagnostic, Element, Event, FileReport, Grammar, Memo, Node, Parser, Report,
        Severity, Source, Token, Tokens, Tree, decode, generate,
    };

    type Reader = fn(&Path) -> io::Result<String>;
    implement!(Grammar => Plain + Debug);
    implement!(Parser<'a>, Bundled => Plain + Copy + Debug);
    implement!(Source => Send + Sync + Unpin + Clone + Debug);
    implement!(Report, DecodeError => Plain + Clone + Error);
    implement!(DecodeError => Eq);
    implement!(FileReport => Plain + Clone + Debug);
    typed! {
        Grammar::new => fn(&str) -> Result<Grammar, Report>;
        Grammar::load => fn(&'a str) -> Result<Grammar, Report>;
        Grammar::load => fn(PathBuf) -> Result<Grammar, Report>;
        Grammar::from_source => fn(&Source) -> Result<Grammar, Report>;
        Grammar::lex => for<'b> fn(&'b Grammar, &'b str) -> Tokens<'b>;
        Grammar::parse => for<'b> fn(&'b Grammar, &'b str) -> Tree<'b>;
        Grammar::parser => fn(&Grammar) -> Parser<'_>;
        (grammar.start_rules().next(), grammar.paths().next()) => (Option<&'a str>, Option<&'a Path>);
        (&grammar.start_rules(), &grammar.paths(), &report.diagnostics()) => (&dyn Plain, &dyn Plain, &dyn Plain);
        |longer| longer => fn(Parser<'a>) -> Parser<'t>;
        Parser::rule => fn(Parser<'a>, &str) -> Option<Parser<'a>>;
        Parser::memo => fn(Parser<'a>, Memo) -> Parser<'a>;
        Parser::parse => fn(&Parser<'a>, &'a str) -> Tree<'a>;
        Bundled::ALL => &'static [Bundled];
        [Bundled::named, Bundled::for_extension] => [fn(&str) -> Option<Bundled>; 2];
        Bundled::source => fn(Bundled) -> Source;
        Bundled::grammar => fn(Bundled) -> Grammar;
        |it| ([it.name, it.text], it.extensions) => fn(Bundled) -> ([&'static str; 2], &'static [&'static str]);
        Source::new => fn(&'a str) -> Source;
        Source::read => fn(&'a Path) -> io::Result<Source>;
        Source::with_path => fn(Source, String) -> Source;
        Source::with_reader => fn(Source, Reader) -> Source;
        Source::text => fn(&Source) -> &str;
        Source::check => fn(&Source) -> Report;
        Report::files => fn(&Report) -> &[FileReport];
        report.diagnostics().next() => Option<&'t Diagnostic>;
        Report::has_errors => fn(&Report) -> bool;
        Report::render => fn(&Report, Color) -> String;
        FileReport::name => fn(&FileReport) -> String;
        |file| (file.path, file.text, file.diagnostics) => fn(FileReport) -> (Option<PathBuf>, String, Vec<Diagnostic>);
        decode => fn(Vec<u8>) -> Result<String, DecodeError>;
        |error| [error.cause, error.before] => fn(DecodeError) -> [String; 2];
        generate::module => fn(&Grammar) -> Result<String, Report>;
        generate::build => fn(&'a str);
        |same| same => fn((Color, Memo, Severity)) -> (felys_peg::Color, felys_peg::Memo, felys_peg::Severity);
        |same| same => fn((Diagnostic, Tree<'a>)) -> (felys_peg::Diagnostic, felys_peg::Tree<'a>);
        |same| same => fn((Element<'a>, Event<'a>)) -> (felys_peg::Element<'a>, felys_peg::Event<'a>);
        |same| same => fn((Node<'a>, Token<'a>)) -> (felys_peg::Node<'a>, felys_peg::Token<'a>);
        |same| same => fn(Tokens<'a>) -> felys_peg::Tokens<'a>;
    }
}

#[test]
fn bundled_grammars_keep_their_names_and_extensions() {
    let released = ["fy", "json", "lua", "peg", "python", "python"];
    for (name, extension) in released.into_iter().zip(["fy", "json", "lua", "peg", "py", "pyi"]) {
        assert_eq!(felys_grammar::Bundled::for_extension(extension).unwrap().name, name);
    }
}

#[test]
fn no_limit_has_shrunk() {
    use felys_lexer::automata::{MAX_DEPTH, MAX_EXPLAINED, MAX_LENGTH, MAX_SIZE, MAX_STATES, MAX_WORK};

    let automata = [MAX_DEPTH, MAX_EXPLAINED, MAX_LENGTH, MAX_SIZE, MAX_STATES, MAX_WORK];
    let limits = automata.into_iter().chain([felys_peg::MAX_INPUT, felys_peg::MAX_DEPTH, felys_peg::MAX_ERRORS]);
    for (limit, released) in limits.zip([250, 5_000, 50_000, 100_000, 20_000, 10_000_000, 1 << 30, 250_000, 100]) {
        assert!(limit >= released, "{limit} was {released}");
    }
}
