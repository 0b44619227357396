//! Railroad diagrams, in which each name is a link to where it is declared.

use std::ops::Range;

use felys_grammar::internal::Model;
use felys_grammar::internal::ast::{Alternative, Body, Declaration, Form, Lexeme, Term, Word};
use felys_peg::printable;
use railroad::svg::{Element, HDir, encode_minimal};
use railroad::{Choice, Comment, Diagram, Empty, LabeledBox, Node, Optional, Repeat, Sequence, SimpleEnd, SimpleStart};
use unicode_width::UnicodeWidthStr;

type Track = Box<dyn Node>;

/// Known mistakes are no part of the language and are left out, so a rule of nothing else has no diagram.
pub fn diagram(model: &Model, declaration: &Declaration) -> Option<String> {
    let track: Track = match &declaration.body {
        Body::Rule(rule) => {
            let alternative = |Alternative { term, label, .. }: &Alternative| {
                let scope = Scope { model, declaration, parameters: &rule.parameters, fields: fields(term) };
                let label = label.iter().map(|label| comment(&format!("#{}", label.text)));
                sequence([scope.track(term)].into_iter().chain(label))
            };
            let valid: Vec<_> = rule.alternatives.iter().filter(|it| !it.is_mistake()).map(alternative).collect();
            Box::new((!valid.is_empty()).then(|| Choice::new(valid))?)
        }
        Body::Lexeme(Lexeme { pattern, closer }) => {
            // The counted part of an opener is a parameter of its closer.
            let counted: Vec<Word> = fields(pattern).into_iter().cloned().collect();
            let scope = Scope { model, declaration, parameters: &counted, fields: Vec::new() };
            let rest = closer.iter().flat_map(|closer| [comment("any text, up to"), scope.track(closer)]);
            sequence([scope.track(pattern)].into_iter().chain(rest))
        }
    };
    Some(Diagram::new(sequence([Box::new(SimpleStart) as Track, track, Box::new(SimpleEnd)])).to_string())
}

fn fields(term: &Term) -> Vec<&Word> {
    let mut names = Vec::new();
    term.each(&mut |term| names.extend(if let Form::Field(name, _) = &term.form { Some(name) } else { None }));
    names
}

fn sequence(tracks: impl IntoIterator<Item = Track>) -> Track {
    Box::new(Sequence::new(tracks.into_iter().collect()))
}

fn comment(text: &str) -> Track {
    Box::new(Comment::new(text.to_owned()))
}

/// What the names of one alternative can stand for.
struct Scope<'a> {
    model: &'a Model,
    declaration: &'a Declaration,
    parameters: &'a [Word],
    fields: Vec<&'a Word>,
}

/// Where a name is declared: the name itself, and the declaration that holds it.
type Target<'a> = (&'a Word, &'a Declaration);

impl<'a> Scope<'a> {
    fn track(&self, term: &Term) -> Track {
        let tracks = || term.children().iter().map(|child| self.track(child));
        let boxed = |inner, label: &str| -> Track { Box::new(LabeledBox::new(self.track(inner), comment(label))) };
        let at_least = |min, track: Track| -> Track { if min == 0 { Box::new(Optional::new(track)) } else { track } };
        match &term.form {
            Form::Sequence(items) if items.is_empty() => Box::new(Empty),
            Form::Sequence(_) => sequence(tracks()),
            Form::Choice(_) => Box::new(Choice::new(tracks().collect())),
            Form::Field(name, inner) if self.declaration.as_lexeme().is_some() => boxed(inner, &name.text),
            Form::Group(inner) | Form::Field(_, inner) => self.track(inner),
            Form::Repeat(inner, 0, Some(1)) => at_least(0, self.track(inner)),
            Form::Repeat(inner, min @ ..=1, None) => at_least(*min, Box::new(Repeat::new(self.track(inner), Empty))),
            Form::Repeat(inner, min, max) => {
                let times = match max {
                    None => format!("{min} times or more"),
                    Some(max) if max == min => format!("{min} times"),
                    Some(max) => format!("{min} to {max} times"),
                };
                at_least(*min, Box::new(Repeat::new(self.track(inner), comment(&times))))
            }
            Form::Separated(pair, min, may_trail) => {
                let list: Track = Box::new(Repeat::new(self.track(&pair[0]), self.track(&pair[1])));
                let trailing = may_trail.then(|| at_least(0, self.track(&pair[1])));
                at_least(*min, sequence([list].into_iter().chain(trailing)))
            }
            Form::Aligned => comment("a new line, in the same column"),
            Form::Ahead(inner) => boxed(inner, "followed by"),
            Form::Not(inner) => boxed(inner, "not followed by"),
            Form::Touching(inner) => boxed(inner, "touching"),
            Form::Required(inner, _) => boxed(inner, "required"),
            Form::Shortest(inner) => boxed(inner, "shortest"),
            Form::Name(..) | Form::Literal(_) | Form::Pattern(_) | Form::Dot | Form::LineEnd => {
                Box::new(self.station(term))
            }
        }
    }

