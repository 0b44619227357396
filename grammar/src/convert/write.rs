//! Writes declarations in felys's notation, laid out as a person would.

use std::collections::HashSet;

use felys_notation::syntax::ast::Literal;

use super::class::escaped;
use super::expr::{EMPTY, Expr, NEVER};
use super::read::{Alternative, Rule};

/// The width of a line. The rest of the usual 120 is left for lookaheads and comments.
const WIDTH: usize = 100;
const INDENT: &str = "    ";
/// The names that cannot be declared, or that would be taken for something else.
const RESERVED: [&str; 7] = ["peg", "rex", "import", "ANY", "EOF", "ERROR", "main"];

pub(super) struct Declaration {
    pub rule: Rule,
    pub attributes: Vec<String>,
    /// With its angle brackets, if there is one.
    pub parameter: String,
    /// Whether it is a literal that must not win against earlier lexemes, and so is written as a pattern.
    pub yields: bool,
    /// Whether it would make tokens here that it did not make before.
    pub is_commented_out: bool,
}

impl Declaration {
    pub fn of(rule: &Rule, alternatives: Vec<Alternative>) -> Self {
        let mut rule = rule.clone();
        let old = std::mem::replace(&mut rule.alternatives, alternatives);
        // The comments of an alternative that is gone go above the rule.
        let lines = |all: &[Alternative]| {
            Vec::from_iter(all.iter().flat_map(|one| one.comments.above.iter().chain(&one.comments.beside)).cloned())
        };
        let kept = HashSet::<String>::from_iter(lines(&rule.alternatives));
        lines(&old).into_iter().filter(|line| !kept.contains(line)).for_each(|line| rule.remark(line));
        Self { rule, attributes: Vec::new(), parameter: String::new(), yields: false, is_commented_out: false }
    }
}

impl Rule {
    /// Adds a line of comment above it, and above its `///` lines.
    pub fn remark(&mut self, line: String) {
        let above = &mut self.comments.above;
        above.insert(above.len() - above.iter().rev().take_while(|line| line.starts_with("/// ")).count(), line);
    }
}

/// The names that the `.g4` files declare.
pub(super) struct Names(pub HashSet<String>);

impl Names {
    /// A name as felys can have it. Most stay as they are.
    pub fn of(&self, name: &str) -> String {
        let mut new = ascii(name);
        while RESERVED.contains(&&*new) || new != name && self.0.contains(&new) {
            new.push('_');
        }
        new
    }
}

fn ascii(name: &str) -> String {
    name.chars().map(|one| if one.is_ascii() { one.to_string() } else { format!("u{:04X}", one as u32) }).collect()
}

pub(super) fn write(declaration: &Declaration, names: &Names) -> String {
    let Declaration { rule, attributes, parameter, yields, is_commented_out } = declaration;
    let writer = Writer { names, is_lexeme: rule.is_lexeme, yields: *yields };
    let head = format!("{} {}{parameter}:", if rule.is_lexeme { "rex" } else { "peg" }, names.of(&rule.name));
    let attributes = if attributes.is_empty() { String::new() } else { format!("@({})", attributes.join(", ")) };
    let mut comments = rule.comments.clone();
    let mut alternatives = rule.alternatives.clone();
    match &mut alternatives[..] {
        [] => alternatives.push(Alternative::of(NEVER)),
        [only] if only.comments.beside.is_none() || comments.beside.is_none() => {
            let mut own = rule.clone();
            only.comments.above.drain(..).for_each(|line| own.remark(line));
            (comments.above, comments.beside) = (own.comments.above, comments.beside.or(only.comments.beside.take()));
        }
        _ => {}
    }

    let is_bare =
        |one: &Alternative| one.comments.above.is_empty() && one.comments.beside.is_none() && one.label.is_none();
    let flat = Vec::from_iter(alternatives.iter().map(|one| writer.alternative(one, None)))
        .join(&format!(" {} ", writer.bar()));
    let is_simple = alternatives.len() == 1 || alternatives.iter().all(|one| one.expr.items().len() == 1);
    let mut text = if alternatives.iter().all(is_bare) && is_simple && head.len() + flat.len() + 3 <= WIDTH {
        let fits = rule.is_lexeme && attributes.len() + head.len() + flat.len() + 4 <= WIDTH;
        format!("{attributes}{}{head} {flat} ;", if fits { " " } else { "\n" })
    } else {
        let mark = if alternatives.len() > 1 { format!("{INDENT}{} ", writer.bar()) } else { INDENT.to_owned() };
        let lines = alternatives.iter().map(|one| {
            let above = String::from_iter(one.comments.above.iter().map(|line| format!("{INDENT}{line}\n")));
            let beside = one.comments.beside.as_ref().map(|comment| format!("  {comment}")).unwrap_or_default();
            format!("{above}{mark}{}{beside}\n", writer.alternative(one, Some(2)))
        });
        format!("{attributes}\n{head}\n{}{INDENT};", String::from_iter(lines))
    }
    .trim_start()
    .to_owned();
    if *is_commented_out {
        text = Vec::from_iter(text.lines().map(|line| format!("// {line}"))).join("\n");
        comments.above.iter_mut().filter(|line| line.starts_with("/// ")).for_each(|line| _ = line.remove(0));
    }
    text.extend(comments.beside.map(|comment| format!("  {comment}")));
    String::from_iter(comments.above.into_iter().chain([text]).map(|line| line + "\n"))
}

