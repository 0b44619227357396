//! The command still prints what each release printed, for its grammars, queries, case files and automaton files.
//!
//! `tests/release/README.md` describes the transcripts.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Sandbox, repository};

/// An output of more bytes than this is recorded as a digest.
const LONGEST_QUOTED: usize = 2500;

fn as_recorded(output: &str) -> String {
    if output.len() <= LONGEST_QUOTED {
        return output.to_owned();
    }
    let fnv_1a = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{} bytes, FNV-1a {:016x}\n", output.len(), output.bytes().fold(0xcbf2_9ce4_8422_2325, fnv_1a))
}

fn replay(release: &str, least_runs: usize) {
    let folder = repository("tests/release").join(release);
    let sandbox = Sandbox::with(&[]);
    for entry in fs::read_dir(folder.join("files")).unwrap().map(Result::unwrap) {
        sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    let transcript = fs::read_to_string(folder.join("transcript.txt")).unwrap();
    let runs: Vec<&str> = transcript.split("\n$ felys ").skip(1).collect();
    assert!(runs.len() >= least_runs, "the transcript was not read");
    for run in runs {
        let (command, recorded) = run.split_once('\n').unwrap();
        let (arguments, input) = command.split_once(" <<< ").unwrap_or((command, "\"\""));
        let input: String = serde_json::from_str(input).unwrap();
        let ran = sandbox.feed(&arguments.split(' ').collect::<Vec<_>>(), &input);
        assert_eq!(format!("{}status {}\n", as_recorded(&ran.out), ran.status.unwrap()), recorded, "felys {command}");
    }
}

#[test]
fn the_transcript_of_0_1_replays() {
    replay("0.1", 91);
}

#[test]
fn the_transcript_of_0_2_replays() {
    replay("0.2", 69);
}
