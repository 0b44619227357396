//! Reads a `.g4` file, with the grammar `antlr.peg`, into rules that keep their comments.

use std::collections::VecDeque;
use std::ops::Range;

use felys_peg::{Diagnostic, Element, Node};

use super::class::{Class, codes};
use super::expr::{EMPTY, Expr, NEVER};
use crate::grammar::Grammar;

/// Blocks may nest this deep. With their suffixes and lookaheads, they then stay within the limit of felys's notation.
const MAX_DEPTH: usize = 30;

#[derive(Default)]
pub(super) struct File {
    pub has_rules: bool,
    /// The grammars that it imports, and the one that its `tokenVocab` names.
    pub imports: Vec<(String, Range<usize>)>,
    pub vocabulary: Option<(String, Range<usize>)>,
    pub rules: Vec<Rule>,
    /// The lines of comment after the last rule.
    pub footer: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

/// A parser rule or a lexer rule.
#[derive(Clone, Default)]
pub(super) struct Rule {
    pub name: String,
    /// The index of its file, and where its name stands there.
    pub file: usize,
    pub span: Range<usize>,
    pub is_lexeme: bool,
    pub is_fragment: bool,
    /// `None` for the default mode.
    pub mode: Option<String>,
    /// Each with its argument, which may be empty.
    pub commands: Vec<(String, String)>,
    pub alternatives: Vec<Alternative>,
    pub comments: Comments,
}

#[derive(Clone)]
pub(super) struct Alternative {
    pub expr: Expr,
    pub label: Option<String>,
    pub is_right: bool,
    pub comments: Comments,
}

#[derive(Clone, Default)]
pub(super) struct Comments {
    /// Whole lines, of which some may be blank.
    pub above: Vec<String>,
    /// What ends its last line.
    pub beside: Option<String>,
}

impl Rule {
    pub fn body(&self) -> Expr {
        Expr::choice(self.alternatives.iter().map(|alternative| alternative.expr.clone()))
    }
}

impl Alternative {
    pub fn of(expr: Expr) -> Self {
        Self { expr, label: None, is_right: false, comments: Comments::default() }
    }
}

struct Reader<'a> {
    text: &'a str,
    /// The comments that have no owner yet, and where the last thing that has one ends.
    comments: VecDeque<Range<usize>>,
    end: usize,
    /// The comments that stand for host code in the present rule or alternative.
    dropped: Vec<String>,
    any_case: bool,
    file: File,
}

/// `index` is what its rules will know the file by.
pub(super) fn read(notation: &Grammar, text: &str, index: usize) -> Result<File, Vec<Diagnostic>> {
    let tree = notation.parse(text).into_result()?;
    let comments = tree.tokens().iter().filter(|token| token.kind().ends_with("_COMMENT")).map(|token| token.span());
    let has_rules = text_of(tree.root(), "kind") != Some("lexer");
    let file = File { has_rules, ..File::default() };
    let mut reader = Reader { text, comments: comments.collect(), end: 0, dropped: Vec::new(), any_case: false, file };
    let (mut mode, mut above) = (None, Vec::new());
    for node in nodes(tree.root()) {
        match node.kind() {
            "rule" => {
                let mut rule =
                    Rule { file: index, mode: mode.clone(), ..reader.rule(node).map_err(|error| vec![*error])? };
                rule.comments.above.splice(..0, above.drain(..));
                reader.file.rules.push(rule);
                continue;
            }
            "options" => reader.options(node),
            "import" => reader.file.imports.extend(node.children_named("name").map(|it| (it.text().into(), it.span()))),
            "mode" => mode = text_of(node, "name").filter(|&name| name != "DEFAULT_MODE").map(str::to_owned),
            "named_action" => reader.drop_code(node),
            _ => {}
        }
        above.extend(reader.lines_before(node.span().start).into_iter().chain(reader.dropped.drain(..)));
        reader.end = node.span().end;
    }
    reader.file.footer = [above, reader.lines_before(text.len())].concat();
    Ok(reader.file)
}

fn nodes(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children().filter_map(Element::as_node)
}

fn text_of<'t>(node: Node<'t>, field: &str) -> Option<&'t str> {
    node.child(field).map(Element::text)
}

/// The lines of a text as `//` comments, or with another mark.
fn commented(mark: &str, text: &str) -> Vec<String> {
    let lines = text.split(['\r', '\n']).map(|line| line.trim_end()).filter(|line| !line.is_empty());
    lines.map(|line| format!("{mark} {line}")).collect()
}

