//! The type checker. It has no scopes and reads no imports: the workspace says where each name is defined.

use felys_peg::Node;
use felys_server::{Diagnostic, Edit, File, Fix, Place, Workspace};

use crate::mini::Token;
use crate::mini::typed::{self, Call, Expr, Function, Parameter};

pub struct Checker<'w> {
    workspace: &'w Workspace,
    file: &'w File,
    errors: Vec<Diagnostic>,
}

impl<'w> Checker<'w> {
    pub fn new(workspace: &'w Workspace, file: &'w File) -> Self {
        Self { workspace, file, errors: Vec::new() }
    }

    pub fn check(mut self) -> Vec<Diagnostic> {
        for function in typed::root(self.file.tree()).into_iter().flat_map(|program| program.functions()) {
            let result = function.result();
            self.expect(function.body(), result.text(), self.file.place(result.span()));
        }
        self.errors
    }

    /// `int` or `text`, or `None` after an error.
    pub fn type_of(&mut self, expr: Expr<'w>) -> Option<&'w str> {
        match expr {
            Expr::Number(_) => Some("int"),
            Expr::String(_) => Some("text"),
            Expr::Variable(variable) => {
                let (_, parameter) = self.declaration::<Parameter>(variable.name(), "parameter")?;
                Some(parameter.annotation().text())
            }
            Expr::Sum(sum) => {
                let left = self.type_of(sum.lhs())?;
                self.expect(sum.rhs(), left, self.file.place(sum.lhs().span()));
                Some(left)
            }
            Expr::Call(call) => self.call(call),
        }
    }

    fn call(&mut self, call: Call<'w>) -> Option<&'w str> {
        let (home, function) = self.declaration::<Function>(call.callee().name(), "function")?;
        let (given, taken) = (call.arguments().count(), function.parameters().count());
        if given != taken {
            let note = home.place(function.name().span()).note(format!("it takes {taken}"));
            let error = Diagnostic::error("argument-count", format!("the count of arguments is {given}"), call.span());
            self.errors.push(error.with_file_note(note));
        }
        for (argument, parameter) in call.arguments().zip(function.parameters()) {
            self.expect(argument, parameter.annotation().text(), home.place(parameter.span()));
        }
        Some(function.result().text())
    }

    /// The node that declares a name, and the file that it is in.
    fn declaration<View: TryFrom<Node<'w>>>(&mut self, name: Token<'w>, what: &str) -> Option<(&'w File, View)> {
        let place = self.workspace.definition(self.file, name.span().start);
        let found = place.and_then(|place| Some((place.file, place.token()?.parent().cast().ok()?)));
        if found.is_none() {
            self.errors.push(Diagnostic::error(
                "unknown-name",
                format!("there is no {what} `{}`", name.text()),
                name.span(),
            ));
        }
        found
    }

    /// `cause` is what asks for the type, in this file or another.
    fn expect(&mut self, expr: Expr<'w>, wanted: &str, cause: Place<'w>) {
        let Some(found) = self.type_of(expr).filter(|&found| found != wanted) else { return };
        let error = Diagnostic::error("wrong-type", format!("expected `{wanted}`, found `{found}`"), expr.span())
            .with_file_note(cause.note(format!("this is `{wanted}`")));
        let digits = expr.text().trim_matches('"');
        self.errors.push(match digits.parse::<u64>() {
            Ok(number) => {
                let literal = if wanted == "int" { number.to_string() } else { format!("\"{number}\"") };
                error.with_fix(Fix::new(format!("write `{literal}`"), [Edit::new(expr.span(), literal)]))
            }
            Err(_) => error,
        });
    }
}
