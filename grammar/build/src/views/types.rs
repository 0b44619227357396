//! Chooses the views that a grammar needs, and their names.

use std::collections::{BTreeSet, HashMap};

use felys_compile::rules::FieldId;
use felys_diagnostic::Diagnostic;
use felys_notation::lower::Model;
use felys_notation::schema::{Field, Fields, Schema};
use indexmap::{IndexMap, IndexSet};

use crate::names::{self, Ident, Scope};

pub(crate) struct Types<'a> {
    /// By the name of the kind. A kind's number is its index.
    pub(super) structs: IndexMap<&'a str, Struct>,
    pub(super) enums: Vec<Enum>,
    /// By rule, the kinds that it yields.
    yields: Vec<IndexSet<usize>>,
    /// By the name of a rule, its enum.
    rule_enums: HashMap<&'a str, usize>,
    /// The first view of exactly these kinds.
    by_kinds: HashMap<BTreeSet<usize>, Ident>,
}

/// The view of one kind of node.
pub(super) struct Struct {
    pub name: Ident,
    /// Its name in an enum.
    pub variant: Ident,
    pub docs: Vec<String>,
    /// What the fields hold, over all the alternatives that make the kind.
    pub fields: Fields,
    /// The name of each field's accessor.
    pub accessors: HashMap<FieldId, Ident>,
}

/// The view of a rule or a field that has several kinds.
pub(super) struct Enum {
    pub name: Ident,
    pub docs: Vec<String>,
    pub kinds: IndexSet<usize>,
    /// The rules whose nodes it holds.
    rules: Vec<usize>,
}

impl<'a> Types<'a> {
    pub fn new(model: &'a Model, schema: &'a Schema, errors: &mut Vec<Diagnostic>) -> Self {
        let structs = structs(model, schema, errors);
        let kind = |&shape: &usize| structs.get_index_of(&*schema.shapes[shape].kind.as_ref()?.text);
        let yields = schema.reach.iter().map(|shapes| shapes.iter().filter_map(kind).collect()).collect();
        let mut types =
            Self { structs, enums: Vec::new(), yields, rule_enums: HashMap::new(), by_kinds: HashMap::new() };

        // In `peg sum: sum '+' product / product`, the rule is `Sum` and the kind gives way as `SumNode`.
        let mut taken = Scope::default();
        taken.derive("Visitor", "");
        types.add_rule_enums(model, &mut taken, errors);
        for (kind, view) in types.structs.values_mut().enumerate() {
            view.name = taken.derive(&view.variant.0, "Node");
            types.by_kinds.insert(BTreeSet::from([kind]), view.name.clone());
        }
        types.add_field_enums(model, &mut taken);
        types
    }

    /// The uses of a rule with parameters share one enum.
    fn add_rule_enums(&mut self, model: &'a Model, taken: &mut Scope, errors: &mut Vec<Diagnostic>) {
        let mut rules: IndexMap<&str, (Vec<usize>, IndexSet<usize>)> = IndexMap::new();
        for (index, rule) in model.rules.iter().enumerate() {
            let (uses, kinds) = rules.entry(&rule.name).or_default();
            uses.push(index);
            kinds.extend(&self.yields[index]);
        }
        let mut written = Scope::default();
        for (name, (rules, kinds)) in rules.into_iter().filter(|(_, (_, kinds))| kinds.len() > 1) {
            let rule = rules[0];
            let own = written.claim(names::pascal(name), name, &model.rules[rule].span, errors);
            let docs = model.declaration(rule).map(|rule| rule.docs.clone()).filter(|docs| !docs.is_empty());
            let docs = docs.unwrap_or_else(|| vec![format!("A node that the rule `{name}` yields.")]);
            self.rule_enums.insert(name, self.enums.len());
            self.add_enum(Enum { name: taken.derive(&own.0, "Rule"), docs, kinds, rules });
        }
    }

    fn add_field_enums(&mut self, model: &Model, taken: &mut Scope) {
        for index in 0..self.structs.len() {
            for (number, field) in self.structs[index].fields.clone().iter() {
                let (kinds, view) = (self.kinds(field), &self.structs[index]);
                if let Some(accessor) = view.accessors.get(&number)
                    && !kinds.is_empty()
                    && self.of_field(model, field).is_none()
                {
                    let accessor = &accessor.0;
                    let name = taken.derive(&format!("{}{}", view.variant, names::pascal(accessor)), "Field");
                    let docs = vec![format!("A node in `{accessor}` of [`{}`].", view.name)];
                    self.add_enum(Enum { name, docs, kinds, rules: field.callees.to_vec() });
                }
            }
        }
    }

