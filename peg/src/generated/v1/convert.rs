//! From the tables of felys 0.1 to today's. The large lists are borrowed, not copied.

use alloc::vec::Vec;

use felys_scan::{self as scan, List};
use felys_tables::{self as tables, Calling, Expectation};

use super::{Closer, LaneTable, Language, Layout, Op, Procedure, Program, Scanner, Table, Terminal};
use crate::ids::{Address, FieldId, MessageId, NodeKind, ProcedureId, Row, RuleId, ShapeId};

impl Language {
    pub(super) fn convert(&self) -> tables::Tables {
        let Self { scanner, trivia, fragments, fragment_names, program, descriptions, messages, shapes, fields } =
            self.clone();
        let mut kinds = Vec::new();
        let shapes = shapes.iter().zip(1..).map(|(shape, count)| {
            // A grammar may call a kind `ERROR` too, which is not that of the last shape.
            let known = kinds.iter().position(|kind| *kind == shape.kind).filter(|_| count < shapes.len());
            kinds.extend(known.is_none().then(|| shape.kind.clone()));
            tables::Shape {
                kind: NodeKind::new(known.unwrap_or(kinds.len() - 1)),
                first_field: FieldId(shape.first_field),
            }
        });
        tables::Tables {
            scanner: scanner.convert(),
            trivia,
            fragments: fragments.as_ref().map(Table::convert),
            fragment_names,
            program: program.convert(),
            descriptions,
            messages,
            shapes: shapes.collect(),
            kinds: kinds.into(),
            fields,
            structure: tables::Structure::default(),
            known: tables::KnownMistakes::default(),
            overruled: Default::default(),
            editing: Default::default(),
        }
    }
}

impl Scanner {
    pub(super) fn convert(&self) -> scan::Scanner {
        let terminals =
            self.terminals.iter().cloned().map(|Terminal { name, description, literal, kind, trivia, effect }| {
                scan::Terminal { name, description, literal, kind, trivia, effect }
            });
        let closers = self.closers.iter().map(|Closer { lead, part, before, after, ends_line }| {
            let [lead, part, before, after] = [lead, part, before, after].map(Table::convert);
            scan::Closer { lead, part, before, after, ends_line: *ends_line }
        });
        let lanes =
            |LaneTable { columns, moves, began, trouble }| scan::LaneTable::new(columns, moves, began, trouble, None);
        let layout = |Layout { newline, skipped, blocks, roles }| scan::Layout { newline, skipped, blocks, roles };
        scan::Scanner {
            terminals: terminals.collect(),
            modes: self.modes.iter().map(Table::convert).collect(),
            opening: self.opening.as_ref().map(Table::convert),
            lanes: self.lanes.clone().map(lanes),
            closers: closers.collect(),
            layout: self.layout.clone().map(layout),
            contextual: List::default(),
            nests: List::default(),
            open_modes: List::default(),
        }
    }
}

impl Table {
    fn convert(&self) -> scan::Table {
        let Self { ascii, starts, columns, width, moves, accepts } = self.clone();
        scan::Table { ascii, starts, columns, width, moves, accepts, verdicts: List::default(), calls: List::default() }
    }
}

impl Program {
    fn convert(self) -> tables::Program {
        let Self { ops, procedures, width, sets, tables: targets, expects, expectations } = self;
        let procedures = procedures.iter().map(|&Procedure { entry, rule, inline, described, memo, cyclic, grows }| {
            tables::Procedure { entry: Address(entry), rule: RuleId(rule), inline, described, memo, cyclic, grows }
        });
        // The rules were numbered straight after the operators.
        let mut expectations = expectations.into_owned();
        let mut rest = &mut expectations[..];
        while let Some((&mut length, after)) = rest.split_first_mut() {
            let (list, later) = after.split_at_mut(length as usize);
            for number in list.iter_mut().filter(|number| **number as usize >= 2 * width) {
                *number = Expectation::Rule(RuleId::new(*number as usize - 2 * width)).number(width) as u32;
            }
            rest = later;
        }
        let (ops, procedures) = (ops.iter().copied().map(Op::convert).collect(), procedures.collect());
        tables::Program {
            aligns: false,
            ops,
            procedures,
            width,
            sets,
            targets,
            leaves: List::default(),
            expects,
            expectations: expectations.into(),
        }
    }
}

impl Op {
    #[rustfmt::skip]
    fn convert(self) -> tables::Op {
        use tables::Op as New;
        match self {
            Self::Take { set, fail, field } => New::Take { set: Row(set), fail: Address(fail), field: FieldId(field) },
            Self::Advance { field } => New::Advance { field: FieldId(field) },
            Self::Test { set, otherwise, fails } => New::Test { set: Row(set), otherwise: Address(otherwise), fails },
            Self::Switch { table } => New::Switch { table: Row(table) },
            Self::Loop { set, exit } => New::Loop { set: Row(set), exit: Address(exit) },
            Self::Leave { head } => New::Leave { head: Address(head) },
            Self::Touch { fail } => New::Touch { fail: Address(fail) },
            Self::Jump { to } => New::Jump { to: Address(to) },
            Self::Call { entry, fail, procedure, field, plain } => {
                let (entry, fail) = (Address(entry), Address(fail));
                let how = if plain { Calling::Node } else { Calling::General };
                New::Call { entry, fail, procedure: ProcedureId(procedure), field: FieldId(field), how, leaves: 0 }
            }
            Self::Node { shape, saves } => New::Node { shape: ShapeId(shape), saves },
            Self::ReturnNode { shape } => New::ReturnNode { shape: ShapeId(shape) },
            Self::Commit { to } => New::Commit { to: Address(to) },
            Self::Look { failed } => New::Look { failed: Address(failed) },
            Self::Unlook { to } => New::Unlook { to: Address(to) },
            Self::Raise { message } => New::Raise { message: message.map(MessageId) },
            Self::Mark { shape } => New::Mark { shape: ShapeId(shape) },
            Self::Return => New::Return,
            Self::Fail => New::Fail,
            Self::Save => New::Save,
            Self::Restore => New::Restore,
            Self::Unchain => New::Unchain,
            Self::Accept => New::Accept,
            Self::Reject => New::Reject,
        }
    }
}
