//! `felys lsp`, over the real protocol.

pub mod editor;
mod grammars;
mod hooks;
mod languages;
#[cfg(unix)]
mod links;
mod modules;
mod names;
mod protocol;
mod queries;
#[cfg(unix)]
mod real;

const CALC: &str = r#"@(skip) rex SPACE: [ \t\r\n]+ ;
@(skip, shortest) rex NOTE: '/*' ANY* '*/' ;
rex DIGIT: [0-9] ;
rex N: DIGIT+ ;
rex Q: '"' [^"]* '"' ;
rex W: [a-z]+ ;
peg program: statement* ;
/// One step.
peg statement:
    / 'let' [name=W '=' expr ';']  #let
    / 'if' [expr block] ('else' block)?  #if
    / W<'show'> expr ';'  #show
    / expr ';'  #eval
    ;
peg block: '{' statement* ['}'] ;
peg expr: expr '+' atom / atom ;
peg atom: N / Q / W '(' ')' / W / 'true' ;
"#;