struct Writer<'a> {
    names: &'a Names,
    is_lexeme: bool,
    yields: bool,
}

impl Writer<'_> {
    fn bar(&self) -> char {
        if self.is_lexeme { '|' } else { '/' }
    }

    /// With a `depth`, what is too long is broken into lines, and those are indented by that many levels.
    fn alternative(&self, alternative: &Alternative, depth: Option<usize>) -> String {
        let label = alternative.label.as_ref().map(|label| format!("  #{}", ascii(label))).unwrap_or_default();
        let right = if alternative.is_right { "@(right) " } else { "" };
        format!("{right}{}{label}", self.sequence(&alternative.expr, depth))
    }

    fn sequence(&self, expr: &Expr, depth: Option<usize>) -> String {
        if *expr == EMPTY {
            return if self.is_lexeme { "''" } else { "()" }.to_owned();
        }
        filled(expr.items().iter().map(|item| self.item(item, depth)), depth)
    }

    fn item(&self, expr: &Expr, depth: Option<usize>) -> String {
        match expr {
            Expr::Literal { text, any_case } if self.yields => {
                let pattern = String::from_iter(text.chars().map(|one| escaped(one, r"\.+*?()|[]{}^$#&-~/")));
                format!("/{}{pattern}/", if *any_case { "(?i)" } else { "" })
            }
            Expr::Literal { text, any_case } => Literal { text: text.clone(), any_case: *any_case }.to_string(),
            Expr::Class(class) => class.to_string(),
            Expr::Name(name, _) => self.names.of(name),
            Expr::Call(name, argument) => format!("{}<{}>", self.names.of(name), self.item(argument, None)),
            Expr::Any => if self.is_lexeme { "ANY" } else { "." }.to_owned(),
            Expr::End => "EOF".to_owned(),
            _ if *expr == NEVER => if self.is_lexeme { r"[^\s\S]" } else { "!()" }.to_owned(),
            Expr::Repeat { item, suffix, .. } => format!("{}{suffix}", self.atom(item, depth)),
            Expr::Field(name, item) => format!("{}={}", ascii(name), self.item(item, depth)),
            Expr::Not(item) | Expr::Complement(item) => format!("!{}", self.atom(item, depth)),
            Expr::Shortest(item) => format!("@(shortest) {}", self.group(item, depth)),
            Expr::Sequence(_) | Expr::Choice(_) => self.group(expr, depth),
        }
    }

    fn atom(&self, expr: &Expr, depth: Option<usize>) -> String {
        if expr.children().is_empty() && *expr != NEVER { self.item(expr, depth) } else { self.group(expr, depth) }
    }

    fn group(&self, expr: &Expr, depth: Option<usize>) -> String {
        let alternatives = if matches!(expr, Expr::Choice(all) if !all.is_empty()) {
            expr.children()
        } else {
            std::slice::from_ref(expr)
        };
        let flat =
            Vec::from_iter(alternatives.iter().map(|one| self.sequence(one, None))).join(&format!(" {} ", self.bar()));
        let Some(depth) = depth.filter(|depth| depth * INDENT.len() + flat.len() + 4 > WIDTH) else {
            return format!("({flat})");
        };
        let indent = INDENT.repeat(depth);
        let mark = if alternatives.len() > 1 { format!("{} ", self.bar()) } else { String::new() };
        let parts = alternatives.iter().map(|one| format!("{mark}{}", self.sequence(one, Some(depth + 1))));
        let inside = match alternatives.iter().all(|one| one.children().is_empty()) {
            true => filled(parts, Some(depth)),
            false => Vec::from_iter(parts).join(&format!("\n{indent}")),
        };
        format!("(\n{indent}{inside}\n{})", INDENT.repeat(depth - 1))
    }
}

/// Parts with blanks between them, and with as few line breaks as will do.
fn filled(parts: impl Iterator<Item = String>, depth: Option<usize>) -> String {
    let indent = INDENT.repeat(depth.unwrap_or(0));
    let (mut text, mut column) = (String::new(), indent.len());
    for part in parts {
        if depth.is_some() && !text.is_empty() && column + 1 + part.lines().next().map_or(0, str::len) > WIDTH {
            text += &format!("\n{indent}");
            column = indent.len();
        } else if !text.is_empty() {
            text.push(' ');
            column += 1;
        }
        column = part.rsplit_once('\n').map_or(column + part.len(), |(_, last)| last.len());
        text += &part;
    }
    text
}
