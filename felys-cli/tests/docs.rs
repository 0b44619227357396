//! Runs the examples in the README and the manual.
//!
//! A fenced block with a file name after its language is written to that file. A `peg` block without one
//! must pass `felys check`. In a `console` block, each `$` line is run and must print what follows it.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Sandbox, repository};

fn pages() -> Vec<PathBuf> {
    let manual = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    manual
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([repository("README.md")])
        .collect()
}

/// The words after each opening fence, and the block's text.
fn blocks(page: &str) -> Vec<(Vec<&str>, &str)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced
        .map(|block| block.split_once('\n').unwrap_or((block, "")))
        .map(|(info, text)| (info.split(' ').collect(), text))
        .collect()
}

/// A line `…` stands for any lines.
fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((first, rest)) if first.trim() == "…" => {
            (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..]))
        }
        Some((first, rest)) => {
            actual.first().is_some_and(|line| line.trim_end() == first.trim_end()) && fits(rest, &actual[1..])
        }
    }
}

/// Returns the number of commands. `folder` follows them, as in a shell.
fn run_session(session: &str, folder: &mut PathBuf, page: &Path) -> usize {
    let binaries = Path::new(env!("CARGO_BIN_EXE_felys")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap_or_default());
    let session = format!("\n{session}");
    let commands = session.split("\n$ ").skip(1).inspect(|exchange| {
        let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let script = format!("{{ {command}\n}} 2>&1; pwd >&2");
        let output =
            Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(&*folder).output().unwrap();
        *folder = String::from_utf8(output.stderr).unwrap().trim_end().into();
        let actual = String::from_utf8(output.stdout).unwrap();
        let [expected, lines] = [expected, &actual].map(|text| text.trim_end().lines().collect::<Vec<_>>());
        assert!(fits(&expected, &lines), "in {}, `{command}` printed\n{actual}", page.display());
    });
    commands.count()
}

#[test]
fn every_example_does_what_it_shows() {
    let mut commands = 0;
    for page in pages() {
        let sandbox = Sandbox::with(&[(
            "examples/inventory.fy",
            &fs::read_to_string(repository("examples/inventory.fy")).unwrap(),
        )]);
        let mut folder = sandbox.path("");
        for (info, text) in blocks(&fs::read_to_string(&page).unwrap()) {
            match info[..] {
                ["console"] => commands += run_session(text, &mut folder, &page),
                ["peg"] => {
                    let ran = sandbox.feed(&["check", "-"], text);
                    assert_eq!(ran.status, Some(0), "in {}:\n{}", page.display(), ran.err);
                }
                [_, name] if name != "ignore" => {
                    sandbox.write(folder.join(name).to_str().unwrap(), format!("{text}\n"))
                }
                _ => {}
            }
        }
    }
    assert!(commands > 0);
}

/// The text between the fenced blocks.
fn prose(page: &str) -> impl Iterator<Item = &str> {
    page.split("\n```").step_by(2)
}

/// The anchors of a page's headings, as GitHub spells them.
fn anchors(page: &str) -> Vec<String> {
    let headings = prose(page).flat_map(str::lines).filter(|line| line.starts_with('#'));
    let words = headings.map(|heading| heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-"));
    words.map(|words| words.replace(|one: char| !one.is_alphanumeric() && !"-_".contains(one), "")).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let plain = prose(&text).flat_map(|prose| prose.split('`').step_by(2));
        let links = plain.flat_map(|plain| plain.split("](").skip(1)).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|known| known == anchor);
            if !target.exists() || !anchor.is_empty() && !has_anchor() {
                broken.push(format!("{} links to {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
