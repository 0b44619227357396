//! How often the fixes of a model are right, on the mistakes that one token mends.

use std::fmt;

use felys_peg::internal::training::{Model, best};

use crate::cases::Case;
use crate::weights::probabilities;

/// For each such mistake whose likeliest candidate is a fix: its probability, and whether it is right. Also the
/// number of all those mistakes.
fn fixes(cases: &[Case], model: &Model) -> (Vec<(f32, bool)>, usize) {
    let fix = |case: &Case| {
        let outcomes = Vec::from_iter(case.candidates.iter().map(|candidate| candidate.outcome));
        let falls_short = Vec::from_iter(case.candidates.iter().map(|candidate| candidate.falls_short));
        let likeliest = best(&outcomes, &probabilities(case, &model.weights), &falls_short).map(|(index, it)| (&case.candidates[index], it));
        let fix = likeliest.filter(|(best, _)| best.is_fix).map(|(best, confidence)| (confidence, best.is_whole));
        case.known_is_right.map(|is_right| (1.0, is_right)).or(fix)
    };
    let cases = cases.iter().filter(|case| case.is_one_token);
    (cases.clone().filter_map(fix).collect(), cases.count())
}

/// The share of the fixes from a probability on that are right, and their number.
fn precision(fixes: &[(f32, bool)], from: f32) -> (f32, usize) {
    let given = fixes.iter().filter(|&&(confidence, _)| confidence >= from);
    (given.clone().filter(|fix| fix.1).count() as f32 / given.clone().count() as f32, given.count())
}

/// The lowest probability from which the fixes are this precise. Below a third, most would be wrong.
pub fn threshold(cases: &[Case], model: &Model, wanted: f32) -> f32 {
    let (fixes, _) = fixes(cases, model);
    (33..100).map(|percent| percent as f32 / 100.0).find(|&from| precision(&fixes, from).0 >= wanted).unwrap_or(1.0)
}

/// The precision and the coverage of safe fixes, and of all.
pub struct Rates([(f32, f32); 2]);

impl Rates {
    pub fn of(cases: &[Case], model: &Model) -> Self {
        let (fixes, all) = fixes(cases, model);
        let rates = [model.safe_from, model.advised_from[0]].map(|from| precision(&fixes, from));
        Self(rates.map(|(right, given)| (100.0 * right, 100.0 * given as f32 / all as f32)))
    }
}

impl fmt::Display for Rates {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [(safe, safe_for), (all, all_for)] = self.0;
        write!(formatter, "safe fixes {safe:.1}% right, for {safe_for:.1}%; all {all:.1}% right, for {all_for:.1}%")
    }
}

pub fn dump(cases: &[Case], model: &Model, path: &str) {
    use felys_peg::internal::training::{Class, Feature};
    use felys_grammar::{Diagnostic, Fix, apply_fixes};
    let mut out = String::new();
    let name = |i: usize| if i < 2 * Feature::COUNT { format!("{:?}", Feature::ALL[i / 2]) } else { format!("{}:{:?}", (i - 2 * Feature::COUNT) / Class::COUNT, Class::ALL[(i - 2 * Feature::COUNT) % Class::COUNT]) };
    for case in cases.iter().filter(|it| it.is_one_token && it.known_is_right.is_none()) {
        let p = probabilities(case, &model.weights);
        let c = &case.candidates;
        let mut order = Vec::from_iter(0..c.len());
        let conf = |i: usize| (0..c.len()).filter(|&j| c[j].outcome == c[i].outcome).map(|j| p[j]).sum::<f32>();
        order.sort_by(|&a, &b| conf(b).total_cmp(&conf(a)).then(p[b].total_cmp(&p[a])));
        let b = &case.mistake.broken;
        let show = |i: usize| { let e = &c[i].edits; let s = e.first().map_or(0, |e| e.span.start); let t = apply_fixes(b, [&Diagnostic::error("", "", 0..0).with_fix(Fix::new("", e.clone()))]);
            let _ = t; format!("{:.2}{}{} {:?}«{}»{:?}", conf(i), if c[i].is_whole {"R"} else {""}, if c[i].is_fix {""} else {"h"}, &b[b.floor_char_boundary(s.saturating_sub(6))..s], e.iter().map(|e| format!("{}→{}", &b[e.span.start..b.floor_char_boundary(e.span.end.min(e.span.start+12))], e.text).replace('\n',"⏎")).collect::<Vec<_>>().join("|"), &b[e.first().map_or(0,|e|e.span.end)..].chars().take(3).collect::<String>()) };
        let feats = |i: usize| c[i].features.iter().filter(|f| f.0 >= 2 * Feature::COUNT || f.0 % 2 == 0).map(|&(f, v)| format!("{}={v:.1}", name(f))).collect::<Vec<_>>().join(" ");
        let right = order.iter().copied().find(|&i| c[i].is_whole);
        let top = order.first().copied();
        let tag = match top { Some(t) if c[t].is_whole && c[t].is_fix => "OK", Some(t) if c[t].is_whole => "NOFIX", _ if right.is_none() => "ABSENT", _ if !c[right.unwrap()].is_fix => "WRONGH", _ => "WRONG" };
        out += &format!("{tag}\t{:.2}\t{}\t{} none {:.2}\t{}\t{}\n", top.map_or(0.0, conf), felys_tests::mistakes::describe_change(b, &case.mistake.right).replace('\t'," "), order.iter().take(3).map(|&i| show(i)).chain(right.filter(|r| !order[..3.min(order.len())].contains(r)).map(show)).collect::<Vec<_>>().join(" ; "), p[c.len()], top.map(feats).unwrap_or_default(), right.map(feats).unwrap_or_default());
    }
    std::fs::write(path, out).unwrap();
}

pub fn point(cases: &[Case], model: &Model, t: f32) -> String { let (f, all) = fixes(cases, model); let (p, n) = precision(&f, t); format!("[{t} {:.1}@{:.1}={:.1}]", 100.0 * p, 100.0 * n as f32 / all as f32, 100.0 * p * n as f32 / all as f32) }
