//! `--watch`: runs a command again whenever a file that it reads is saved.
//!
//! An editor may save by renaming a new file over the old, so it is folders that are watched. Their events only
//! say when to look. What decides is whether the list of files, or the stamp of one, has changed.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, SystemTime};

use felys_grammar::internal::Document;
use notify::{RecommendedWatcher, RecursiveMode, Watcher};

use crate::files::GrammarName;
use crate::output::{Failure, Outcome, Status, Style, Terminal};

/// A save is over once the files have stayed the same for this long.
const QUIET: Duration = Duration::from_millis(50);
/// A file that never stops changing is waited for this many times.
const MAX_WAITS: usize = 20;
/// How often to look without an event: a network drive sends none, nor does a folder that is not watched yet.
const POLL: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Watch {
    /// Run again whenever the grammar, an import or an input is saved
    #[arg(short, long)]
    watch: bool,
}

impl Watch {
    /// Runs the command once, or with `--watch` until it is interrupted. `files` lists what it would read now.
    pub fn run(&self, terminal: &Terminal, files: impl Fn() -> Vec<PathBuf>, command: impl Fn() -> Outcome) -> Outcome {
        if !self.watch {
            return command();
        }
        if files().iter().any(|path| path == Path::new("-")) {
            return Err(Failure::new("`--watch` cannot watch standard input").with_help("name a file instead of `-`"));
        }
        let mut seen = Snapshot::settled(&files);
        loop {
            let alarm = Alarm::new(&seen);
            let verdict = if terminal.carry_on(command())? == Status::Success { "ok" } else { "failed" };
            let line = format!("[{verdict}] Watching for changes. Ctrl-C stops.");
            terminal.report(&format!("{}\n", Style::Faint.paint(terminal.err_color, line)));
            while Snapshot::new(&files) == seen {
                alarm.wait();
            }
            seen = Snapshot::settled(&files);
            if io::stdout().is_terminal() && terminal.out_color == felys_grammar::Color::Always {
                terminal.print("\x1b[2J\x1b[H")?;
            }
        }
    }
}

/// The file that `-g` names and all that it imports, whether or not they can be read.
pub fn grammar_files(given: &Path) -> Vec<PathBuf> {
    GrammarName::given(given).map_or_else(|_| vec![given.to_owned()], |name| files_of(&name))
}

/// As [`grammar_files`], for a grammar that has been found.
pub fn files_of(grammar: &GrammarName) -> Vec<PathBuf> {
    let GrammarName::File(path) = grammar else { return Vec::new() };
    // Standard input and pipes can be read only once.
    let Some(source) = path.is_file().then(|| grammar.source().ok()).flatten() else { return vec![path.clone()] };
    let document = Document::read(source.input(), &mut Vec::new());
    document.files.into_iter().filter_map(|file| file.path).chain(document.unread).collect()
}

/// What changes when a file is written or replaced.
#[derive(PartialEq, Eq)]
struct Stamp {
    modified: SystemTime,
    size: u64,
    /// `cp -p`, `rsync` and archives can keep the time and the size.
    fingerprint: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        // The time of the inode's last change cannot be set back. Where there is none, the file has to be read.
        #[cfg(unix)]
        let telltale = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let telltale = std::fs::read(path).ok();
        let fingerprint = BuildHasherDefault::<DefaultHasher>::new().hash_one(telltale);
        Some(Self { modified: metadata.modified().ok()?, size: metadata.len(), fingerprint })
    }
}

/// Each path, with the stamp of its file if there is one.
#[derive(PartialEq, Eq)]
struct Snapshot(Vec<(PathBuf, Option<Stamp>)>);

impl Snapshot {
    fn new(files: impl Fn() -> Vec<PathBuf>) -> Self {
        Self(files().into_iter().map(|path| (path.clone(), Stamp::of(&path))).collect())
    }

    fn settled(files: impl Fn() -> Vec<PathBuf>) -> Self {
        let mut last = Self::new(&files);
        for _ in 0..MAX_WAITS {
            thread::sleep(QUIET);
            if std::mem::replace(&mut last, Self::new(&files)) == last {
                break;
            }
        }
        last
    }
}

/// Rings when something is written near the files. If the system has no watches to spare, polling is left.
struct Alarm {
    rings: Receiver<()>,
    /// Keeps the channel open even without a watcher.
    _bell: mpsc::SyncSender<()>,
    _watcher: Option<RecommendedWatcher>,
}

impl Alarm {
    fn new(snapshot: &Snapshot) -> Self {
        let (bell, rings) = mpsc::sync_channel(1);
        let own_bell = bell.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if !event.is_ok_and(|event| event.kind.is_access()) {
                let _ = own_bell.try_send(());
            }
        });
        let mut watcher = watcher.ok();
        let paths = snapshot.0.iter().filter_map(|(path, _)| path.canonicalize().or(std::path::absolute(path)).ok());
        let folders: BTreeSet<PathBuf> =
            paths.filter_map(|path| path.ancestors().find(|folder| folder.is_dir()).map(Path::to_owned)).collect();
        if let Some(watcher) = &mut watcher {
            folders.iter().for_each(|folder| drop(watcher.watch(folder, RecursiveMode::NonRecursive)));
        }
        Self { rings, _bell: bell, _watcher: watcher }
    }

    fn wait(&self) {
        if self.rings.recv_timeout(POLL).is_ok() {
            thread::sleep(QUIET);
        }
    }
}
