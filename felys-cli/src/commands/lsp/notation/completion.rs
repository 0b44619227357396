//! What can be written at a place in a grammar.

use std::collections::BTreeMap;

use felys_grammar::internal::{AttributeKind, Target, WARNING_CODES};
use felys_notation::resolve::PREDECLARED;
use felys_server::internal::Markup;
use lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionTextEdit, Documentation, TextEdit};

use super::hover::show;
use super::sketch::{self, BUILT_IN, KEYWORDS};
use super::symbols::{Scope, locals};
use super::{Cursor, occurrences};

/// What the tokens before the cursor leave open.
#[derive(Default)]
struct Context<'a> {
    /// The keyword of the item.
    item: Option<&'a str>,
    in_body: bool,
    /// For `@(` and each `(` inside it, the token before.
    attributes: Vec<&'a str>,
    previous: &'a str,
    /// The word before that, if `previous` is a dot.
    qualifier: Option<&'a str>,
}

impl<'a> Context<'a> {
    /// `None` in a comment, a literal, a pattern or Rust.
    fn at(text: &'a str, offset: usize) -> Option<Self> {
        let mut context = Self::default();
        for token in sketch::tokens(text).iter().take_while(|token| token.span().start < offset) {
            let is_open = token.span().end > offset || token.text().starts_with("//") && token.span().end == offset;
            match (token.kind(), token.text()) {
                ("COMMENT" | "LITERAL" | "PATTERN", _) if is_open => return None,
                _ if token.is_trivia() => continue,
                (kind, _) if kind.starts_with("RUST") => {
                    context.previous = if kind == "RUST_CLOSE" { "}" } else { "{" };
                    continue;
                }
                (_, ";") => context = Self::default(),
                (_, ":") => context.in_body = true,
                (_, "@") if context.previous != "/" && context.previous != ":" => context = Self::default(),
                (_, "(") if context.previous == "@" || !context.attributes.is_empty() => {
                    context.attributes.push(context.previous)
                }
                (_, ")") => _ = context.attributes.pop(),
                (_, keyword) if KEYWORDS.contains(&keyword) => {
                    context = Self { item: Some(keyword), ..Self::default() }
                }
                _ => {}
            }
            context.qualifier = (token.text() == ".").then_some(context.previous);
            context.previous = token.text();
        }
        (context.previous != "{").then_some(context)
    }
}

/// Each label's kind and documentation.
type Offers<'a> = BTreeMap<&'a str, (Kind, String)>;

pub fn completions(cursor: &Cursor, markup: Markup) -> Vec<CompletionItem> {
    let before = &cursor.text.as_str()[..cursor.offset];
    let start = before.trim_end_matches(|last: char| last.is_ascii_alphanumeric() || last == '_' || last == '-').len();
    let range = cursor.text.range(&(start..cursor.offset));
    let offers =
        Context::at(cursor.text.as_str(), start).map(|context| offers(cursor, &context, markup)).unwrap_or_default();
    let item = |(label, (kind, documentation)): (&str, (Kind, String))| CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        documentation: (!documentation.is_empty()).then(|| match markup {
            Markup::Plain => Documentation::String(documentation),
            Markup::Markdown => Documentation::MarkupContent(markup.content(documentation)),
        }),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.to_owned()))),
        ..CompletionItem::default()
    };
    offers.into_iter().map(item).collect()
}

