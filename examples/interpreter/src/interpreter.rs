//! Walks the typed tree.

use std::collections::HashMap;

use felys_peg::Diagnostic;

use crate::toy::typed::kinds::BinaryOp;
use crate::toy::typed::{Binary, Expr, Statement};

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

#[derive(Default)]
pub struct Interpreter<'t> {
    variables: HashMap<&'t str, f64>,
}

impl<'t> Interpreter<'t> {
    pub fn run(&mut self, statements: impl Iterator<Item = Statement<'t>>) -> Result<()> {
        for statement in statements {
            match statement {
                Statement::Let(binding) => {
                    let value = self.evaluate(binding.value())?;
                    self.variables.insert(binding.name().text(), value);
                }
                Statement::Print(print) => println!("{}", self.evaluate(print.value())?),
                Statement::If(branch) => {
                    if self.evaluate(branch.condition())? != 0.0 {
                        self.run(branch.then().statements())?;
                    } else if let Some(otherwise) = branch.otherwise() {
                        self.run(otherwise.statements())?;
                    }
                }
                Statement::While(repeat) => {
                    while self.evaluate(repeat.condition())? != 0.0 {
                        self.run(repeat.body().statements())?;
                    }
                }
            }
        }
        Ok(())
    }

    fn evaluate(&self, expr: Expr<'t>) -> Result<f64> {
        match expr {
            Expr::Binary(binary) => self.binary(binary),
            Expr::Negate(negate) => Ok(-self.evaluate(negate.operand())?),
            Expr::Group(group) => self.evaluate(group.inner()),
            Expr::Number(number) => Ok(number.text().parse().expect("the lexeme is a decimal number")),
            Expr::Variable(variable) => self.variables.get(variable.text()).copied().ok_or_else(|| {
                let message = format!("`{}` is not defined", variable.text());
                Diagnostic::error("undefined-variable", message, variable.span()).into()
            }),
        }
    }

    fn binary(&self, binary: Binary<'t>) -> Result<f64> {
        let (lhs, rhs) = (self.evaluate(binary.lhs())?, self.evaluate(binary.rhs())?);
        Ok(match binary.op_kind() {
            BinaryOp::EqEq => f64::from(lhs == rhs),
            BinaryOp::Lt => f64::from(lhs < rhs),
            BinaryOp::Plus => lhs + rhs,
            BinaryOp::Minus => lhs - rhs,
            BinaryOp::Star => lhs * rhs,
            BinaryOp::Slash => lhs / rhs,
        })
    }
}
