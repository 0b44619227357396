//! Divisions by zero, and loops whose condition cannot change.

use std::collections::HashMap;

use felys_peg::{Diagnostic, Node, NodeId, OwnedTree};

use crate::calc::typed::kinds::{ProductOp, SumOp};
use crate::calc::typed::{Expr, Product, Visitor, While};

pub fn check(file: &OwnedTree) -> Vec<Diagnostic> {
    let mut constants = Constants::default();
    constants.visit(file.root());
    constants.findings
}

#[derive(Default)]
struct Constants {
    /// A side table: the value of each expression that reads no variable. It borrows nothing from the tree.
    values: HashMap<NodeId, f64>,
    findings: Vec<Diagnostic>,
}

impl Constants {
    fn value(&self, expr: Expr<'_>) -> Option<f64> {
        self.values.get(&expr.id()).copied()
    }

    /// Children are left before their parent, so their values are in the table already and nothing recurses.
    fn record(&mut self, node: Node<'_>) -> Option<()> {
        let value = match Expr::try_from(node).ok()? {
            Expr::Number(number) => number.text().parse().ok()?,
            Expr::Variable(_) => return None,
            Expr::Group(group) => self.value(group.inner())?,
            Expr::Negate(negate) => -self.value(negate.operand())?,
            Expr::Less(less) => f64::from(self.value(less.lhs())? < self.value(less.rhs())?),
            Expr::Power(power) => self.value(power.lhs())?.powf(self.value(power.rhs())?),
            Expr::Sum(sum) => match sum.op_kind() {
                SumOp::Plus => self.value(sum.lhs())? + self.value(sum.rhs())?,
                SumOp::Minus => self.value(sum.lhs())? - self.value(sum.rhs())?,
            },
            Expr::Product(product) => match product.op_kind() {
                ProductOp::Star => self.value(product.lhs())? * self.value(product.rhs())?,
                ProductOp::Slash => self.value(product.lhs())? / self.value(product.rhs())?,
            },
        };
        self.values.insert(node.id(), value);
        Some(())
    }
}

impl<'t> Visitor<'t> for Constants {
    fn leave(&mut self, node: Node<'t>) {
        self.record(node);
    }

    fn leave_product(&mut self, product: Product<'t>) {
        if product.op_kind() == ProductOp::Slash && self.value(product.rhs()) == Some(0.0) {
            self.findings.push(Diagnostic::error("division-by-zero", "this divisor is zero", product.rhs().span()));
        }
        self.record(*product);
    }

    fn leave_while(&mut self, statement: While<'t>) {
        if let Some(value) = self.value(statement.condition()) {
            let message = if value == 0.0 { "this loop never runs" } else { "this loop never ends" };
            self.findings.push(Diagnostic::warning("constant-condition", message, statement.condition().span()));
        }
    }
}