fn offers<'a>(cursor: &Cursor<'a>, context: &Context, markup: Markup) -> Offers<'a> {
    let plain = |kind: Kind| move |label: &'a str| (label, (kind, String::new()));
    let (own, imported) =
        (&*cursor.module().prefix, context.qualifier.and_then(|alias| cursor.module().imported(alias)));
    let declared = |scope: Scope| {
        let all = occurrences(&cursor.snapshot.document).into_iter();
        let elsewhere = all.filter(move |found| {
            found.symbol.scope == scope
                && found.symbol.prefix == own
                && !cursor.local(&found.span).is_some_and(|span| cursor.touches(&span))
        });
        elsewhere.map(|found| found.symbol.name)
    };
    match (&context.attributes[..], context.item) {
        ([_], _) => attributes(cursor, context),
        ([_, name], _) => match AttributeKind::named(name) {
            Some(AttributeKind::Mode | AttributeKind::Push | AttributeKind::Switch) => {
                declared(Scope::Mode).chain(["main"]).map(plain(Kind::MODULE)).collect()
            }
            Some(AttributeKind::Allow) => WARNING_CODES.iter().copied().map(plain(Kind::VALUE)).collect(),
            Some(AttributeKind::Brackets) => names(cursor, own, false, markup),
            _ => Offers::new(),
        },
        ([], None) => KEYWORDS.map(plain(Kind::KEYWORD)).into(),
        ([], _) if context.previous == "#" => declared(Scope::Label).map(plain(Kind::ENUM_MEMBER)).collect(),
        ([], Some("import")) if context.previous.starts_with(['"', '\'']) => ["as"].map(plain(Kind::KEYWORD)).into(),
        ([], Some(item)) if let Some(module) = imported => {
            names(cursor, &cursor.snapshot.document.modules[module].prefix, item == "peg", markup)
        }
        ([], Some(item)) if context.in_body => {
            let mut offers = names(cursor, own, item == "peg", markup);
            offers.extend(cursor.module().imports.iter().map(|(alias, _)| &**alias).map(plain(Kind::MODULE)));
            let (built_in, meaning) = BUILT_IN[usize::from(item == "peg")];
            for (name, meaning) in PREDECLARED.into_iter().filter(|_| item == "peg").chain([(built_in, meaning)]) {
                offers.entry(name).or_insert_with(|| (Kind::KEYWORD, meaning.to_owned()));
            }
            let around = cursor.declarations().take_while(|(.., span)| span.start < cursor.offset).last();
            let locals = around.into_iter().flat_map(|(_, declaration, _)| locals(declaration));
            offers.extend(locals.map(|local| &*local.text).map(plain(Kind::VARIABLE)));
            offers
        }
        // A new declaration is likely to be for a name that lacks one.
        ([], Some("peg" | "rex")) if KEYWORDS.contains(&context.previous) => {
            let known = names(cursor, own, true, markup);
            let is_missing = |name: &&str| !known.contains_key(name) && sketch::meaning(name).is_none();
            declared(Scope::Global).filter(is_missing).map(plain(Kind::TEXT)).collect()
        }
        _ => Offers::new(),
    }
}

fn attributes<'a>(cursor: &Cursor, context: &Context) -> Offers<'a> {
    let tokens = sketch::tokens(cursor.text.as_str());
    let next = tokens.iter().skip(tokens.index_at(cursor.offset)).map(|token| token.text());
    let next = next.take_while(|&text| text != "@").find(|text| KEYWORDS.contains(text));
    let targets: &[Target] = match next {
        _ if context.in_body => &[Target::Alternative],
        Some("rex") => &[Target::Lexeme],
        Some("peg") => &[Target::Rule],
        _ => &[Target::Lexeme, Target::Rule],
    };
    let fitting = targets.iter().flat_map(|target| target.attributes());
    fitting.map(|definition| (definition.name, (Kind::PROPERTY, definition.meaning.to_owned()))).collect()
}

/// What the module with this prefix declares.
fn names<'a>(cursor: &Cursor<'a>, prefix: &str, with_rules: bool, markup: Markup) -> Offers<'a> {
    let document = &cursor.snapshot.document;
    let declared =
        occurrences(document).into_iter().filter(|found| found.declares && found.symbol.scope == Scope::Global);
    let offers = declared.filter(|found| found.symbol.prefix == prefix).filter_map(|found| {
        let declaration = &document.declarations[found.declaration];
        let kind = if declaration.as_rule().is_some() { with_rules.then_some(Kind::FUNCTION)? } else { Kind::CONSTANT };
        Some((found.symbol.name, (kind, show(cursor.snapshot, declaration, markup))))
    });
    offers.collect()
}
