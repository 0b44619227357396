//! Turns each instance of a rule into parsing expressions.

use felys_compile::rules::{
    Alternative, Associativity, Comparison, Expr, FieldId, Form, MessageId, Rule, Set, ShapeId, TerminalId,
};
use felys_diagnostic::Diagnostic;
use indexmap::IndexSet;

use super::instances::{Calls, Instance, key};
use super::kinds::{Kinds, TokenKind, soft_literals};
use super::{mistakes, repeats};
use crate::resolve::Names;
use crate::syntax::ast::{self, Term, Word};
use crate::syntax::{AttributeKind, Document};

pub(super) struct Lowered {
    pub rules: Vec<Rule>,
    pub start: usize,
    pub fields: Vec<String>,
    pub messages: Vec<String>,
}

pub(super) fn lower(
    document: &Document,
    names: &Names,
    instances: &[Instance],
    calls: &Calls,
    kinds: &Kinds,
    errors: &mut Vec<Diagnostic>,
) -> Lowered {
    let (fields, messages, repeated) = Default::default();
    // A soft keyword of a mistake is still a token of its kind. Its other terminals were no tokens at all.
    let was_no_token = |kind: &TokenKind| kind.is_mistaken && kind.declaration.is_none();
    let is_any = |kind: &TokenKind| !kind.trivia && !kind.contextual && !was_no_token(kind);
    let any = (0..kinds.all.len()).filter(|&kind| is_any(&kinds.all[kind])).collect();
    let mut lowering =
        Lowering { document, names, instances, calls, kinds, any, errors, fields, messages, repeated, shapes: 0 };
    let mut rules: Vec<Rule> =
        instances.iter().enumerate().map(|(own, instance)| lowering.rule(own, instance)).collect();
    let start = lowering.start().unwrap_or_else(|| {
        let expr = Form::Star(Box::new(lowering.any_token().into())).into();
        let all = Alternative {
            shape: ShapeId::new(lowering.shapes),
            expr,
            makes_node: true,
            level: 0,
            associativity: Associativity::Left,
            is_mistake: false,
        };
        rules.push(Rule { name: "tokens".to_owned(), alternatives: vec![all], ..Rule::default() });
        rules.len() - 1
    });
    let fields: Vec<String> =
        std::iter::repeat_n(String::new(), FieldId::FIRST_NAMED.index()).chain(lowering.fields).collect();
    let repeated: Vec<_> = lowering.repeated.iter().map(|&field| (field, &*fields[field])).collect();
    repeats::resolve(&mut rules, &repeated, &kinds.all, lowering.errors);
    Lowered { rules, start, fields, messages: lowering.messages.into_iter().collect() }
}

struct Lowering<'a> {
    document: &'a Document,
    names: &'a Names,
    instances: &'a [Instance],
    calls: &'a Calls,
    kinds: &'a Kinds,
    /// The terminals that `.` matches.
    any: Set,
    errors: &'a mut Vec<Diagnostic>,
    fields: IndexSet<String>,
    messages: IndexSet<String>,
    /// The fields that some `NAME<field>` repeats.
    repeated: IndexSet<FieldId>,
    shapes: usize,
}

