//! Finishes a program: resolves labels, shortens chains of jumps, and turns chains of tests into tables.

use std::collections::HashMap;

use felys_tables::ids::{Address, Row};
use felys_tables::{Op, Procedure, Program, Target};

use crate::rules::Set;

/// Tables take at most this many cells. Beyond that, tests stay chains.
pub(super) const MAX_CELLS: usize = 1 << 21;

/// Instructions whose targets are still labels.
#[derive(Default)]
pub(super) struct Draft {
    pub ops: Vec<Op>,
    /// For each instruction, what it tests for.
    pub expected: Vec<Set>,
    /// The address of each label.
    pub labels: Vec<Address>,
    /// The sets, which instructions still refer to by index.
    pub sets: Vec<Set>,
    /// The cells of [`Program::leaves`].
    pub leaves: Vec<u16>,
}

pub(super) fn link(draft: Draft, procedures: Vec<Procedure>, width: usize) -> Program {
    let Draft { mut ops, mut expected, labels, sets, leaves } = draft;
    ops.iter_mut().flat_map(targets).for_each(|target| *target = labels[*target]);
    // Backwards, so that each instruction finds those after it already shortened.
    for address in (0..ops.len()).rev() {
        let mut op = ops[address];
        if !matches!(op, Op::Leave { .. }) {
            targets(&mut op).for_each(|target| *target = landing(&ops, *target));
        }
        ops[address] = shortcut(&ops, address, op);
    }

    // A test that only another test leads to is jumped over by that one's table, and needs none.
    let mut entered = vec![false; ops.len() + 1];
    procedures.iter().for_each(|procedure| entered[procedure.entry] = true);
    for (address, mut op) in ops.iter().copied().enumerate().filter(|(_, op)| !matches!(op, Op::Test { .. })) {
        entered[address + 1] |= op.falls_through();
        targets(&mut op).for_each(|target| entered[*target] = true);
    }
    let is_test = |address: Address| matches!(ops[landing(&ops, address)], Op::Test { .. });
    let heads = (0..ops.len()).map(Address::new).filter(|&address| {
        matches!(ops[address], Op::Test { otherwise, .. } if entered[address] && (is_test(otherwise) || is_test(address.next())))
    });
    let heads: Vec<Address> = heads.take(MAX_CELLS.div_ceil(width)).collect();
    let mut tables = vec![0; heads.len() * width];
    let all = (0..width).collect();
    // Backwards again: where a chain comes to a later table, that has the rest of the answer.
    for (index, &head) in heads.iter().enumerate().rev() {
        decide(&ops, &sets, head, &all, &mut tables, index * width);
        let skipped = std::iter::successors(Some(head), |&test| match ops[test] {
            Op::Test { otherwise, .. } => Some(landing(&ops, otherwise)),
            _ => None,
        });
        let skipped = skipped.take_while(|&test| matches!(ops[test], Op::Test { .. } | Op::Switch { .. }));
        expected[head] = skipped.fold(Set::default(), |all, test| all.or(&expected[test]));
        ops[head] = Op::Switch { table: Row::new(index * width) };
    }
    let mut members = vec![false; sets.len() * width];
    for (row, set) in members.chunks_mut(width).zip(&sets) {
        set.iter().for_each(|terminal| row[terminal] = true);
    }
    for op in &mut ops {
        if let Op::Take { set, .. } | Op::TakeContextual { set, .. } | Op::Test { set, .. } | Op::Loop { set, .. } = op
        {
            *set = Row::new(set.index() * width);
        }
    }
    let (expects, expectations) = pack(&expected);
    Program {
        aligns: ops.contains(&Op::OpenItem),
        ops: ops.into(),
        procedures: procedures.into(),
        width,
        sets: members.into(),
        targets: tables.into(),
        leaves: leaves.into(),
        expects: expects.into(),
        expectations: expectations.into(),
    }
}

fn targets(op: &mut Op) -> impl Iterator<Item = &mut Address> {
    let targets = match op {
        Op::Call { entry, fail, .. } => [Some(entry), Some(fail)],
        Op::Take { fail: to, .. } | Op::Test { otherwise: to, .. } | Op::Loop { exit: to, .. } => [Some(to), None],
        Op::Touch { fail: to } | Op::Look { failed: to } | Op::Leave { head: to } => [Some(to), None],
        Op::TakeContextual { fail, .. } | Op::LineBreak { fail, .. } | Op::Same { fail, .. } => [Some(fail), None],
        Op::Jump { to } | Op::Commit { to } | Op::Unlook { to } => [Some(to), None],
        Op::InColumn { fail: to } | Op::CloseItem { to } => [Some(to), None],
        _ => [None, None],
    };
    targets.into_iter().flatten()
}

/// Where a run of jumps ends. Every loop starts with a test, so it does end.
fn landing(ops: &[Op], mut address: Address) -> Address {
    while let Op::Jump { to } = ops[address] {
        address = to;
    }
    address
}

/// Does two steps in one where the second needs no operand.
fn shortcut(ops: &[Op], address: usize, op: Op) -> Op {
    match op {
        Op::Jump { to } if !ops[to].falls_through() && !matches!(ops[to], Op::Test { .. }) => ops[to],
        Op::Node { shape, saves: 0 } if ops[address + 1] == Op::Return => Op::ReturnNode { shape },
        _ => op,
    }
}

/// Fills the table at `row` with where the tests from `head` on lead for each terminal. A test that was passed is not
/// made again, because a loop's body takes a token.
fn decide(ops: &[Op], sets: &[Set], head: Address, all: &Set, tables: &mut [u32], row: usize) {
    let mut pending = vec![(head, all.clone(), false)];
    while let Some((address, terminals, skipped)) = pending.pop() {
        match ops[address] {
            _ if terminals.is_empty() => {}
            Op::Test { set, otherwise, fails } => pending.extend([
                (landing(ops, otherwise), terminals.without(&sets[set]), skipped || fails),
                (landing(ops, address.next()), terminals.and(&sets[set]), skipped),
            ]),
            Op::Switch { table } => terminals.iter().for_each(|terminal| {
                let later = Target::unpack(tables[table.index() + terminal]);
                tables[row + terminal] = Target { skips_failure: skipped || later.skips_failure, ..later }.pack();
            }),
            _ => terminals
                .iter()
                .for_each(|terminal| tables[row + terminal] = Target { address, skips_failure: skipped }.pack()),
        }
    }
}

/// Lays the distinct sets end to end, each after its length, and gives the offset of each one given.
fn pack(sets: &[Set]) -> (Vec<u32>, Vec<u32>) {
    // Most are empty, so that one comes first and is not looked up.
    let mut pool = vec![0];
    let mut known = HashMap::new();
    let offsets = sets.iter().map(|set| match set.is_empty() {
        true => 0,
        false => *known.entry(set).or_insert_with(|| {
            let offset = pool.len() as u32;
            pool.push(set.iter().count() as u32);
            pool.extend(set.iter().map(|member| member as u32));
            offset
        }),
    });
    (offsets.collect(), pool)
}
