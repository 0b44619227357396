//! Times contestants on one input, in turns, on one thread.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use crate::inputs::Input;

const MIN_ROUNDS: usize = 4;
const MIN_TIME: Duration = Duration::from_millis(2000);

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

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n{title:<34}{}", columns.iter().map(|column| format!("{column:>14}")).collect::<String>());
}

pub fn row(name: &str, cells: &[String]) {
    println!("  {name:<32}{}", cells.iter().map(|cell| format!("{cell:>14}")).collect::<String>());
}

/// Prints the speeds of a peer, of the loaded grammar and of the generated code, and for several inputs their geometric mean.
pub fn compare(title: &str, peer: &str, results: &[(&Input, [f64; 3])]) {
    heading(&format!("{title}, MB/s"), &[peer, "loaded", "generated", "loaded/peer", "gen./peer"]);
    let print = |name: &str, [peer, loaded, generated]: [f64; 3]| {
        let speeds = [peer, loaded, generated].map(|speed| format!("{speed:.0}"));
        row(name, &[&speeds[..], &[loaded, generated].map(|speed| format!("{:.2}x", speed / peer))].concat());
    };
    results
        .iter()
        .for_each(|(input, speeds)| print(&format!("{} ({:.1} MB)", input.name, input.bytes() as f64 / 1e6), *speeds));
    if results.len() > 1 {
        let product = |column: usize| results.iter().map(|(_, speeds)| speeds[column]).product::<f64>();
        print("geometric mean", [0, 1, 2].map(|column| product(column).powf(1.0 / results.len() as f64)));
    }
}
