//! The requests that can lead into other files, and that hooks can add to.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use felys_editor::{Analysis, Completions, Declaration, Occurrence};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, CompletionTriggerKind, DocumentHighlight,
    DocumentHighlightKind, Hover, HoverContents, TextEdit,
};
use serde_json::json;

use super::{Asked, Feature};
use crate::documents::Documents;
use crate::hooks::Hook;
use crate::protocol::{Answer, Location, Span, Text, Uri, failed, reply};
use crate::session::Job;
use crate::{Class, Completion, File, Place, Workspace};

/// Spells places, and counts the lines of each file once.
pub struct Locator<'a> {
    documents: &'a Documents,
    files: HashMap<&'a Path, (Uri, Arc<Text>)>,
}

impl<'a> Locator<'a> {
    pub fn new(documents: &'a Documents) -> Self {
        Self { documents, files: HashMap::new() }
    }

    pub fn locate(&mut self, &Place { file, ref span, .. }: &Place<'a>) -> Location {
        let shown = || self.documents.shown(file.path(), || file.shared_text());
        let (uri, text) = self.files.entry(file.path()).or_insert_with(shown);
        Location { uri: uri.clone(), range: text.range(span) }
    }
}

pub fn answer(asked: &Asked, workspace: &Workspace, file: &File, job: &Job) -> Answer {
    let (offset, text, mut locator) = (asked.offset, &asked.document.text, Locator::new(&asked.documents));
    match asked.feature {
        Feature::Completion => {
            let mut own = workspace.completions(file, offset);
            // A `.` or a `:` that starts no member opens no list of keywords.
            if asked.param("/context/triggerKind").ok() == Some(CompletionTriggerKind::TRIGGER_CHARACTER)
                && !own.is_member
            {
                own.items.clear();
            }
            let fallback = || completions(asked, &own, Vec::new());
            let more = job.hook(Hook::Completions, fallback, |hooks| hooks.completions(workspace, file, offset));
            completions(asked, &own, more.unwrap_or_default())
        }
        Feature::Definition => {
            let own = Vec::from_iter(workspace.definitions(file, offset).iter().map(|place| locator.locate(place)));
            match job.hook(Hook::Definition, || reply(&own), |hooks| hooks.definition(workspace, file, offset)) {
                Some(Some(place)) => reply([locator.locate(&place)]),
                _ => reply(own),
            }
        }
        Feature::Hover => {
            let own = workspace.declaration(file, offset);
            let said = job.hook(Hook::Hover, || hover(asked, file, &own, None), |it| it.hover(workspace, file, offset));
            hover(asked, file, &own, said.flatten())
        }
        Feature::References => {
            let with_definitions: bool = asked.param("/context/includeDeclaration")?;
            let all = workspace.occurrences(file, offset).into_iter();
            let wanted = all.filter(|(_, found)| with_definitions || !found.is_definition);
            reply(Vec::from_iter(wanted.map(|(file, found)| locator.locate(&file.place(found.span)))))
        }
        Feature::PrepareRename => reply(text.range(&workspace.renamable(file, offset).map_err(failed)?)),
        Feature::Rename => {
            let (name, mut changes) = (asked.param::<String>("/newName")?, BTreeMap::<Uri, Vec<TextEdit>>::new());
            for place in workspace.rename(file, offset, &name).map_err(failed)? {
                let Location { uri, range } = locator.locate(&place);
                changes.entry(uri).or_default().push(TextEdit::new(range, name.clone()));
            }
            reply(json!({"changes": changes}))
        }
        _ => reply(()),
    }
}

fn completions(asked: &Asked, own: &Completions, more: Vec<Completion>) -> Answer {
    let range = asked.document.text.range(&own.span);
    let all = BTreeMap::from_iter(own.items.iter().chain(&more).map(|item| (&item.text, item.class)));
    let item = |(text, class): (&String, Class)| CompletionItem {
        kind: Some(match class {
            Class::Keyword => CompletionItemKind::KEYWORD,
            Class::Function | Class::Macro => CompletionItemKind::FUNCTION,
            Class::Type => CompletionItemKind::CLASS,
            Class::Namespace => CompletionItemKind::MODULE,
            Class::Property => CompletionItemKind::PROPERTY,
            Class::EnumMember => CompletionItemKind::ENUM_MEMBER,
            _ => CompletionItemKind::VARIABLE,
        }),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, text.clone()))),
        label: text.clone(),
        ..CompletionItem::default()
    };
    reply(asked.client.completions(all.into_iter().map(item).collect()))
}

/// What a hook has said, above the declaration and its comment.
fn hover(asked: &Asked, file: &File, own: &Option<(Span, Declaration)>, said: Option<String>) -> Answer {
    let (markup, extension) = (asked.client.hover_markup(), file.language().extensions().first());
    let mut parts = Vec::from_iter(said);
    for (_, Declaration { code, doc }) in own.iter() {
        parts.extend([markup.code(extension.map_or("", String::as_str), code), doc.clone()]);
    }
    reply((!parts.is_empty()).then(|| Hover {
        contents: HoverContents::Markup(markup.content(parts.join("\n\n").trim_end().to_owned())),
        range: own.as_ref().map(|(span, _)| asked.document.text.range(span)),
    }))
}

/// The places of a name in its own file.
pub fn uses(analysis: &Analysis, text: &Text, offset: usize) -> Vec<DocumentHighlight> {
    let highlight = |Occurrence { span, is_definition, .. }| DocumentHighlight {
        range: text.range(&span),
        kind: Some(if is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    analysis.occurrences(offset).into_iter().map(highlight).collect()
}
