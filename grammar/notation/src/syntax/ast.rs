//! A grammar file as it was written.

use std::ops::Range;

use felys_lexer::pattern::Pattern;

use super::AttributeKind;

/// Bytes of a [`Document`](super::Document).
pub type Span = Range<usize>;

/// A name, or a string with its escapes read.
#[derive(Clone, Debug)]
pub struct Word {
    /// The name or the string's value.
    pub text: String,
    /// Where it stands, quotes included.
    pub span: Span,
}

/// Rust between braces: a prelude, a type or an action.
#[derive(Clone, Debug)]
pub struct Code {
    /// What lies between the braces.
    pub text: String,
    /// Where it stands, braces included.
    pub span: Span,
}

/// What a file is made of.
#[derive(Debug)]
pub enum Item {
    /// `import "path";`, and the name after `as`.
    Import(Word, Option<Word>),
    /// `{ use …; }`
    Prelude(Code),
    /// `rex` or `peg`.
    Declaration(Box<Declaration>),
}

/// A lexeme or a rule.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its `///` comment, a line each.
    pub docs: Vec<String>,
    /// Its attributes.
    pub attributes: Vec<Attribute>,
    /// Its name.
    pub name: Word,
    /// Its body.
    pub body: Body,
    /// Whether the body could not be read. It is then a stand-in, so that uses of the name raise no more errors.
    pub broken: bool,
    /// From its attributes to its `;`.
    pub span: Span,
}

/// What a declaration declares.
#[derive(Clone, Debug)]
pub enum Body {
    /// `rex`.
    Lexeme(Lexeme),
    /// `peg`.
    Rule(Rule),
}

/// The body of a lexeme.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// Its pattern, or the opener of a counted delimiter.
    pub pattern: Term,
    /// What follows `->`.
    pub closer: Option<Term>,
}

/// The body of a rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its parameters.
    pub parameters: Vec<Word>,
    /// The default arguments of the last parameters.
    pub defaults: Vec<Term>,
    /// The Rust type after `->`.
    pub output: Option<Code>,
    /// Its alternatives.
    pub alternatives: Vec<Alternative>,
}

/// A top-level alternative.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// Its `///` comment.
    pub docs: Vec<String>,
    /// Its attributes.
    pub attributes: Vec<Attribute>,
    /// Always a sequence, even of one item.
    pub term: Term,
    /// Its `#label`.
    pub label: Option<Word>,
    /// Its action.
    pub action: Option<Code>,
    /// From its attributes to its label or action.
    pub span: Span,
}

/// One entry of `@(…)`.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// Its name.
    pub name: Word,
    /// The attribute that has this name, if the notation has one.
    pub kind: Option<AttributeKind>,
    /// What lies between the commas in its parentheses: names and literals.
    pub arguments: Vec<Vec<Term>>,
    /// Where it stands.
    pub span: Span,
}

/// A piece of a lexeme or a rule.
#[derive(Clone, Debug)]
pub struct Term {
    /// What it is.
    pub form: Form,
    /// Where it stands.
    pub span: Span,
}

/// A quoted text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// The text, with its escapes read.
    pub text: String,
    /// Whether an `i` follows.
    pub any_case: bool,
}

/// The forms of term. Those that only a lexeme or only a rule can have say so.
#[derive(Clone, Debug)]
pub enum Form {
    /// A name, `ANY` or `EOF`, with what follows in `<…>`.
    Name(Word, Vec<Term>),
    /// `'if'`.
    Literal(Literal),
    /// In a lexeme: a class, an escape or `/…/`.
    Pattern(Pattern),
    /// `.`.
    Dot,
    /// `a b`.
    Sequence(Vec<Term>),
    /// `a | b` or `a / b`.
    Choice(Vec<Term>),
    /// `(a)`.
    Group(Box<Term>),
    /// In a lexeme: `@(shortest) (a)`, with its group.
    Shortest(Box<Term>),
    /// `*`, `+`, `?` or a count, as the fewest and the most times.
    Repeat(Box<Term>, u32, Option<u32>),
    /// `name=x`.
    Field(Word, Box<Term>),
    /// In a rule or in a lexeme's closer: `$`.
    LineEnd,
    /// In a rule: an item and its separator, the fewest items (0 for `**` and 1 for `++`), and whether a `?` lets the
    /// list end with the separator.
    Separated(Box<[Term; 2]>, u32, bool),
    /// As a separator: `ALIGNED`, once it is known that the grammar does not declare that name.
    Aligned,
    /// `&x`.
    Ahead(Box<Term>),
    /// `!x`.
    Not(Box<Term>),
    /// In a rule: `^x`.
    Touching(Box<Term>),
    /// In a rule: `[x]`, with its message.
    Required(Box<Term>, Option<String>),
}

impl Term {
    /// The terms directly inside, arguments included.
    pub fn children(&self) -> &[Term] {
        match &self.form {
            Form::Name(_, terms) | Form::Sequence(terms) | Form::Choice(terms) => terms,
            Form::Separated(pair, ..) => &**pair,
            Form::Group(inner) | Form::Repeat(inner, ..) | Form::Field(_, inner) | Form::Ahead(inner) => {
                std::slice::from_ref(inner)
            }
            Form::Not(inner) | Form::Touching(inner) | Form::Required(inner, _) | Form::Shortest(inner) => {
                std::slice::from_ref(inner)
            }
            Form::Literal(_) | Form::Pattern(_) | Form::Dot | Form::LineEnd | Form::Aligned => &[],
        }
    }

