//! Variables that are read before any `let`, or that no file reads.

use std::collections::HashMap;

use felys_peg::{Diagnostic, OwnedTree};

use crate::calc::Token;
use crate::calc::typed::{Let, Variable, Visitor};

/// The findings in each file.
pub fn check(files: &[OwnedTree]) -> Vec<Vec<Diagnostic>> {
    let mut variables = Variables::default();
    for file in files {
        variables.findings.push(Vec::new());
        variables.visit(file.root());
    }
    for Definition { file, name, .. } in variables.defined.into_values().filter(|definition| !definition.is_read) {
        let message = format!("`{}` is never read", name.text());
        variables.findings[file].push(Diagnostic::warning("unused-variable", message, name.span()));
    }
    variables.findings
}

/// The first `let` of a name.
struct Definition<'t> {
    file: usize,
    name: Token<'t>,
    is_read: bool,
}

#[derive(Default)]
struct Variables<'t> {
    defined: HashMap<&'t str, Definition<'t>>,
    /// For each file so far. The last is being visited.
    findings: Vec<Vec<Diagnostic>>,
}

impl<'t> Visitor<'t> for Variables<'t> {
    // On leaving, so that `let x = x;` reads `x` before it is defined.
    fn leave_let(&mut self, binding: Let<'t>) {
        let (file, name) = (self.findings.len() - 1, binding.name());
        self.defined.entry(name.text()).or_insert(Definition { file, name, is_read: false });
    }

    fn leave_variable(&mut self, variable: Variable<'t>) {
        if let Some(definition) = self.defined.get_mut(variable.text()) {
            definition.is_read = true;
        } else if let Some(findings) = self.findings.last_mut() {
            let message = format!("`{}` is not defined", variable.text());
            findings.push(Diagnostic::error("undefined-variable", message, variable.span()));
        }
    }
}
