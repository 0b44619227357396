//! Each open document as a file of its language, and what the editor has been told is wrong with it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use felys_editor::Project;
use serde_json::json;

use super::{Event, spawn};
use crate::documents::{Document, Documents};
use crate::features::diagnostics::Shown;
use crate::host::{Host, Verdict};
use crate::protocol::{Output, Uri};
use crate::{File, Language, Workspace};

/// How long a language waits before its files are read, since the next keystroke in its grammar would replace it.
const INDEX_DELAY: Duration = Duration::from_millis(300);

#[derive(Default)]
struct Tracked {
    version: i32,
    file: Option<Arc<File>>,
    /// The host's diagnostics and the syntax errors, and then the hook's.
    own: Vec<Shown>,
    hooked: Vec<Shown>,
    published: Option<(i32, Vec<Shown>)>,
}

/// A language's files, and the workspace through which a thread is reading them all.
struct Indexed {
    project: Project,
    indexing: Arc<Workspace>,
}

impl Drop for Indexed {
    fn drop(&mut self) {
        self.indexing.cancel();
    }
}

pub struct Files {
    events: Sender<Event>,
    folders: Vec<PathBuf>,
    projects: Vec<Indexed>,
    tracked: BTreeMap<Uri, Tracked>,
    /// The documents whose diagnostics may have changed, or that were closed.
    changed: BTreeSet<Uri>,
    /// Those whose diagnostics wait for the hook's until some time, so that these do not blink at each keystroke.
    held: BTreeMap<Uri, Instant>,
}

impl Files {
    pub(super) fn new(events: Sender<Event>) -> Self {
        let (folders, projects, tracked, changed, held) = Default::default();
        Self { events, folders, projects, tracked, changed, held }
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.projects.iter_mut().for_each(|indexed| indexed.project.set_folders(folders.clone()));
        self.folders = folders;
    }

    pub fn file(&self, uri: &Uri) -> Option<&Arc<File>> {
        self.tracked.get(uri)?.file.as_ref()
    }

    /// The workspace of a file's language, in which that file stands for its path.
    pub fn workspace(&self, file: &Arc<File>) -> Workspace {
        let known = self.projects.iter().find(|indexed| indexed.project.language().is(file.language()));
        let mut project = known.map_or_else(|| Project::new(file.language(), Vec::new()), |it| it.project.clone());
        project.open(file.clone());
        project.workspace()
    }

    /// That of each language.
    pub fn workspaces(&self) -> Vec<Arc<Workspace>> {
        let projects = self.projects.iter().map(|indexed| &indexed.project).filter(|it| it.is_worth_indexing());
        projects.map(|project| Arc::new(project.workspace())).collect()
    }

    pub fn diagnostics(&self, uri: &Uri) -> impl Iterator<Item = &Shown> {
        self.tracked.get(uri).into_iter().flat_map(|tracked| tracked.own.iter().chain(&tracked.hooked))
    }

    /// Follows some documents, or all. Returns whether one that was open has a new language.
    pub fn update(&mut self, host: &mut dyn Host, documents: &Documents, changed: &[Arc<Document>], all: bool) -> bool {
        host.main_language().into_iter().for_each(|language| _ = self.project(&language));
        let concerned =
            BTreeMap::from_iter(changed.iter().chain(documents.all().filter(|_| all)).map(|it| (&it.uri, it)));
        let (mut has_new_language, mut replaced) = (false, Vec::new());
        for &uri in concerned.keys() {
            let old = self.tracked.get(uri).map(|tracked| tracked.file.clone());
            match documents.get(uri) {
                Some(document) => self.track(host, documents, document),
                None => _ = self.tracked.remove(uri),
            }
            let language = |file: &Arc<File>| file.language().clone();
            if let (Some(old), Some(new)) = (&old, self.file(uri)) {
                has_new_language |= old.as_ref().map(language).is_none_or(|old| !old.is(new.language()));
            }
            replaced.extend(old.flatten().filter(|old| self.file(uri).is_none_or(|new| !Arc::ptr_eq(old, new))));
            self.changed.insert(uri.clone());
        }
        for file in replaced {
            self.project(file.language()).close(file.path());
        }
        for document in concerned.into_values().filter(|document| !document.is_view()) {
            if let Some(file) = documents.standing_for(&document.identity).and_then(|it| self.file(&it.uri)).cloned() {
                self.project(file.language()).open(file);
            }
        }
        self.drop_replaced_languages();
        has_new_language
    }

