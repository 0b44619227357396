//! JSON for rust-peg and for pest. Both check all that RFC 8259 asks, and neither decodes strings or numbers.

use pest::Parser;

use crate::Digest;

/// A tree of borrowed text.
pub enum Value<'a> {
    Object(Vec<(&'a str, Value<'a>)>),
    Array(Vec<Value<'a>>),
    String(&'a str),
    Number(&'a str),
    Boolean(bool),
    Null,
}

peg::parser! {
    pub grammar rust_peg() for str {
        pub rule document() -> Value<'input> = _ value:value() { value }

        rule value() -> Value<'input> = value:(
            text:string() { Value::String(text) }
            / text:number() { Value::Number(text) }
            / "{" _ members:member() ** ("," _) "}" { Value::Object(members) }
            / "[" _ items:value() ** ("," _) "]" { Value::Array(items) }
            / "true" { Value::Boolean(true) }
            / "false" { Value::Boolean(false) }
            / "null" { Value::Null }
        ) _ { value }

        rule member() -> (&'input str, Value<'input>) = key:string() _ ":" _ value:value() { (key, value) }
        rule string() -> &'input str = quiet! { $("\"" ([^ '"' | '\\' | '\0'..='\x1f'] / escape())* "\"") }
        rule escape() = "\\" (['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>)
        rule number() -> &'input str =
            quiet! { $("-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?) }
        rule _() = quiet! { [' ' | '\t' | '\r' | '\n']* }
    }
}

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
document = _{ SOI ~ value ~ EOI }
value = _{ string | number | object | array | boolean | null }
object = { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
member = { string ~ ":" ~ value }
array = { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
string = @{ "\"" ~ (']'..'\u{10ffff}' | '#'..'[' | ' '..'!' | "\\" ~ escape)* ~ "\"" }
escape = _{ "\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4} }
number = @{ "-"? ~ ("0" | ASCII_NONZERO_DIGIT ~ ASCII_DIGIT*) ~ ("." ~ ASCII_DIGIT+)? ~ (^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+)? }
boolean = { "true" | "false" }
null = { "null" }
WHITESPACE = _{ " " | "\n" | "\t" | "\r" }
"#]
struct Pest;

pub fn rust_peg(text: &str) -> bool {
    rust_peg::document(text).map(|value| Digest::of(|digest| visit(&value, digest))).is_ok()
}

/// Only strings and numbers know where they are.
fn visit(value: &Value<'_>, digest: &mut Digest) {
    let place = |text: &str| text.as_ptr().addr()..text.as_ptr().addr() + text.len();
    match value {
        Value::Object(members) => members.iter().for_each(|(key, value)| {
            digest.add(0, place(key));
            visit(value, digest);
        }),
        Value::Array(items) => items.iter().for_each(|item| visit(item, digest)),
        Value::String(text) => digest.add(1, place(text)),
        Value::Number(text) => digest.add(2, place(text)),
        Value::Boolean(value) => digest.add(3 + usize::from(*value), 0..0),
        Value::Null => digest.add(5, 0..0),
    }
}

pub fn pest(text: &str) -> bool {
    let Ok(pairs) = Pest::parse(Rule::document, text) else { return false };
    Digest::of(|digest| {
        for pair in pairs.flatten() {
            let span = pair.as_span();
            digest.add(pair.as_rule() as usize, span.start()..span.end());
        }
    });
    true
}