impl Lowering<'_> {
    /// The rule that has `start`, or else the first. The grammar's own file goes before those it imports.
    fn start(&mut self) -> Option<usize> {
        let document = self.document;
        let declaration = |rule: usize| &document.declarations[self.instances[rule].declaration];
        let rank = |&rule: &usize| {
            (!declaration(rule).has(AttributeKind::Start), document.file_at(declaration(rule).span.start) > 0)
        };
        let mut candidates: Vec<usize> =
            (0..self.instances.len()).filter(|&rule| self.instances[rule].is_default).collect();
        candidates.retain(|&rule| document.module_at(declaration(rule).span.start) == 0);
        candidates.sort_by_key(rank);
        let (&start, others) = candidates.split_first()?;
        let name = &declaration(start).name;
        for other in
            others.iter().filter(|other| declaration(start).has(AttributeKind::Start) && rank(other) == rank(&start))
        {
            let error =
                Diagnostic::error("bad-start", "only one rule can have `start`", declaration(*other).name.span.clone());
            self.errors.push(error.with_note(name.span.clone(), "this one has it too"));
        }
        if declaration(start).has(AttributeKind::Inline) && !declaration(start).has(AttributeKind::Start) {
            let error = Diagnostic::error(
                "bad-start",
                format!("`{}` is the start rule, so it cannot be inline", name.text),
                name.span.clone(),
            );
            self.errors.push(error.with_help("the first rule is the start rule, unless another has `@(start)`"));
        }
        Some(start)
    }

    fn rule(&mut self, own: usize, instance: &Instance) -> Rule {
        let declaration = &self.document.declarations[instance.declaration];
        let (inline, precedence) = (declaration.has(AttributeKind::Inline), declaration.has(AttributeKind::Precedence));
        let (mut level, mut associativity) = (0, Associativity::Left);
        let written = declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives);
        let alternatives = written.zip(&instance.terms).map(|(written, term)| {
            let has = |kind| written.attribute(kind).is_some();
            if !has(AttributeKind::Same) {
                level += 1;
                associativity = match () {
                    () if has(AttributeKind::Right) => Associativity::Right,
                    () if has(AttributeKind::None) => Associativity::None,
                    () => Associativity::Left,
                };
            }
            let (mut expr, is_mistake) = (self.expr(term), written.is_mistake());
            if let Some(marker) = self.kinds.marker.filter(|_| is_mistake) {
                expr = mistakes::mark(expr, own, marker);
            }
            let pass = written.attribute(AttributeKind::Pass);
            let passes_through =
                written.label.is_none() && !is_mistake && self.is_lone_call(term, &expr, pass.is_some());
            if let Some(pass) = pass.filter(|_| !passes_through || inline || precedence) {
                let error = Diagnostic::error("bad-attribute", "this alternative cannot pass through", pass.span.clone());
                self.errors.push(error.with_help(
                    "it needs one rule's name among `&…` and `!…`, no label, and a place outside `inline` and `precedence` rules",
                ));
            }
            self.shapes += 1;
            Alternative { shape: ShapeId::new(self.shapes - 1), expr, makes_node: !inline && !passes_through, level, associativity, is_mistake }
        });
        Rule {
            name: declaration.name.text.clone(),
            span: declaration.name.span.clone(),
            description: declaration.description().map(str::to_owned),
            alternatives: alternatives.collect(),
            inline,
            precedence,
            memo: declaration.has(AttributeKind::Memo),
        }
    }

    /// Whether an alternative is only the name of a rule that makes nodes, with or without lookaheads around it.
    fn is_lone_call(&self, term: &Term, expr: &Expr, among_lookaheads: bool) -> bool {
        let is_lookahead = |term: &Term| matches!(term.form, ast::Form::Ahead(_) | ast::Form::Not(_));
        let mut items =
            term.items().iter().zip(expr.items()).filter(|(term, _)| !(among_lookaheads && is_lookahead(term)));
        let (Some((only, lowered)), None) = (items.next(), items.next()) else { return false };
        matches!((&only.form, &lowered.form), (ast::Form::Name(..), Form::Call(callee, _))
            if !self.document.declarations[self.instances[*callee].declaration].has(AttributeKind::Inline))
    }

    /// Groups stay, as sequences of one, since `(expr)` is not an operand of a precedence rule.
    ///
    /// The deepest grammars have hundreds of these calls open, so the larger cases have frames of their own.
    fn expr(&mut self, term: &Term) -> Expr {
        let form = match &term.form {
            ast::Form::Name(name, arguments) => self.name(name, arguments, term),
            ast::Form::Literal(literal) => self.literal(literal, term),
            ast::Form::Dot | ast::Form::Pattern(_) | ast::Form::Shortest(_) => self.any_token(),
            ast::Form::LineEnd => Form::LineBreak(true),
            ast::Form::Sequence(_) | ast::Form::Group(_) => Form::Sequence(self.exprs(term.children())),
            ast::Form::Choice(alternatives) => Form::Choice(self.exprs(alternatives)),
            ast::Form::Repeat(item, min, max) => repeated(self.expr(item), *min as usize, *max, term),
            ast::Form::Separated(pair, min, may_trail) => self.separated(pair, *min == 0, *may_trail, term),
            ast::Form::Aligned => self.misplaced_aligned(term),
            ast::Form::Field(name, inner) => {
                let mut inner = self.expr(inner);
                inner.name(self.field(name));
                return inner;
            }
            ast::Form::Ahead(inner) => Form::Ahead(self.boxed(inner)),
            ast::Form::Not(inner) if matches!(inner.form, ast::Form::LineEnd) => Form::LineBreak(false),
            ast::Form::Not(inner) => Form::Not(self.boxed(inner)),
            ast::Form::Touching(inner) => Form::Sequence(vec![spanned(Form::Touch, term), self.expr(inner)]),
            ast::Form::Required(inner, message) => {
                let message =
                    message.as_ref().map(|message| MessageId::new(self.messages.insert_full(message.clone()).0));
                Form::Required(self.boxed(inner), message)
            }
        };
        spanned(form, term)
    }

    fn boxed(&mut self, term: &Term) -> Box<Expr> {
        Box::new(self.expr(term))
    }

    /// A plain loop, since `collect` would put a dozen frames between two levels in a debug build.
    fn exprs(&mut self, terms: &[Term]) -> Vec<Expr> {
        let mut exprs = Vec::with_capacity(terms.len());
        for term in terms {
            exprs.push(self.expr(term));
        }
        exprs
    }

    fn separated(&mut self, [item, written]: &[Term; 2], may_be_empty: bool, may_trail: bool, term: &Term) -> Form {
        let item = self.boxed(item);
        let mut separator = match written.form {
            ast::Form::Aligned if !may_trail => spanned(Form::InColumn, written),
            _ => self.expr(written),
        };
        separator.name(FieldId::SEPARATOR);
        let trailing = may_trail.then(|| spanned(optional(separator.clone(), written), written));
        let mut list = Form::Plus(item, Some(Box::new(separator)));
        if let Some(trailing) = trailing {
            list = Form::Sequence(vec![spanned(list, term), trailing]);
        }
        if may_be_empty { optional(spanned(list, term), term) } else { list }
    }

    fn misplaced_aligned(&mut self, term: &Term) -> Form {
        let error = Diagnostic::error("misplaced-name", "`ALIGNED` can only separate a list", term.span.clone());
        self.error(error.with_help("write `item ++ ALIGNED` or `item ** ALIGNED`"))
    }

    fn literal(&mut self, literal: &ast::Literal, term: &Term) -> Form {
        if literal.text.is_empty() {
            let error = Diagnostic::error("empty-lexeme", "a token cannot be empty", term.span.clone());
            return self.error(error.with_help("write `()` to match nothing"));
        }
        let module = self.document.module_at(term.span.start);
        match self.kinds.pieces.get(&(module, literal.clone())) {
            Some(pieces) => self.touching(pieces, term),
            None => self.token(self.kinds.of_literal(module, literal).to_vec(), term),
        }
    }

    /// A literal that only a mistake has, as the tokens that spell it.
    fn touching(&mut self, pieces: &[(ast::Literal, usize)], term: &Term) -> Form {
        let mut forms = Vec::new();
        for (piece, kind) in pieces {
            forms.extend((!forms.is_empty()).then_some(Form::Touch));
            forms.push(match self.kinds.needs_soft(*kind) {
                true => Form::Token(self.kinds.of_soft(*kind, piece).into_iter().collect(), FieldId::NONE),
                false => self.token(vec![*kind], term),
            });
        }
        Form::Sequence(forms.into_iter().map(|form| spanned(form, term)).collect())
    }

    fn field(&mut self, name: &Word) -> FieldId {
        FieldId::new(FieldId::FIRST_NAMED.index() + self.fields.insert_full(name.text.clone()).0)
    }

    /// `NAME<field>`.
    fn repetition(&mut self, kind: usize, field: &Word, term: &Term) -> Form {
        let field = self.field(field);
        let note = repeats::first_note(self.repeated.insert_full(field).0);
        let forms =
            [Form::Same(Comparison { note, raw: false, kind: TerminalId::new(kind) }), self.token(vec![kind], term)];
        Form::Sequence(forms.map(|form| spanned(form, term)).into())
    }

    fn name(&mut self, name: &Word, arguments: &[Term], term: &Term) -> Form {
        if let Some(rule) = self.calls.get_index_of(&key(name, arguments)) {
            return Form::Call(rule, FieldId::NONE);
        }
        let wrong = |message: String| Diagnostic::error("bad-arguments", message, term.span.clone());
        if let Some(&kind) = self.kinds.by_name.get(&name.text).filter(|_| self.names.contains_key(&name.text)) {
            if let [only] = arguments
                && let Some(field) = only.as_name()
            {
                return self.repetition(kind, field, term);
            }
            let terminals = match soft_literals(arguments) {
                _ if arguments.is_empty() => vec![kind],
                Some(literals) if !self.kinds.all[kind].trivia => {
                    let terminals = literals.into_iter().flat_map(|(literal, _)| self.kinds.of_soft(kind, literal));
                    return Form::Token(terminals.collect(), FieldId::NONE);
                }
                Some(_) => vec![kind],
                None => {
                    let help = format!("a soft keyword is written `{}<'word'>`", name.text);
                    return self.error(
                        wrong(format!("the lexeme `{}` takes only a literal or a field", name.text)).with_help(help),
                    );
                }
            };
            return self.token(terminals, term);
        }
        match self.names.get(&name.text).map(|&index| &self.document.declarations[index]) {
            Some(target)
                if target.as_rule().is_some_and(|rule| rule.parameters.len() != arguments.len()) && !target.broken =>
            {
                let (count, optional) = target.as_rule().map_or((0, 0), |it| (it.parameters.len(), it.defaults.len()));
                let fewest = if optional > 0 { format!("{} to ", count - optional) } else { String::new() };
                let message = format!(
                    "`{}` takes {fewest}{count} argument{}, not {}",
                    name.text,
                    if count == 1 { "" } else { "s" },
                    arguments.len()
                );
                let mut error = wrong(message).with_note(target.name.span.clone(), "declared here");
                error.help = arguments.is_empty().then(|| self.not_handed_on(name, target)).flatten();
                self.error(error)
            }
            None if name.text.is_empty() => {
                self.error(wrong("only a parameter that stands for a name can take arguments".to_owned()))
            }
            None if name.text == "EOF" && arguments.is_empty() => Form::End,
            None if !arguments.is_empty() && matches!(&*name.text, "EOF" | "ANY") => {
                self.error(wrong(format!("`{}` takes no arguments", name.text)))
            }
            // An earlier pass has said what is wrong.
            _ => self.any_token(),
        }
    }

    /// Why a rule that is named inside a rule with parameters did not get its arguments from there.
    fn not_handed_on(&self, name: &Word, target: &ast::Declaration) -> Option<String> {
        let caller = self.document.declaration_at(name.span.start)?;
        let own = &caller.as_rule().filter(|rule| !rule.parameters.is_empty())?.parameters;
        let lacking =
            target.as_rule()?.parameters.iter().find(|wanted| own.iter().all(|had| had.text != wanted.text))?;
        Some(format!(
            "`{}` has no parameter `{}` to hand on: give it one, or a default, or write the arguments in `<…>`",
            caller.name.text, lacking.text
        ))
    }

    /// A token of one of these kinds, soft keywords included.
    fn token(&mut self, kinds: Vec<usize>, term: &Term) -> Form {
        let seen: Vec<usize> = kinds.iter().copied().filter(|&kind| !self.kinds.all[kind].trivia).collect();
        if let (true, Some(trivia)) = (seen.is_empty(), kinds.first().map(|&kind| &self.kinds.all[kind])) {
            let error = Diagnostic::error(
                "rule-uses-trivia",
                format!("`{}` is skipped, so no rule ever sees it", trivia.name),
                term.span.clone(),
            );
            return self.error(
                error
                    .with_note(trivia.span.clone(), "this has `skip`")
                    .with_help("take it out of the rule, or take `skip` off the lexeme"),
            );
        }
        Form::Token(
            seen.into_iter().flat_map(|kind| self.kinds.refinements(kind).chain([kind])).collect(),
            FieldId::NONE,
        )
    }

    fn any_token(&self) -> Form {
        Form::Token(self.any.clone(), FieldId::NONE)
    }

    /// Reports an error, and gives a stand-in that raises no more.
    fn error(&mut self, error: Diagnostic) -> Form {
        self.errors.push(error);
        self.any_token()
    }
}

fn spanned(form: Form, term: &Term) -> Expr {
    Expr { form, span: term.span.clone() }
}

/// A count is written out: `x{1,3}` is `x x? x?`, and `x{2,}` is `x x+`.
fn repeated(item: Expr, min: usize, max: Option<u32>, term: &Term) -> Form {
    let (plain, last) = match max.map(|max| max as usize - min) {
        None if min == 0 => return Form::Star(Box::new(item)),
        None if min == 1 => return Form::Plus(Box::new(item), None),
        Some(1) if min == 0 => return optional(item, term),
        None => (min - 1, vec![spanned(Form::Plus(Box::new(item.clone()), None), term)]),
        Some(more) => (min, vec![spanned(optional(item.clone(), term), term); more]),
    };
    Form::Sequence(std::iter::repeat_n(item, plain).chain(last).collect())
}

fn optional(item: Expr, term: &Term) -> Form {
    Form::Choice(vec![item, spanned(Form::Sequence(Vec::new()), term)])
}