    fn track(&mut self, host: &mut dyn Host, documents: &Documents, document: &Document) {
        let (tracked, text) = (self.tracked.entry(document.uri.clone()).or_default(), document.text.share());
        tracked.file = host.language(document).map(|language| {
            let is_same = |file: &Arc<File>| file.language().is(&language) && Arc::ptr_eq(&file.shared_text(), &text);
            tracked.file.take().filter(is_same).unwrap_or_else(|| {
                tracked.hooked.clear();
                File::open(&language, document.identity.clone(), text)
            })
        });
        tracked.version = document.version;
        match if document.is_view() { Verdict::Unchanged } else { host.verdict(document) } {
            Verdict::Unchanged => {}
            Verdict::Only(shown) => tracked.own = shown,
            Verdict::Also(shown) => {
                let errors = tracked.file.iter().flat_map(|file| file.tree().diagnostics());
                tracked.own = shown.into_iter().chain(errors.map(|it| Shown::new(it, document, documents))).collect();
            }
        }
    }

    fn project(&mut self, language: &Language) -> &mut Project {
        let known = self.projects.iter().position(|indexed| indexed.project.language().is(language));
        let index = known.unwrap_or_else(|| {
            let project = Project::new(language, self.folders.clone());
            let (indexing, events) = (Arc::new(project.workspace()), self.events.clone());
            if project.is_worth_indexing() {
                let workspace = indexing.clone();
                // Without the thread, the first request that needs the files reads them.
                _ = spawn(move || index(&workspace, &events));
            }
            self.projects.push(Indexed { project, indexing });
            self.projects.len() - 1
        });
        &mut self.projects[index].project
    }

    /// A language with no open file is kept for the next, unless there is a newer one for the same extensions.
    fn drop_replaced_languages(&mut self) {
        let mut index = 0;
        while let Some(Indexed { project, .. }) = self.projects.get(index) {
            let is_alike = |newer: &Indexed| newer.project.language().extensions() == project.language().extensions();
            match project.has_open_files() || !self.projects[index + 1..].iter().any(is_alike) {
                true => index += 1,
                false => _ = self.projects.remove(index),
            }
        }
    }

    /// Keeps a document's diagnostics back until the hook's are there too, or the time has come.
    pub fn hold(&mut self, uri: &Uri, until: Instant) {
        self.held.entry(uri.clone()).or_insert(until);
    }

    pub fn set_hooked(&mut self, uri: &Uri, shown: Vec<Shown>, output: &mut Output) {
        if let Some(tracked) = self.tracked.get_mut(uri) {
            tracked.hooked = shown;
            self.held.remove(uri);
            self.publish(uri, output);
        }
    }

    pub fn publish_changed(&mut self, output: &mut Output) {
        for uri in std::mem::take(&mut self.changed) {
            if !self.held.contains_key(&uri) {
                self.publish(&uri, output);
            }
        }
    }

    pub fn publish_held(&mut self, now: Instant, output: &mut Output) {
        for (uri, _) in Vec::from_iter(self.held.extract_if(.., |_, until| *until <= now)) {
            self.publish(&uri, output);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.held.values().min().copied()
    }

    fn publish(&mut self, uri: &Uri, output: &mut Output) {
        let all = Vec::from_iter(self.diagnostics(uri).cloned());
        let mut params = json!({"uri": uri});
        match self.tracked.get_mut(uri) {
            Some(Tracked { version, published: Some(last), .. }) if (&last.0, &last.1) == (version, &all) => return,
            Some(tracked) => {
                (params["version"], tracked.published) = (json!(tracked.version), Some((tracked.version, all.clone())))
            }
            None => {}
        }
        params["diagnostics"] = json!(all);
        output.notify("textDocument/publishDiagnostics", params);
    }
}

/// Works out the names of every file, so that the first search of them all is quick.
fn index(workspace: &Workspace, events: &Sender<Event>) {
    std::thread::sleep(INDEX_DELAY);
    if workspace.is_cancelled() {
        return;
    }
    if let Some(why) = workspace.overflow() {
        let message = format!("Only a part of the workspace is searched, and exported names cannot be renamed: {why}.");
        _ = events.send(Event::Warning(message));
    }
    workspace.files().for_each(|file| _ = file.outline());
}
