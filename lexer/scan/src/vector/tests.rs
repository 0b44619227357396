//! The inner loops against the obvious ones, on random tables.

use std::io::Write;

use super::chunks::{Chunks, Portable};
use super::{LaneModes, LaneTable, Recorder};

const BYTES: usize = 192;

fn noise(seed: u32) -> impl Iterator<Item = u16> {
    let states =
        std::iter::successors(Some(seed), |state| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)));
    states.skip(2).map(|state| (state >> 16) as u16)
}

/// The seed also decides whether it has columns, whether it is large, how many states begin a token, and whether
/// any is trouble.
fn table(seed: u32) -> LaneTable {
    let (columns, width) =
        if seed.is_multiple_of(2) { (Some(std::array::from_fn(|byte| 1 + byte as u8 % 4)), 5) } else { (None, 257) };
    let rows: u16 = if seed % 20 == 10 { 14_000 } else { 40 };
    let step = LaneTable::row_step(rows.into(), width) as u16;
    let moves = noise(!seed).take(usize::from(rows) * width).map(|value| value % rows * step).collect();
    let (began, trouble) = (1 + seed as u16 % (rows - 1), rows - u16::from(seed.is_multiple_of(3)));
    LaneTable::new(columns, moves, began * step, trouble * step, None)
}

/// Says that a test did not run some vector code. It writes past the harness, which hides what `eprintln!` prints.
fn report_skipped(what: &str) {
    writeln!(std::io::stderr(), "SKIPPED: {what}, which this processor or target lacks").unwrap();
}

/// Holds the lanes, and collecting with `tools`, to running the table one byte at a time.
fn check_collecting(tools: impl Chunks) {
    for seed in 0..120 {
        let (table, bytes) = (table(seed), noise(seed + 7).take(BYTES).map(|value| value as u8).collect::<Vec<_>>());
        let row = |state: u16| &table.moves[state as usize * table.scale..];
        let mut obvious = vec![0];
        for &byte in &bytes {
            let column = table.columns.map_or(byte as usize + 1, |columns| columns[byte as usize] as usize);
            obvious.push(row(obvious[obvious.len() - 1])[column]);
        }
        let from = seed as usize;
        let trouble = (from..BYTES).find(|&byte| obvious[byte + 1] >= table.trouble);
        let starts = (from..trouble.unwrap_or(BYTES)).filter(|&byte| obvious[byte + 1] >= table.began);
        let (terminals, ends) = starts.map(|byte| (row(obvious[byte])[0], 1000 + byte as u32)).unzip();
        let expected: (_, Vec<u16>, Vec<u32>) = (trouble, terminals, ends);

        let mut recorder = Recorder::<{ BYTES + 1 }>::new(&table);
        let mut states = recorder.run::<8>(table.start(0).unwrap(), &bytes, || seed as usize % 13 * 2);
        // Beyond trouble the states are only guesses, until they are mended.
        for byte in (1..BYTES).filter(|&byte| obvious[byte] >= table.trouble) {
            assert_eq!(states.states[..=byte], obvious[..=byte]);
            states.mend(states.after(byte - 1), &bytes, byte);
        }
        assert_eq!(states.states, obvious);
        let (mut terminals, mut ends) = (Vec::new(), Vec::new());
        let trouble = states.collect_with(tools, from..BYTES, 1000, &mut terminals, &mut ends);
        assert_eq!((trouble, terminals, ends), expected);
    }
}

#[test]
fn portable_collecting_agrees_with_one_byte_at_a_time() {
    check_collecting(Portable);
}

#[test]
fn avx2_collecting_agrees_with_one_byte_at_a_time() {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(avx2) = super::avx2::Avx2::detect() {
        return check_collecting(avx2);
    }
    report_skipped("collecting and sifting with AVX2");
}

#[test]
fn avx512_collecting_agrees_with_one_byte_at_a_time() {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(avx512) = super::avx512::Avx512::detect() {
        return check_collecting(avx512);
    }
    report_skipped("collecting with AVX-512");
}

#[test]
fn sifting_agrees_with_a_filter() {
    for seed in 0..200 {
        let trivia =
            Vec::from_iter(noise(seed).take(1 + seed as usize).map(|value| (value % 3 == 0) == (seed % 2 == 0)));
        let all = noise(seed + 7).take(5 * seed as usize).map(|value| (value as usize % trivia.len()) as u16);
        let all = Vec::from_iter(all);
        let obvious = all.iter().copied().zip(0..).filter(|&(terminal, _)| !trivia[terminal as usize]).unzip();
        assert_eq!(super::sift(&all, &trivia, 0), obvious);
    }
}

#[test]
#[should_panic = "assertion failed"]
fn a_start_outside_the_table_is_refused() {
    let modes = LaneModes { of_row: vec![0].into(), starts: vec![2].into() };
    LaneTable::new(Some([1; 256]), vec![0, 0].into(), 1, 1, Some(modes));
}

#[test]
#[should_panic = "assertion failed"]
fn a_move_outside_the_table_is_refused() {
    LaneTable::new(Some([1; 256]), vec![0, 2].into(), 1, 1, None);
}

#[test]
#[should_panic = "another table"]
fn a_state_of_another_table_is_refused() {
    let (small, large) = (table(2), table(1));
    Recorder::<65>::new(&small).run::<2>(large.start(0).unwrap(), b"text", || 2);
}