    fn add_enum(&mut self, view: Enum) {
        self.by_kinds.entry(view.kinds.iter().copied().collect()).or_insert_with(|| view.name.clone());
        self.enums.push(view);
    }

    fn kinds(&self, field: &Field) -> IndexSet<usize> {
        field.callees.iter().flat_map(|&rule| &self.yields[rule]).copied().collect()
    }

    /// By enum, the enums that convert into it: those of the rules that it passes through. Two that have the same kinds
    /// convert both ways.
    pub(super) fn conversions(&self, model: &Model, schema: &Schema) -> Vec<BTreeSet<usize>> {
        let mut sources = vec![BTreeSet::new(); self.enums.len()];
        for (outer, view) in self.enums.iter().enumerate() {
            let passed =
                view.rules.iter().flat_map(|&rule| &schema.reach[rule]).map(|&shape| schema.shapes[shape].rule);
            let passed = BTreeSet::from_iter(passed.filter_map(|rule| self.rule_enums.get(&*model.rules[rule].name)));
            for &inner in passed.into_iter().filter(|&&inner| inner != outer) {
                let Enum { kinds, rules, .. } = &self.enums[inner];
                // The enum of a rule with parameters also has the kinds of its other uses.
                if rules.len() == 1 || kinds.is_subset(&view.kinds) {
                    sources[outer].insert(inner);
                    sources[inner].extend((kinds.len() == view.kinds.len()).then_some(outer));
                }
            }
        }
        sources
    }

    /// The view of the nodes that a rule yields.
    pub fn of_rule(&self, model: &Model, rule: usize) -> Option<&Ident> {
        match self.rule_enums.get(&*model.rules[rule].name) {
            Some(&index) => Some(&self.enums[index].name),
            None => Some(&self.structs[*self.yields[rule].first()?].name),
        }
    }

    /// The view of the nodes in a field: that of a rule called in it which covers the rest, or any of just those kinds.
    pub fn of_field(&self, model: &Model, field: &Field) -> Option<&Ident> {
        let kinds = self.kinds(field);
        match field.callees.iter().find(|&&rule| self.yields[rule].len() == kinds.len()) {
            Some(&rule) => self.of_rule(model, rule),
            None => self.by_kinds.get(&kinds.into_iter().collect::<BTreeSet<_>>()),
        }
    }

    /// The view of the nodes that a field holds in one alternative, or else in all alternatives of its kind.
    pub fn of_binding(&self, model: &Model, kind: &str, number: FieldId, field: &Field) -> Option<&Ident> {
        let shared = || self.structs.get(kind)?.fields.iter().find(|&(other, _)| other == number);
        field.callees.first()?;
        self.of_field(model, field).or_else(|| self.of_field(model, shared()?.1))
    }
}

fn structs<'a>(model: &'a Model, schema: &'a Schema, errors: &mut Vec<Diagnostic>) -> IndexMap<&'a str, Struct> {
    let (mut structs, mut written, mut spans) = (IndexMap::<&str, Struct>::new(), Scope::default(), Vec::new());
    for shape in &schema.shapes {
        let Some((kind, span)) = shape.kind.as_ref().map(|kind| (&*kind.text, &kind.span)) else { continue };
        let rule = model.declaration(shape.rule).filter(|rule| rule.name.text == kind).map(|rule| &rule.docs);
        let docs = shape.written(model).map(|written| &written.docs).filter(|docs| !docs.is_empty()).or(rule);
        let view = structs.entry(kind).or_insert_with(|| {
            let variant = written.claim(names::pascal(kind), kind, span, errors);
            let fields = shape.fields.clone();
            spans.push(span);
            Struct { name: variant.clone(), variant, docs: Vec::new(), fields, accessors: HashMap::new() }
        });
        view.fields = std::mem::take(&mut view.fields).or(shape.fields.clone());
        if view.docs.is_empty() {
            view.docs = docs.cloned().unwrap_or_default();
        }
    }
    for (view, span) in structs.values_mut().zip(spans) {
        let mut scope = Scope::default();
        for (number, _) in view.fields.iter().filter(|&(number, _)| number != FieldId::NONE) {
            let name = &model.fields[number];
            view.accessors.insert(number, scope.claim(names::plain(name), name, span, errors));
        }
        if view.fields.iter().any(|(number, _)| number == FieldId::NONE) {
            view.accessors.insert(FieldId::NONE, scope.derive("inner", "_"));
        }
    }
    structs
}