    fn station(&self, term: &Term) -> Station {
        let class = match &term.form {
            Form::Name(name, _) if self.parameter(name).is_some() => "parameter",
            Form::Name(name, _) if self.global(name).is_some_and(|(_, it)| it.as_rule().is_some()) => "nonterminal",
            _ => "terminal",
        };
        let mut links = Vec::new();
        self.links(term, &mut links);
        let (mut station, mut done) = (Station { class, columns: 0, markup: String::new() }, term.span.start);
        for (span, (name, owner)) in links {
            station.write(self.model.document.text(&(done..span.start)));
            // The page finds the target by its UTF-16 offset in its declaration, whichever file that is in.
            let [start, end] = [name.span.start, name.span.end]
                .map(|offset| self.model.document.text(&(owner.span.start..offset)).encode_utf16().count());
            let owner = encode_minimal(&owner.name.text);
            station.markup += &format!(r#"<tspan data-name="{owner}" data-start="{start}" data-end="{end}">"#);
            station.write(self.model.document.text(&span));
            station.markup += "</tspan>";
            done = span.end;
        }
        station.write(self.model.document.text(&(done..term.span.end)));
        station
    }

    /// Adds the names in a term, from left to right.
    fn links(&self, term: &Term, links: &mut Vec<(Range<usize>, Target<'a>)>) {
        if let Form::Name(name, arguments) = &term.form {
            let target = self.parameter(name).or_else(|| self.global(name));
            links.extend(target.map(|target| (name.span.clone(), target)));
            // In `NAME<open>`, the argument of a lexeme is a field, unless a parameter has its name.
            if let Some(argument) = arguments.first().and_then(Term::as_name)
                && target.is_some_and(|(_, owner)| owner.as_lexeme().is_some())
                && self.parameter(argument).is_none()
            {
                let field = self.fields.iter().find(|field| field.text == argument.text);
                return links.extend(field.map(|&field| (argument.span.clone(), (field, self.declaration))));
            }
        }
        term.children().iter().for_each(|child| self.links(child, links));
    }

    fn parameter(&self, name: &Word) -> Option<Target<'a>> {
        Some((self.parameters.iter().find(|parameter| parameter.text == name.text)?, self.declaration))
    }

    fn global(&self, name: &Word) -> Option<Target<'a>> {
        let owner = &self.model.document.declarations[*self.model.names.get(&name.text)?];
        // A lexeme also declares the names in its `indent(…)`.
        let mut declared = [&owner.name].into_iter().chain(owner.attributes.iter().flat_map(|it| it.names()));
        Some((declared.find(|declared| declared.text == name.text)?, owner))
    }
}

/// A box on the track. Those of the `railroad` crate hold plain text, and `list<item>` needs two links.
struct Station {
    class: &'static str,
    columns: usize,
    markup: String,
}

impl Station {
    fn write(&mut self, text: &str) {
        let on_one_line = if text.contains('\n') {
            text.split('\n').map(str::trim).collect::<Vec<_>>().join(" ")
        } else {
            text.to_owned()
        };
        // XML cannot hold these two at all.
        let shown = printable(&on_one_line).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        self.columns += shown.width();
        self.markup += &encode_minimal(&shown);
    }
}

impl Node for Station {
    fn entry_height(&self) -> i64 {
        11
    }

    fn height(&self) -> i64 {
        2 * self.entry_height()
    }

    fn width(&self) -> i64 {
        8 * self.columns as i64 + 20
    }

    fn draw(&self, x: i64, y: i64, _: HDir) -> Element {
        let rect = Element::new("rect").set("x", &x).set("y", &y).set("rx", "10");
        let text = Element::new("text").set("x", &(x + self.width() / 2)).set("y", &(y + self.entry_height() + 5));
        Element::new("g")
            .set("class", self.class)
            .add(rect.set("width", &self.width()).set("height", &self.height()))
            .add(text.raw_text(&self.markup))
    }
}
