//! A model as Rust.

use std::fmt::{Debug, Write};

use felys_peg::internal::training::{ByClass, Class, Feature, Model};

const PLACES: [&str; 4] = ["outside brackets", "in `(`", "in `[`", "in `{`"];

/// A member that is an array, with an element and its name on each line.
fn rows<T>(out: &mut String, member: &str, rows: &[T], show: impl Fn(&T) -> String, names: &[String]) {
    writeln!(out, "    {member}: [").unwrap();
    rows.iter().zip(names).for_each(|(row, name)| writeln!(out, "        {}, // {name}", show(row)).unwrap());
    writeln!(out, "    ],").unwrap();
}

fn names(all: &[impl Debug], before: &str) -> Vec<String> {
    all.iter().map(|it| format!("{before}{it:?}")).collect()
}

pub fn of(Model { weights, advised_from, safe_from, usage }: &Model) -> String {
    let mut out = format!(
        "//! Written by `fit-advice`, in `tests/src/bin`. Run that again in place of editing this.

#![allow(clippy::approx_constant, reason = \"a weight may be near one by chance\")]

use super::{{Model, Usage}};

/// The model that advice uses.
pub const FITTED: Model = Model {{
    advised_from: {advised_from:.2?},
    safe_from: {safe_from:.2},
    usage: USAGE,
"
    );
    rows(
        &mut out,
        "weights",
        weights[..2 * Feature::COUNT].as_chunks::<2>().0,
        |[any, long]| format!("{any:5.2}, {long:5.2}"),
        &names(Feature::ALL, ""),
    );
    out.truncate(out.len() - "    ],\n".len());
    for (feature, row) in ByClass::ALL.iter().zip(weights[2 * Feature::COUNT..].chunks(Class::COUNT)) {
        let row = Vec::from_iter(row.iter().map(|weight| format!("{weight:.1},")));
        writeln!(out, "        // {feature:?}, for each class\n        {}", row.join(" ")).unwrap();
    }
    out += "    ],\n";
    out += "};\n\n/// The columns are the classes, in the order of the rows.\nconst USAGE: Usage = Usage {\n";
    let (classes, percentages) =
        (names(Class::ALL, ""), |row: &[u16; Class::COUNT]| format!("{row:4?}").replace(", ", ","));
    let places = PLACES.map(|place| ["first operand", "later"].map(|which| format!("{which} {place}"))).concat();
    writeln!(out, "    shares: {:.3?},", usage.shares).unwrap();
    rows(&mut out, "after_class", &usage.after_class, percentages, &classes);
    rows(&mut out, "in_place", &usage.in_place, percentages, &places);
    rows(&mut out, "touches", &usage.touches, percentages, &classes);
    rows(&mut out, "breaks", &usage.breaks, percentages, &classes);
    out + "};\n"
}
