//! As [`super::api`], for every documented item that release 0.2 added.
//!
//! The traits that need the features `serde` and `miette` are pinned in `grammar/tests/features.rs`.

// Spelling out each type and lifetime is the point.
#![allow(dead_code, clippy::type_complexity, clippy::extra_unused_lifetimes)]

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Deref, Range};
use std::panic::UnwindSafe;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::api::{Plain, implement, typed};

/// The items of an iterator whose type has no name. It must be `Clone` and have the auto traits.
fn items<T>(iterator: impl Iterator<Item = T> + Clone + Plain) -> Vec<T> {
    iterator.collect()
}

fn fixes<'a>(_: &'a ()) {
    use felys_peg::{Diagnostic, Edit, Fix, apply_fixes};

    implement!(Edit, Fix => Plain + Clone + Debug + Eq);
    typed! {
        Edit::new => fn(Range<usize>, &'a str) -> Edit;
        Edit::new => fn(Range<usize>, String) -> Edit;
        |edit| (edit.span, edit.text) => fn(Edit) -> (Range<usize>, String);
        Fix::new => fn(&'a str, [Edit; 2]) -> Fix;
        Fix::new => fn(String, Option<Edit>) -> Fix;
        |fix| (fix.message, fix.edits) => fn(Fix) -> (String, Vec<Edit>);
        Diagnostic::with_fix => fn(Diagnostic, Fix) -> Diagnostic;
        |diagnostic| diagnostic.fix => fn(Diagnostic) -> Option<Fix>;
        apply_fixes => fn(&str, &'a [Diagnostic]) -> String;
        apply_fixes => fn(&str, Option<&'a Diagnostic>) -> String;
    }
}

fn errors_and_json<'a: 't, 't>(_: &'t &'a ()) {
    use felys_peg::{Color, Diagnostic, Errors, Json, Node, Tokens};

    implement!(Errors => Plain + Clone + Eq + Error + 'static);
    implement!(Json<'a> => Plain + Clone + Debug + Display);
    typed! {
        Errors::new => fn(&'a str, [Diagnostic; 2]) -> Errors;
        Errors::new => fn(String, Vec<Diagnostic>) -> Errors;
        Errors::named => fn(Errors, std::path::Display<'a>) -> Errors;
        Errors::name => fn(&Errors) -> Option<&str>;
        Errors::text => fn(&Errors) -> &str;
        Errors::diagnostics => fn(&Errors) -> &[Diagnostic];
        Errors::render => fn(&Errors, Color) -> String;
        |longer| longer => fn(Json<'a>) -> Json<'t>;
        Json::node => fn(Node<'a>) -> Json<'a>;
        Json::tokens => fn(&'a Tokens<'a>) -> Json<'a>;
        Json::diagnostics => fn(&'a [Diagnostic], &str) -> Json<'a>;
    }
}

fn trees<'a: 't, 't>(node: felys_peg::Node<'t>, token: felys_peg::Token<'t>, _: &'t &'a ()) {
    use felys_peg::{
        Diagnostic, Element, Errors, FieldId, Location, Node, NodeId, NodeKind, OwnedTree, Schema, Token, Tree,
    };

    implement!(FieldId, NodeId, NodeKind => Plain + Copy + Debug + Default + Display + Ord + Hash);
    implement!(Node<'t>, Token<'t> => Ord + Hash);
    implement!(Element<'t> => Hash);
    implement!(Tree<'a> => Clone);
    implement!(OwnedTree => Plain + Clone + Debug + Display + 'static);
    const fn indices(field: FieldId, node: NodeId, kind: NodeKind) -> [usize; 3] {
        [field.index(), node.index(), kind.index()]
    }
    typed! {
        Tree::into_owned => fn(Tree<'a>) -> OwnedTree;
        Tree::named => fn(Tree<'a>, std::path::Display<'t>) -> Tree<'a>;
        Tree::name => fn(&'t Tree<'a>) -> Option<&'t str>;
        Tree::checked => fn(Tree<'a>) -> Result<Tree<'a>, Errors>;
        Tree::errors => fn(&Tree<'a>, [Diagnostic; 2]) -> Errors;
        Tree::node => fn(&'t Tree<'a>, NodeId) -> Option<Node<'t>>;
        Tree::token_at => fn(&'t Tree<'a>, usize) -> Option<Token<'t>>;
        Tree::node_at => fn(&'t Tree<'a>, usize) -> Node<'t>;
        Tree::locate => fn(&Tree<'a>, usize) -> Location;
        Tree::schema => fn(&Tree<'a>) -> Schema<'a>;
        OwnedTree::tree => fn(&OwnedTree) -> &Tree<'_>;
        OwnedTree::root => fn(&OwnedTree) -> Node<'_>;
        OwnedTree::text => fn(&OwnedTree) -> &str;
        OwnedTree::name => fn(&OwnedTree) -> Option<&str>;
        OwnedTree::is_ok => fn(&OwnedTree) -> bool;
        OwnedTree::diagnostics => fn(&OwnedTree) -> &[Diagnostic];
        OwnedTree::errors => fn(&OwnedTree, [Diagnostic; 2]) -> Errors;
        Node::id => fn(Node<'t>) -> NodeId;
        Node::kind_id => fn(Node<'t>) -> NodeKind;
        Node::has_error => fn(Node<'t>) -> bool;
        Node::field_id => fn(Node<'t>) -> Option<FieldId>;
        [Node::next_sibling, Node::previous_sibling] => [fn(Node<'t>) -> Option<Element<'t>>; 2];
        Node::child_by_id => fn(Node<'t>, FieldId) -> Option<Element<'t>>;
        items(node.children_by_id(FieldId::default()).rev()) => Vec<Element<'t>>;
        [items(node.ancestors()), items(token.ancestors())] => [Vec<Node<'t>>; 2];
        Node::cast::<Node<'t>> => fn(Node<'t>) -> Result<Node<'t>, Errors>;
        Token::field_id => fn(Token<'t>) -> Option<FieldId>;
        [Token::next_sibling, Token::previous_sibling] => [fn(Token<'t>) -> Option<Element<'t>>; 2];
        Element::field_id => fn(Element<'t>) -> Option<FieldId>;
        Element::parent => fn(Element<'t>) -> Option<Node<'t>>;
        [Element::next_sibling, Element::previous_sibling] => [fn(Element<'t>) -> Option<Element<'t>>; 2];
    }
}

fn schemas<'a: 't, 't>(schema: felys_peg::Schema<'a>, slot: felys_peg::Slot<'a>, _: &'t &'a ()) {
    use felys_peg::{Expected, FieldId, Kind, NodeKind, Schema, Slot, UnknownName};

    implement!(Schema<'a>, Slot<'a>, Expected<'a> => Plain + Copy + Debug);
    implement!(UnknownName => Plain + Clone + Eq + Error + 'static);
    let outlives_the_name = schema.rule_kinds(&String::from("short-lived"));
    typed! {
        |longer| longer => fn((Schema<'a>, Slot<'a>, Expected<'a>)) -> (Schema<'t>, Slot<'t>, Expected<'t>);
        items(schema.rules()) => Vec<&'a str>;
        outlives_the_name.map(items) => Result<Vec<NodeKind>, UnknownName>;
        schema.slots(NodeKind::default()).map(items) => Option<Vec<Slot<'a>>>;
        items(schema.node_kinds()) => Vec<(NodeKind, &'a str)>;
        items(schema.token_kinds()) => Vec<(Kind, &'a str)>;
        items(schema.fields()) => Vec<(FieldId, &'a str)>;
        Schema::node_kind => fn(Schema<'a>, &str) -> Result<NodeKind, UnknownName>;
        Schema::token_kind => fn(Schema<'a>, &str) -> Result<Kind, UnknownName>;
        Schema::field => fn(Schema<'a>, &str) -> Result<FieldId, UnknownName>;
        Slot::field => fn(Slot<'a>) -> Option<FieldId>;
        [Slot::is_required, Slot::is_multiple] => [fn(Slot<'a>) -> bool; 2];
        (items(slot.node_kinds()), items(slot.token_kinds())) => (Vec<NodeKind>, Vec<Kind>);
        UnknownName::name => fn(&UnknownName) -> &str;
        UnknownName::nearest => fn(&UnknownName) -> Option<&str>;
        [Expected::kind, Expected::description] => [fn(Expected<'a>) -> &'a str; 2];
        Expected::kind_id => fn(Expected<'a>) -> Kind;
        Expected::text => fn(Expected<'a>) -> Option<&'a str>;
    }
}

fn queries<'q, 't>(query: &'q felys_peg::query::Query, _: &'t ()) {
    use felys_peg::query::{Capture, Match, MatchError, Matches, Query, Setting};
    use felys_peg::{Element, Errors, Location, Node, Schema};

    implement!(Query, Matches<'q, 't> => Plain + Debug);
    implement!(Match<'q, 't> => Plain + Clone + Debug);
    implement!(Capture<'q, 't> => Plain + Copy + Debug + Eq);
    implement!(Setting => Plain + Clone + Debug + Eq);
    implement!(MatchError => Plain + Clone + Eq + Error + 'static);
    typed! {
        Query::new => fn(Schema<'_>, &str) -> Result<Query, Errors>;
        Query::matches => fn(&'q Query, Node<'t>) -> Matches<'q, 't>;
        query.capture_names().next() => Option<(&'q str, Range<usize>)>;
        query.settings().next() => Option<&'q Setting>;
        (&query.capture_names(), &query.settings()) => (&dyn Plain, &dyn Plain);
        Iterator::next => fn(&mut Matches<'q, 't>) -> Option<Result<Match<'q, 't>, MatchError>>;
        Match::pattern => fn(&Match<'q, 't>) -> usize;
        Match::captures => for<'m> fn(&'m Match<'q, 't>) -> &'m [Capture<'q, 't>];
        Match::capture => fn(&Match<'q, 't>, &str) -> Option<Element<'t>>;
        Match::setting => fn(&Match<'q, 't>, &str) -> Option<&'q str>;
        |capture| (capture.name, capture.element) => fn(Capture<'q, 't>) -> (&'q str, Element<'t>);
        |setting| ([setting.key, setting.value], setting.span) => fn(Setting) -> ([String; 2], Range<usize>);
        MatchError::OtherGrammar => MatchError;
        |error| match error {
            MatchError::TooMany { pattern, span, location, .. } => Some((pattern, span, location)),
            _ => None,
        } => fn(MatchError) -> Option<(usize, Range<usize>, Location)>;
    }
}

fn grammars<'a: 't, 't>(_: &'t &'a ()) {
    use felys_grammar::{Bundled, Expected, Grammar, Json, Parser, Report, Schema, UnknownName, generate};

    typed! {
        Grammar::schema => fn(&Grammar) -> Schema<'_>;
        Parser::try_rule => fn(Parser<'a>, &str) -> Result<Parser<'a>, UnknownName>;
        Parser::expected_at => fn(&Parser<'a>, &str, usize) -> Vec<Expected<'a>>;
        Report::json => fn(&Report) -> Json<'_>;
        Bundled::from_str => fn(&str) -> Result<Bundled, UnknownName>;
        |bundled| bundled.query => fn(Bundled) -> &'static str;
        generate::build_as => fn(&'a str, PathBuf);
        generate::build_as => fn(&'a Path, &'a str);
    }
}

fn traces<'a: 't, 't>(parser: felys_grammar::Parser<'a>, _: &'t &'a ()) {
    use felys_grammar::TraceEvent;
    use felys_peg::TraceAction;

    implement!(TraceAction => Plain + Copy + Debug + Eq + Hash);
    implement!(TraceEvent<'a> => Plain + Clone + Debug + Eq);
    let mut events: Vec<TraceEvent<'a>> = Vec::new();
    typed! {
        parser.trace(&String::from("short-lived"), |event| events.push(event)) => ();
        |longer| longer => fn(TraceEvent<'a>) -> TraceEvent<'t>;
        |it| (it.action, it.rule, it.alternative) => fn(TraceEvent<'a>) -> (TraceAction, &'a str, Option<&'a str>);
        |it| (it.span, it.next) => fn(TraceEvent<'a>) -> (Range<usize>, Option<Range<usize>>);
        |it| [it.depth, it.tokens] => fn(TraceEvent<'a>) -> [usize; 2];
        [TraceAction::Try, TraceAction::Match, TraceAction::Fail, TraceAction::BackOut] => [TraceAction; 4];
        [TraceAction::Grow, TraceAction::Stop] => [TraceAction; 2];
        |matched| [TraceAction::Memo { matched }, TraceAction::Seed { matched }] => fn(bool) -> [TraceAction; 2];
    }
}

fn samplers<'a: 't, 't>(_: &'t &'a ()) {
    use felys_grammar::{Cover, Grammar, Location, Missed, Programs, Sampler, UnknownName};

    implement!(Sampler<'a> => Plain + Copy + Debug);
    implement!(Programs<'a> => Send + Unpin + UnwindSafe + Debug);
    implement!(Cover, Missed => Plain + Clone + Debug);
    typed! {
        |longer| longer => fn((Sampler<'a>, Programs<'a>)) -> (Sampler<'t>, Programs<'t>);
        Grammar::sampler => fn(&Grammar) -> Sampler<'_>;
        [Sampler::DEFAULT_SIZE, Sampler::MAX_SIZE] => [usize; 2];
        Sampler::rule => fn(Sampler<'a>, &str) -> Result<Sampler<'a>, UnknownName>;
        Sampler::seed => fn(Sampler<'a>, u64) -> Sampler<'a>;
        Sampler::size => fn(Sampler<'a>, usize) -> Sampler<'a>;
        Sampler::programs => fn(&Sampler<'a>) -> Programs<'a>;
        Sampler::cover => fn(&Sampler<'a>) -> Cover;
        Iterator::next => fn(&mut Programs<'a>) -> Option<String>;
        |it| (it.programs, it.missed, it.alternatives) => fn(Cover) -> (Vec<String>, Vec<Missed>, usize);
        |it| ([it.rule, it.text], it.path) => fn(Missed) -> ([String; 2], Option<PathBuf>);
        |it| (it.span, it.location) => fn(Missed) -> (Range<usize>, Location);
    }
}

fn cases<'a: 't, 't>(_: &'t &'a ()) {
    use felys_grammar::cases::{Case, CaseFile, Mismatch, Row};
    use felys_grammar::{Diagnostic, Errors, Tree};

    implement!(Case<'a>, CaseFile => Plain + Clone + Debug);
    implement!(Mismatch => Plain + Clone + Error + 'static);
    implement!(Row => Plain + Clone + Debug + Eq + Hash);
    typed! {
        CaseFile::new => fn(&str) -> CaseFile;
        CaseFile::text => fn(&CaseFile) -> &str;
        CaseFile::cases => fn(&CaseFile) -> Result<Vec<Case<'_>>, Errors>;
        CaseFile::updated => fn(&CaseFile, &[Mismatch]) -> String;
        |longer| longer => fn(Case<'a>) -> Case<'t>;
        |case| [case.title, case.input, case.expected] => fn(Case<'a>) -> [&'a str; 3];
        |case| [case.start, case.input_start] => fn(Case<'a>) -> [usize; 2];
        Case::check => fn(&Case<'a>, &Tree<'_>) -> Result<(), Mismatch>;
        Mismatch::found => fn(&Mismatch) -> String;
        Mismatch::bad_expectation => fn(&Mismatch) -> Option<Diagnostic>;
        [Mismatch::expected_rows, Mismatch::found_rows] => [fn(&Mismatch) -> Vec<Row>; 2];
        |row| (row.depth, row.text) => fn(Row) -> (usize, String);
    }
}

fn editors() {
    use felys_grammar::editor::{
        Analysis, Class, Completion, Completions, Fold, Heading, Language, Occurrence, Refusal, TextMate,
    };
    use felys_grammar::{Errors, Grammar, Tree};

    type Span = Range<usize>;
    implement!(Analysis => Plain + Debug + 'static);
    implement!(Language, TextMate => Plain + Clone + Debug + 'static);
    implement!(Class => Plain + Copy + Debug + Ord + Hash);
    implement!(Completion, Completions, Fold, Heading, Occurrence => Plain + Clone + Debug + Eq);
    implement!(Completion => Ord);
    implement!(Completions => Default);
    implement!(Refusal => Plain + Clone + Eq + Error + 'static);
    typed! {
        Language::new => fn(Grammar) -> Language;
        Language::new => fn(Arc<Grammar>) -> Language;
        Language::with_query => fn(&Language, &str) -> Result<Language, Errors>;
        Language::grammar => fn(&Language) -> &Grammar;
        Language::analyse => fn(&Language, &str) -> Analysis;
        Language::textmate => fn(&Language, &str) -> TextMate;
        Analysis::tree => fn(&Analysis) -> &Tree<'_>;
        Analysis::highlights => fn(&Analysis) -> &[(Span, Class)];
        Analysis::folds => fn(&Analysis) -> Vec<Fold>;
        Analysis::outline => fn(&Analysis) -> &[Heading];
        Analysis::selections => fn(&Analysis, usize) -> Vec<Span>;
        Analysis::completions => fn(&Analysis, usize) -> Completions;
        Analysis::occurrences => fn(&Analysis, usize) -> Vec<Occurrence>;
        Analysis::renamable => fn(&Analysis, usize) -> Result<Span, Refusal>;
        Analysis::rename => fn(&Analysis, usize, &str) -> Result<Vec<Span>, Refusal>;
        Class::NAMES => &'static [&'static str];
        [Class::Keyword, Class::Operator, Class::Comment, Class::String, Class::Number, Class::Regexp] => [Class; 6];
        [Class::Variable, Class::Function, Class::Parameter, Class::Property, Class::Type] => [Class; 5];
        [Class::Namespace, Class::EnumMember, Class::Macro] => [Class; 3];
        |it| (it.text, it.class) => fn(Completion) -> (String, Class);
        |it| (it.span, it.items) => fn(Completions) -> (Span, Vec<Completion>);
        |it| (it.span, it.is_comment) => fn(Fold) -> (Span, bool);
        |it| (it.kind, [it.name, it.span], it.depth) => fn(Heading) -> (String, [Span; 2], usize);
        |it| (it.span, it.is_definition) => fn(Occurrence) -> (Span, bool);
        |it| ([it.grammar, it.configuration], it.left_out) => fn(TextMate) -> ([String; 2], Vec<String>);
    }
}

/// What `felys-grammar` passes on from `felys-peg`.
fn reexports<'a>(_: &'a ()) {
    use felys_grammar::{Diagnostic, Tokens};

    macro_rules! same {
        ($($($name:ident)::+ $(<$($lifetime:lifetime),+>)?),+) => {
            typed! {$(
                |same| same => fn(felys_grammar::$($name)::+ $(<$($lifetime),+>)?)
                    -> felys_peg::$($name)::+ $(<$($lifetime),+>)?;
            )+}
        };
    }
    same!(Children<'a>, Walk<'a>, OwnedTree, FieldId, NodeId, NodeKind, Kind, RawToken<'a>, TokenIter<'a, 'a>);
    same!(Edit, Errors, Fix, Json<'a>, Lines<'a>, Location, Note);
    same!(Expected<'a>, Schema<'a>, Slot<'a>, TraceAction, UnknownName);
    same!(query::Query, query::Matches<'a, 'a>, query::Match<'a, 'a>, query::Capture<'a, 'a>);
    same!(query::MatchError, query::Setting);
    typed! {
        [felys_grammar::MAX_DEPTH, felys_grammar::MAX_ERRORS, felys_grammar::MAX_INPUT] => [usize; 3];
        felys_grammar::apply_fixes => fn(&str, &'a [Diagnostic]) -> String;
        felys_grammar::lexical_diagnostics => fn(&Tokens<'_>) -> Vec<Diagnostic>;
    }
}

/// The whole interface of a module of 0.2, since it rests on other hidden items than that of 0.1 does.
fn generated<'a: 't, 't>(text: &'a str, _: &'t ()) {
    use felys_peg::{Diagnostic, Errors, Expected, Kind, Location, Node, Schema, Tokens, Tree};
    use v0_2::typed::{Call, Chain, Expr, Line, LineNode, Lines, List, Name, Twice, Visitor};
    use v0_2::{Child, Many, Token, TokenKind, Visit};

    use super::frozen_0_2::v0_2;

    struct Idle;
    impl Visitor<'_> for Idle {}

    const _: (&str, bool) = (TokenKind::Word.name(), TokenKind::Word.is_trivia());
    implement!(TokenKind => Plain + Copy + Debug + Ord + Hash + From<Kind>);
    implement!(Token<'a> => Plain + Copy + Debug + Eq + Hash);
    implement!(Visit, Child<Line<'t>, Token<'t>>, Line<'t>, Call<'t> => Plain + Copy + Debug + Eq);
    implement!(Many<'t, Line<'t>>, Many<'t, Token<'t>> => Plain + Clone + Debug + DoubleEndedIterator);
    implement!(Many<'t, Child<Line<'t>, Token<'t>>> => DoubleEndedIterator);
    typed! {
        [v0_2::parse, v0_2::parse::expr] => [fn(&str) -> Tree<'_>; 2];
        v0_2::schema => fn() -> Schema<'static>;
        v0_2::expected_at => fn(&str, usize) -> Vec<Expected<'static>>;
        v0_2::lex => fn(&str) -> Tokens<'_>;
        items(v0_2::tokens(text).with_trivia()) => Vec<Token<'a>>;
        v0_2::tokens(text).diagnostics() => Vec<Diagnostic>;
        &v0_2::tokens(text) => &dyn Debug;
        [v0_2::evaluate, v0_2::evaluate::expr] => [fn(&str, &mut usize) -> Result<usize, Vec<Diagnostic>>; 2];
        [v0_2::try_evaluate, v0_2::try_evaluate::expr] => [fn(&str, &mut usize) -> Result<usize, Errors>; 2];
        v0_2::try_evaluate::name => fn(&str, &mut usize) -> Result<(), Errors>;
        |longer| longer => fn((Token<'a>, Many<'a, Line<'a>>)) -> (Token<'t>, Many<'t, Line<'t>>);
        Token::kind => fn(Token<'a>) -> TokenKind;
        Token::text => fn(Token<'a>) -> &'a str;
        Token::span => fn(Token<'a>) -> Range<usize>;
        Token::is_missing => fn(Token<'a>) -> bool;
        Token::untyped => fn(Token<'a>) -> Option<felys_peg::Token<'a>>;
        Token::parent => fn(Token<'a>) -> Option<Node<'a>>;
        Token::location => fn(Token<'a>) -> Location;
        v0_2::typed::root => fn(&'t Tree<'a>) -> Option<Lines<'t>>;
        Line::try_from => fn(Node<'t>) -> Result<Line<'t>, Node<'t>>;
        Call::try_from => fn(Node<'t>) -> Result<Call<'t>, Node<'t>>;
        Node::cast => fn(Node<'t>) -> Result<Call<'t>, Errors>;
        Expr::deref => fn(&'t Expr<'t>) -> &'t Node<'t>;
        Call::deref => fn(&'t Call<'t>) -> &'t Node<'t>;
        Call::callee => fn(Call<'t>) -> Chain<'t>;
        Call::arguments => fn(Call<'t>) -> Many<'t, Name<'t>>;
        LineNode::value => fn(LineNode<'t>) -> Option<Expr<'t>>;
        Twice::open => fn(Twice<'t>) -> Token<'t>;
        List::first => fn(List<'t>) -> Option<Token<'t>>;
        List::items => fn(List<'t>) -> Many<'t, Token<'t>>;
        |chain| match chain {
            Chain::Call(call) => Ok(call),
            Chain::Name(name) => Err(name),
        } => fn(Chain<'t>) -> Result<Call<'t>, Name<'t>>;
        [Idle::visit, Idle::leave] => [fn(&mut Idle, Node<'t>); 2];
        Idle::enter => fn(&mut Idle, Node<'t>) -> Visit;
        Idle::enter_call => fn(&mut Idle, Call<'t>) -> Visit;
        Idle::leave_call => fn(&mut Idle, Call<'t>);
        [Visit::Children, Visit::Skip, Visit::Stop] => [Visit; 3];
        |child| match child { Child::Node(it) | Child::Token(it) => it } => fn(Child<u8, u8>) -> u8;
    }
}

#[test]
fn bundled_grammars_keep_their_names_and_extensions() {
    for (name, extension) in [("javascript", "js"), ("javascript", "mjs"), ("javascript", "cjs"), ("toml", "toml")] {
        assert_eq!(felys_grammar::Bundled::for_extension(extension).unwrap().name, name);
    }
}

#[test]
fn the_sampler_keeps_its_default_and_its_limit() {
    use felys_grammar::Sampler;

    assert_eq!((Sampler::DEFAULT_SIZE, Sampler::MAX_SIZE.min(1_000_000)), (40, 1_000_000));
}
