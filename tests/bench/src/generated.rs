//! The same grammars as compiled code.

pub type Parse = fn(&str) -> felys_peg::Tree<'_>;

macro_rules! modules {
    ($($name:ident)*) => {$(
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}
modules!(json javascript lua python ladder precedence direct mutual template sql);

/// That of a bundled grammar.
pub fn parser(language: &str) -> Parse {
    match language {
        "json" => json::parse,
        "javascript" => javascript::parse,
        "lua" => lua::parse,
        "python" => python::parse,
        _ => panic!("{language} is not generated"),
    }
}

/// Parses a text, visits its nodes, drops the tree and says whether the text is valid.
pub fn accepts(language: &str) -> impl Fn(&str) -> bool {
    let parse = parser(language);
    move |text| crate::visits::nodes(&parse(text))
}
