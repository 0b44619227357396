//! The command still prints what release 0.1 printed, for that release's grammars, case files and automaton files.
//!
//! `tests/release/README.md` describes the transcript.

mod support;

use std::fs;

use pretty_assertions::assert_eq;
use support::{Sandbox, repository};

/// An output of more bytes than this is recorded as a digest.
const LONGEST_QUOTED: usize = 2500;

fn as_recorded(output: &str) -> String {
    if output.len() <= LONGEST_QUOTED {
        return output.to_owned();
    }
    let fnv_1a = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{} bytes, FNV-1a {:016x}\n", output.len(), output.bytes().fold(0xcbf2_9ce4_8422_2325, fnv_1a))
}

#[test]
fn the_transcript_replays() {
    let sandbox = Sandbox::with(&[]);
    for entry in fs::read_dir(repository("tests/release/files")).unwrap().map(Result::unwrap) {
        sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    let transcript = fs::read_to_string(repository("tests/release/transcript.txt")).unwrap();
    let runs: Vec<&str> = transcript.split("\n$ felys ").skip(1).collect();
    assert!(runs.len() > 90, "the transcript was not read");
    for run in runs {
        let (command, recorded) = run.split_once('\n').unwrap();
        let (arguments, input) = command.split_once(" <<< ").unwrap_or((command, "\"\""));
        let input: String = serde_json::from_str(input).unwrap();
        let ran = sandbox.feed(&arguments.split(' ').collect::<Vec<_>>(), &input);
        assert_eq!(format!("{}status {}\n", as_recorded(&ran.out), ran.status.unwrap()), recorded, "felys {command}");
    }
}
