//! What the captures and settings of a language's query mean, worked out once. `docs/editors.md` lists them.

use felys_diagnostic::nearest;
use felys_peg::query::{Capture, Match, Query, Setting};
use felys_peg::{Diagnostic, Errors, Schema};

use crate::{Class, Span};

/// The captures that start with `local.`. Each may go on with `.KIND`.
const CAPTURES: [(&str, Meaning); 18] = [
    ("local.scope", Meaning::Scope),
    ("local.definition", Meaning::Name(Role::Definition)),
    ("local.definition-value", Meaning::Value),
    ("local.reference", Meaning::Name(Role::Reference)),
    ("local.part", Meaning::Part),
    ("local.outside", Meaning::Outside),
    ("local.inherit", Meaning::Name(Role::Inherit)),
    ("local.fixed", Meaning::Fixed),
    ("local.owner", Meaning::Owner),
    ("local.member", Meaning::Name(Role::Member)),
    ("local.body", Meaning::Body),
    ("local.import", Meaning::Import),
    ("local.import-name", Meaning::ImportName),
    ("local.import-all", Meaning::ImportAll),
    ("local.export", Meaning::Export),
    ("local.export-name", Meaning::ExportName),
    ("local.export-all", Meaning::ExportAll),
    ("local.external", Meaning::External),
];
const SETTINGS: [&str; 9] = [
    "local.hoist",
    "local.scope",
    "local.implicit",
    "local.namespace",
    "local.members",
    "local.scope-inherits",
    "local.import-name",
    "local.dynamic",
    "local.files",
];
/// The priority of a colour that sets none, as in Neovim.
const PRIORITY: i32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// `None` takes the colour away.
    Colour(Option<Class>),
    /// `@definition.KIND`.
    Heading,
    /// `@name`.
    Title,
    Doc,
    Scope,
    Name(Role),
    Value,
    Part,
    Outside,
    Fixed,
    Owner,
    Body,
    Import,
    ImportName,
    ImportAll,
    Export,
    ExportName,
    ExportAll,
    External,
}

/// Of two roles for one name, the later in this list counts. So one pattern can make references of all names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Reference,
    /// It is looked up in its owner, and not in the scopes.
    Member,
    /// It is what a name is called in another file or to other files, and is in no scope.
    Foreign,
    /// A definition where the name is not yet visible, and else a reference.
    Implicit,
    Definition,
    /// It hands its scope's definitions of the name on to a scope further out.
    Inherit,
}

/// A word that the query uses as a kind or a namespace, by its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(u32);

impl Tag {
    pub const NONE: Self = Self(0);
    /// The kind that `@local.fixed.export` fixes.
    pub const EXPORT: Self = Self(1);
}

/// The scope that a definition is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Here,
    Parent,
    File,
    Nearest(Tag),
}

/// One capture of one pattern, with the settings that apply to it.
#[derive(Debug)]
pub struct Rule {
    pub meaning: Meaning,
    /// What follows the capture's own words, as `function` does in `@local.definition.function`.
    pub kind: Tag,
    /// The colour that the kind names.
    pub class: Option<Class>,
    /// Its priority, and the place of its pattern. The greatest counts.
    pub rank: (i32, usize),
    /// With `#is? local` or `#is-not? local`, whether the name must be defined in the file.
    pub if_local: Option<bool>,
    pub namespace: Tag,
    pub home: Option<Home>,
    pub is_hoisted: bool,
    pub has_members: bool,
    pub is_sealed: bool,
    pub is_dynamic: bool,
    /// The name that is imported, where none is written.
    pub import_name: Option<String>,
}

#[derive(Debug)]
pub struct Vocabulary {
    pub query: Query,
    /// The templates of `local.files`.
    pub files: Vec<String>,
    /// Whether it marks any members or imported names.
    pub has_members: bool,
    /// For each pattern, its rules by the index of their captures.
    rules: Vec<Vec<(usize, Rule)>>,
    tags: Vec<String>,
}

impl Vocabulary {
    pub fn new(schema: Schema<'_>, text: &str) -> Result<Self, Errors> {
        let mut query = Query::new(schema, text)?;
        let errors = mistakes(&query);
        if !errors.is_empty() {
            return Err(Errors::new(text, errors));
        }
        query.search_only(|name| meaning(name).is_some());
        let names = Vec::from_iter(query.capture_names().map(|(name, _)| name));
        let (mut tags, mut rules) = (vec![String::new(), "export".to_owned()], Vec::new());
        for (place, pattern) in query.annotations().enumerate() {
            let rule = |&index: &usize| {
                let applies = |setting: &Setting| setting.capture.as_deref().is_none_or(|it| it == names[index]);
                let setting = |key: &str| pattern.settings.iter().find(|it| it.key == key && applies(it));
                let local = pattern.properties.iter().find(|(it, _)| it.key == "local" && applies(it));
                let rule = Rule::new(names[index], place, |key| Some(&*setting(key)?.value), &mut tags)?;
                Some((index, Rule { if_local: local.map(|&(_, holds)| holds), ..rule }))
            };
            rules.push(pattern.captures.iter().filter_map(rule).collect());
        }
        let files = query.settings().filter(|setting| setting.key == "local.files").last();
        let files = files.into_iter().flat_map(|it| it.value.split_whitespace()).map(str::to_owned).collect();
        let mut vocabulary = Self { query, files, has_members: false, rules, tags };
        vocabulary.has_members =
            vocabulary.has(|it| matches!(it.meaning, Meaning::Name(Role::Member) | Meaning::ImportName));
        Ok(vocabulary)
    }

