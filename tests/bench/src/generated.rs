//! The same grammars as compiled code.

pub type Parse = fn(&str) -> felys_peg::Tree<'_>;

macro_rules! modules {
    ($($name:ident)*) => {$(
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}
modules!(json lua python ladder precedence direct mutual template sql);

/// That of a bundled grammar.
pub fn parser(language: &str) -> Parse {
    match language {
        "json" => json::parse,
        "lua" => lua::parse,
        "python" => python::parse,
        _ => panic!("{language} is not generated"),
    }
}
