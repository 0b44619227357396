//! The inner loops against the obvious ones, on random tables.

use super::chunks::Portable;
use super::{LaneTable, Recorder};

const ROWS: u16 = 40;
const BYTES: usize = 192;

fn noise(seed: u32) -> impl Iterator<Item = u16> {
    let states =
        std::iter::successors(Some(seed), |state| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)));
    states.skip(2).map(|state| (state >> 16) as u16)
}

/// The seed also decides whether it has columns, how many states begin a token, and whether any is trouble.
fn table(seed: u32) -> LaneTable {
    let (columns, width) =
        if seed.is_multiple_of(2) { (Some(std::array::from_fn(|byte| 1 + byte as u8 % 4)), 5) } else { (None, 257) };
    let moves = noise(!seed).take((ROWS * width).into()).map(|value| value % ROWS * width).collect();
    let (began, trouble) = (1 + seed as u16 % (ROWS - 1), ROWS - u16::from(seed.is_multiple_of(3)));
    LaneTable::new(columns, moves, began * width, trouble * width)
}

#[test]
fn lanes_and_both_ways_to_collect_agree_with_one_byte_at_a_time() {
    for seed in 0..120 {
        let (table, bytes) = (table(seed), noise(seed + 7).take(BYTES).map(|value| value as u8).collect::<Vec<_>>());
        let mut obvious = vec![0];
        for &byte in &bytes {
            let column = table.parts().0.map_or(byte as usize + 1, |columns| columns[byte as usize] as usize);
            obvious.push(table.moves[obvious[obvious.len() - 1] as usize + column]);
        }
        let from = seed as usize;
        let trouble = (from..BYTES).find(|&byte| obvious[byte + 1] >= table.trouble);
        let starts = (from..trouble.unwrap_or(BYTES)).filter(|&byte| obvious[byte + 1] >= table.began);
        let expected: (Vec<u16>, Vec<u32>) =
            starts.map(|byte| (table.moves[obvious[byte] as usize], 1000 + byte as u32)).unzip();

        let mut recorder = Recorder::<{ BYTES + 1 }>::new(&table);
        let states = recorder.run::<8>(table.start(), &bytes, || seed as usize % 13 * 2);
        assert_eq!(states.states, obvious);
        for portable in [false, true] {
            let (mut terminals, mut ends) = (Vec::new(), Vec::new());
            let found = match portable {
                true => states.collect_with(Portable, from, 1000, &mut terminals, &mut ends),
                false => states.collect(from, 1000, &mut terminals, &mut ends),
            };
            assert_eq!((found, &(terminals, ends)), (trouble, &expected));
        }
    }
}

#[test]
#[should_panic = "assertion failed"]
fn a_move_outside_the_table_is_refused() {
    LaneTable::new(Some([1; 256]), vec![0, 2].into(), 1, 1);
}

#[test]
#[should_panic = "another table"]
fn a_state_of_another_table_is_refused() {
    let (small, large) = (table(2), table(1));
    Recorder::<65>::new(&small).run::<2>(large.start(), b"text", || 2);
}