    /// `None` if the capture means nothing to editors.
    pub fn rule(&self, found: &Match, capture: &Capture) -> Option<&Rule> {
        self.rules[found.pattern()].iter().find(|(index, _)| *index == capture.index).map(|(_, rule)| rule)
    }

    pub fn has(&self, is_wanted: impl Fn(&Rule) -> bool) -> bool {
        self.rules.iter().flatten().any(|(_, rule)| is_wanted(rule))
    }

    pub fn word(&self, tag: Tag) -> &str {
        &self.tags[tag.0 as usize]
    }
}

impl Rule {
    fn new<'a>(
        capture: &str,
        place: usize,
        setting: impl Fn(&str) -> Option<&'a str>,
        tags: &mut Vec<String>,
    ) -> Option<Self> {
        let mut tag = |word: &str| {
            let known = tags.iter().position(|known| known == word);
            tags.extend(known.is_none().then(|| word.to_owned()));
            Tag(known.unwrap_or(tags.len() - 1) as u32)
        };
        let is_set = |key| setting(key).is_some_and(|value| value != "false");
        let (meaning, kind) = meaning(capture)?;
        Some(Self {
            meaning: match meaning {
                Meaning::Name(Role::Definition) if is_set("local.implicit") => Meaning::Name(Role::Implicit),
                other => other,
            },
            kind: tag(kind),
            class: Class::of_capture(kind).flatten(),
            rank: (setting("priority").and_then(|value| value.parse().ok()).unwrap_or(PRIORITY), place),
            if_local: None,
            namespace: tag(setting("local.namespace").unwrap_or_default()),
            home: setting("local.scope").map(|scope| match scope {
                "local" => Home::Here,
                "parent" => Home::Parent,
                "global" => Home::File,
                kind => Home::Nearest(tag(kind)),
            }),
            is_hoisted: is_set("local.hoist"),
            has_members: is_set("local.members"),
            is_sealed: setting("local.scope-inherits") == Some("false"),
            is_dynamic: is_set("local.dynamic"),
            import_name: setting("local.import-name").map(str::to_owned),
        })
    }

    /// If it is about colour, the one that it gives.
    pub fn colour(&self) -> Option<Option<Class>> {
        if let Meaning::Colour(class) = self.meaning { Some(class) } else { None }
    }

    /// The role that it gives to a name.
    pub fn role(&self) -> Role {
        match self.meaning {
            Meaning::Name(role) => role,
            Meaning::ImportName | Meaning::ExportName => Role::Foreign,
            _ => Role::Reference,
        }
    }
}

/// What a capture means, and the kind that its name ends with.
fn meaning(capture: &str) -> Option<(Meaning, &str)> {
    let mut with_kinds = CAPTURES.iter().chain(&[("definition", Meaning::Heading)]);
    match capture {
        "name" => Some((Meaning::Title, "")),
        "doc" => Some((Meaning::Doc, "")),
        _ => with_kinds
            .find_map(|&(start, meaning)| Some((meaning, after(capture, start)?)))
            .or_else(|| Some((Meaning::Colour(Class::of_capture(capture)?), ""))),
    }
}

/// The words of a dotted name that follow these, if it starts with them.
fn after<'a>(name: &'a str, start: &str) -> Option<&'a str> {
    let rest = name.strip_prefix(start)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix('.') }
}

/// The `local.` words that mean nothing, and the templates of `local.files` that have no place for a path.
fn mistakes(query: &Query) -> Vec<Diagnostic> {
    let unknown = |what: &str, word: &str, span: Span, known: &[&str]| {
        let is_unknown = word.starts_with("local.") && known.iter().all(|known| after(word, known).is_none());
        is_unknown.then(|| {
            let help = match nearest(word, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("they are {}", known.join(", ")),
            };
            Diagnostic::error("unknown-name", format!("editors know no {what} `{word}`"), span).with_help(help)
        })
    };
    let names = CAPTURES.map(|(name, _)| name);
    let captures = query.capture_names().filter_map(|(name, span)| unknown("capture", name, span, &names));
    let settings = query.settings().filter_map(|it| unknown("setting", &it.key, it.span.clone(), &SETTINGS));
    let has_hole = |template: &str| template.contains("{}");
    let files = query.settings().filter(|it| it.key == "local.files" && !it.value.split_whitespace().all(has_hole));
    let files = files.map(|it| {
        Diagnostic::error("bad-query", "each file of `local.files` needs a `{}` for the path", it.span.clone())
    });
    captures.chain(settings).chain(files).collect()
}