    /// The terms directly inside, to change.
    pub fn children_mut(&mut self) -> &mut [Term] {
        match &mut self.form {
            Form::Name(_, terms) | Form::Sequence(terms) | Form::Choice(terms) => terms,
            Form::Separated(pair, ..) => &mut **pair,
            Form::Group(inner) | Form::Repeat(inner, ..) | Form::Field(_, inner) | Form::Shortest(inner) => {
                std::slice::from_mut(inner)
            }
            Form::Ahead(inner) | Form::Not(inner) | Form::Touching(inner) | Form::Required(inner, _) => {
                std::slice::from_mut(inner)
            }
            _ => &mut [],
        }
    }

    /// Calls `visit` on this term and on all inside it, outermost first.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().iter().for_each(|child| child.each(visit));
    }

    /// Whether it, or a term inside it, gives this field.
    pub fn has_field(&self, name: &str) -> bool {
        matches!(&self.form, Form::Field(own, _) if own.text == name)
            || self.children().iter().any(|child| child.has_field(name))
    }

    /// The items of a sequence, or else the term itself.
    pub fn items(&self) -> &[Term] {
        if let Form::Sequence(items) = &self.form { items } else { std::slice::from_ref(self) }
    }

    /// The name, if the term is one with no arguments.
    pub fn as_name(&self) -> Option<&Word> {
        match &self.form {
            Form::Name(name, arguments) if arguments.is_empty() => Some(name),
            _ => None,
        }
    }

    /// The literal, if the term is one, in parentheses or not.
    pub fn as_literal(&self) -> Option<&Literal> {
        match &self.form {
            Form::Literal(literal) => Some(literal),
            Form::Group(inner) => inner.as_literal(),
            _ => None,
        }
    }
}

impl Rule {
    /// Whether its name alone is a whole call, since each parameter has a default.
    pub fn needs_no_arguments(&self) -> bool {
        self.defaults.len() == self.parameters.len()
    }

    /// The default argument of the parameter with this index.
    pub fn default(&self, index: usize) -> Option<&Term> {
        self.defaults.get((index + self.defaults.len()).checked_sub(self.parameters.len())?)
    }
}

impl Lexeme {
    /// Its top-level alternatives, each as its items and the lookahead that ends it.
    pub fn alternatives(&self) -> impl Iterator<Item = (&[Term], Option<&Term>)> {
        let is_choice = matches!(self.pattern.form, Form::Choice(_));
        let all = if is_choice { self.pattern.children() } else { std::slice::from_ref(&self.pattern) };
        all.iter().map(|alternative| match alternative.items().split_last() {
            Some((last @ Term { form: Form::Ahead(_) | Form::Not(_), .. }, items)) => (items, Some(last)),
            _ => (alternative.items(), None),
        })
    }

    /// Whether an alternative ends in a lookahead.
    pub fn looks_ahead(&self) -> bool {
        self.alternatives().any(|(_, lookahead)| lookahead.is_some())
    }
}

impl Literal {
    /// What it matches.
    pub fn pattern(&self) -> Pattern {
        if self.any_case { Pattern::any_case(&self.text) } else { Pattern::literal(&self.text) }
    }
}

/// The literal in single quotes, which is the name of its kind of token.
impl std::fmt::Display for Literal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let escape = |character: char| match character {
            '\'' | '\\' => format!("\\{character}"),
            _ if character.is_control() => character.escape_debug().to_string(),
            _ => character.to_string(),
        };
        write!(
            formatter,
            "'{}'{}",
            self.text.chars().map(escape).collect::<String>(),
            if self.any_case { "i" } else { "" }
        )
    }
}

impl Declaration {
    /// Its attribute of this kind.
    pub fn attribute(&self, kind: AttributeKind) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.kind == Some(kind))
    }

    /// Whether it has the attribute.
    pub fn has(&self, kind: AttributeKind) -> bool {
        self.attribute(kind).is_some()
    }

    /// The text of its `name(…)` attribute.
    pub fn description(&self) -> Option<&str> {
        Some(&self.attribute(AttributeKind::Name)?.arguments.first()?.first()?.as_literal()?.text)
    }

    /// The mode in its `push(…)` or `switch(…)`.
    pub fn entered_mode(&self) -> Option<&Word> {
        self.attribute(AttributeKind::Push).or(self.attribute(AttributeKind::Switch))?.names().next()
    }

    /// The body, if it is a rule.
    pub fn as_rule(&self) -> Option<&Rule> {
        if let Body::Rule(rule) = &self.body { Some(rule) } else { None }
    }

    /// The body, if it is a lexeme.
    pub fn as_lexeme(&self) -> Option<&Lexeme> {
        if let Body::Lexeme(lexeme) = &self.body { Some(lexeme) } else { None }
    }

    /// The kind of node that one of its alternatives makes: the label, or else the rule's name.
    pub fn node_kind<'a>(&'a self, alternative: &'a Alternative) -> &'a Word {
        alternative.label.as_ref().unwrap_or(&self.name)
    }

    /// The top-level terms of its body, and a rule's default arguments.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.body {
            Body::Lexeme(lexeme) => [&lexeme.pattern].into_iter().chain(&lexeme.closer).collect(),
            Body::Rule(rule) => rule.defaults.iter().chain(rule.alternatives.iter().map(|it| &it.term)).collect(),
        }
    }
}

impl Alternative {
    /// Its attribute of this kind.
    pub fn attribute(&self, kind: AttributeKind) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.kind == Some(kind))
    }

    /// Whether it names a mistake, with `error(…)`.
    pub fn is_mistake(&self) -> bool {
        self.attribute(AttributeKind::Error).is_some()
    }
}

impl Attribute {
    /// Its arguments that are names.
    pub fn names(&self) -> impl Iterator<Item = &Word> {
        self.arguments.iter().flatten().filter_map(Term::as_name)
    }
}

/// A name as its own file declares it, without the `x.` of an import.
pub fn unqualified(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(_, own)| own)
}
