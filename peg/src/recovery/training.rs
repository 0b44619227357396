//! The candidates for a text's first error, for the program that fits the model of advice.

use alloc::vec::Vec;

use super::probe::Probe;
use super::trials::Trials;
use crate::advice::Adviser;
use crate::advice::training::{Example, Model};
use crate::language::Language;
use crate::machine::Settings;
use crate::readings::Readings;

impl Language {
    /// The candidates for the first error of a text that the rules reject.
    pub fn examples(&self, text: &str, settings: Settings, model: &Model) -> Vec<Example> {
        let mut probe = Probe::new(self, Readings::new(self, text), settings);
        probe.run_to(usize::MAX);
        let (failure, tokens) = (probe.failure(), probe.readings.first_scan());
        let mut adviser = Adviser::with_model(self, tokens, model);
        adviser.study(tokens, probe.readings.span(failure).start);
        let window = probe.whole_window(failure, &adviser.vocabulary);
        adviser.examples(&window, &mut Trials::new(&mut probe, &window))
    }
}