/// A comment as lines that each stand alone. In felys `///` documents what follows, so it is kept for `/**`.
fn line_comments(comment: &str, mark: &str) -> Vec<String> {
    match comment.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")) {
        Some(inside) => {
            let lines = inside.lines().map(|line| line.trim().trim_start_matches('*').trim());
            commented(mark, &Vec::from_iter(lines).join("\n"))
        }
        None if comment.starts_with("///") && !comment.starts_with("////") => vec![comment[1..].trim_end().to_owned()],
        None => vec![comment.trim_end().to_owned()],
    }
}

impl Reader<'_> {
    /// The comments before a declaration, as they were laid out.
    fn lines_before(&mut self, offset: usize) -> Vec<String> {
        let (text, mut lines) = (self.text, Vec::new());
        let is_apart = |from: usize, to: usize| {
            text.get(from..to).is_some_and(|gap| gap.matches('\n').count() > 1 || gap.contains("grammar"))
        };
        while let Some(span) = self.comments.pop_front_if(|span| span.start < offset) {
            lines.extend(is_apart(self.end, span.start).then(String::new));
            let (comment, is_last) = (&text[span.clone()], text[span.end..offset].trim().is_empty());
            lines.extend(match comment {
                _ if comment.starts_with("/**") && is_last && offset < text.len() && !is_apart(span.end, offset) => {
                    line_comments(comment, "///")
                }
                _ if comment.starts_with("/*") => comment.lines().map(|line| line.trim_end().to_owned()).collect(),
                _ => line_comments(comment, "//"),
            });
            self.end = span.end;
        }
        lines.extend(is_apart(self.end, offset).then(String::new));
        lines
    }

    /// The comments before an offset, wherever they stand.
    fn take_comments(&mut self, offset: usize) -> Vec<String> {
        let spans = std::iter::from_fn(|| self.comments.pop_front_if(|span| span.start < offset));
        spans.flat_map(|span| line_comments(&self.text[span], "//")).collect()
    }

    /// The comment that follows an offset on its line, with nothing but blanks between.
    fn comment_beside(&mut self, offset: usize) -> Option<String> {
        let text = self.text;
        let is_beside = |span: &mut Range<usize>| {
            text.get(offset..span.end)
                .is_some_and(|line| !line.contains('\n') && text[offset..span.start].trim().is_empty())
        };
        let span = self.comments.pop_front_if(is_beside)?;
        self.end = span.end;
        line_comments(&text[span], "//").pop()
    }

    fn options(&mut self, node: Node<'_>) {
        for option in nodes(node) {
            let value = text_of(option, "value").unwrap_or_default();
            match text_of(option, "name") {
                Some("caseInsensitive") => self.any_case = value == "true",
                Some("tokenVocab") => self.file.vocabulary = Some((value.trim_matches('\'').to_owned(), option.span())),
                Some("superClass" | "contextSuperClass") => self.drop_code(option),
                _ => {}
            }
        }
    }

    fn drop_code(&mut self, node: Node<'_>) {
        let (what, help) = match node.kind() {
            "predicate" => ("predicate", "the result acts as if it always held: a lookahead may say the same"),
            "signature" | "arguments" => ("host code", "a rule's parameters in felys are rules, and not values"),
            _ => ("host code", "compute what it did in a walk over the tree"),
        };
        let warning = Diagnostic::warning("not-converted", format!("this {what} is left out"), node.span());
        self.file.warnings.push(warning.with_label("it stays as a comment").with_help(help));
        self.dropped.extend(commented("//", &format!("Not converted: {}", node.text())));
    }

    fn rule(&mut self, node: Node<'_>) -> Result<Rule, Box<Diagnostic>> {
        let name = node.child("name").expect("a rule has a name");
        let (is_lexeme, is_fragment) = (name.kind() == "TOKEN_NAME", node.child("fragment").is_some());
        let mut rule = Rule { name: name.text().into(), span: name.span(), is_lexeme, is_fragment, ..Rule::default() };
        let (any_case, mut above) = (self.any_case, self.lines_before(node.span().start));
        let docs = above.split_off(above.len() - above.iter().rev().take_while(|it| it.starts_with("/// ")).count());
        for part in nodes(node) {
            match part.kind() {
                "options" => self.options(part),
                "alternative" => {
                    let alternative = self.alternative(part, &mut rule.commands)?;
                    rule.alternatives.push(alternative);
                }
                _ => self.drop_code(part),
            }
            above.append(&mut self.dropped);
        }
        // What stands between the last alternative and the `;` is most often an alternative that is commented out.
        above.extend(self.take_comments(node.span().end));
        (self.any_case, self.end) = (any_case, node.span().end);
        rule.comments = Comments { above: [above, docs].concat(), beside: self.comment_beside(self.end) };
        Ok(rule)
    }

    fn alternative(
        &mut self,
        node: Node<'_>,
        commands: &mut Vec<(String, String)>,
    ) -> Result<Alternative, Box<Diagnostic>> {
        let expr = self.sequence(node, 0)?;
        let argument = |command| text_of(command, "argument").unwrap_or_default().to_owned();
        let own = nodes(node).filter(|part| part.kind() == "command");
        let own = Vec::from_iter(own.map(|it| (text_of(it, "name").unwrap_or_default().to_owned(), argument(it))));
        *commands = if own.is_empty() { std::mem::take(commands) } else { own };
        let mut settings = nodes(node).filter(|part| part.kind() == "settings").flat_map(nodes);
        let is_right = settings.any(|it| (text_of(it, "name"), text_of(it, "value")) == (Some("assoc"), Some("right")));
        let above = [self.take_comments(node.span().end), std::mem::take(&mut self.dropped)].concat();
        let comments = Comments { above, beside: self.comment_beside(node.span().end) };
        Ok(Alternative { expr, label: text_of(node, "label").map(str::to_owned), is_right, comments })
    }

    fn sequence(&mut self, alternative: Node<'_>, depth: usize) -> Result<Expr, Box<Diagnostic>> {
        let mut items = Vec::new();
        for node in nodes(alternative) {
            match node.kind() {
                "element" => items.push(self.element(node, depth)?),
                "action" | "predicate" => self.drop_code(node),
                _ => {}
            }
        }
        Ok(Expr::sequence(items))
    }

    fn element(&mut self, node: Node<'_>, depth: usize) -> Result<Expr, Box<Diagnostic>> {
        let mut expr = self.atom(node, depth)?;
        if let Some(suffix) = text_of(node, "suffix").and_then(|suffix| suffix.chars().next()) {
            expr = expr.repeated(suffix, node.child("lazy").is_some());
        }
        let field = text_of(node, "field").filter(|_| expr != EMPTY && expr != NEVER);
        Ok(field.into_iter().fold(expr, |expr, field| Expr::Field(field.to_owned(), Box::new(expr))))
    }

    /// The atom that a node has as a field.
    fn atom(&mut self, parent: Node<'_>, depth: usize) -> Result<Expr, Box<Diagnostic>> {
        let node = parent.child("atom").and_then(Element::as_node).expect("it has an atom");
        if depth > MAX_DEPTH {
            let message = format!("this is nested deeper than the limit of {MAX_DEPTH}");
            return Err(Box::new(Diagnostic::error("grammar-too-deep", message, node.span())));
        }
        let code = |field| codes(text_of(node, field).unwrap_or("''")).first().copied().unwrap_or_default();
        Ok(match node.kind() {
            "literal" => {
                let text = codes(node.text()).into_iter().map(char::from_u32).collect::<Option<String>>();
                let has_case = |text: &str| text.to_lowercase() != text.to_uppercase();
                text.map_or(NEVER, |text| Expr::Literal { any_case: self.any_case && has_case(&text), text })
            }
            "range" => self.class(Class::range(code("low"), code("high"))),
            "set" => {
                let (class, unknown) = Class::read(node.text());
                for property in unknown {
                    let message = format!("felys has no property `{property}`, so it is left out of this set");
                    self.file.warnings.push(Diagnostic::warning("not-converted", message, node.span()));
                    self.dropped.extend(commented("//", &format!("Not converted: {property}")));
                }
                self.class(class)
            }
            "reference" => {
                nodes(node).for_each(|arguments| self.drop_code(arguments));
                match text_of(node, "name").unwrap_or_default() {
                    "EOF" => Expr::End,
                    name => Expr::Name(name.to_owned(), node.span()),
                }
            }
            "wildcard" => Expr::Any,
            "complement" => Expr::Complement(Box::new(self.atom(node, depth + 1)?)),
            _ => {
                let alternatives = nodes(node).filter(|part| part.kind() == "alternative");
                Expr::choice(alternatives.map(|one| self.sequence(one, depth + 1)).collect::<Result<Vec<_>, _>>()?)
            }
        })
    }

    fn class(&self, class: Class) -> Expr {
        match class {
            _ if class.is_empty() => NEVER,
            _ if self.any_case => Expr::Class(class.in_any_case()),
            _ => Expr::Class(class),
        }
    }
}
