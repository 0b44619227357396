//! Times contestants on one input, in turns, on one thread.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use crate::inputs::Input;
use crate::table::{Table, figure, lead};

const MIN_ROUNDS: usize = 3;
const MIN_TIME: Duration = Duration::from_millis(1200);

/// Does the whole job on a text, drops the result, and says whether the text was accepted.
pub type Work<'a> = &'a dyn Fn(&str) -> bool;

/// The best time of each job, in seconds of this thread's CPU time. They take turns, so that a busy machine slows all alike.
pub fn best<const N: usize>(jobs: [&dyn Fn(); N]) -> [f64; N] {
    let (mut best, start) = ([f64::MAX; N], Instant::now());
    for _ in (0..).take_while(|&round| round < MIN_ROUNDS || start.elapsed() < MIN_TIME) {
        for (job, best) in jobs.iter().zip(&mut best) {
            // Twice a turn, because the first run pays for tidying the heap that the last job left.
            for _ in 0..2 {
                let start = ThreadTime::now();
                job();
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
    }
    best
}

/// Each contestant's speed in MB/s. All must accept every text.
pub fn speeds<const N: usize>(input: &Input, contestants: [Work<'_>; N]) -> [f64; N] {
    let jobs = contestants.map(|work| {
        move || assert!(input.texts.iter().all(|text| work(black_box(text))), "{} was rejected", input.name)
    });
    best(jobs.each_ref().map(|job| job as &dyn Fn())).map(|seconds| input.bytes() as f64 / seconds / 1e6)
}

/// A row for each input, from the speeds of a peer, of the loaded grammar and of the generated code.
pub fn compare(work: &str, peer: &str, results: &[(&Input, [f64; 3])]) -> Table {
    let mut table = Table::new(&["Work", "Peer", "Its MB/s", "Loaded", "Generated"]);
    for (input, [theirs, loaded, generated]) in results {
        let cells = [peer.to_owned(), figure(*theirs), lead(loaded / theirs), lead(generated / theirs)];
        table.row(&format!("{work} {}", input.name), cells);
    }
    table
}

/// As [`compare`], with a last row for the geometric mean.
pub fn compare_with_mean(work: &str, peer: &str, results: &[(&Input, [f64; 3])]) -> Table {
    let product = |column: usize| results.iter().map(|(_, speeds)| speeds[column]).product::<f64>();
    let mean = [0, 1, 2].map(|column| product(column).powf(1.0 / results.len() as f64));
    let name = Input { name: format!("those {}, geometric mean", results.len()), texts: Vec::new() };
    compare(work, peer, &[results, &[(&name, mean)]].concat())
}
