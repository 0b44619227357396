//! The part that a token plays in layout, by the conventions that most languages share.

/// What a token is to the formatter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Open(Bracket),
    Close(Bracket),
    Comma,
    Semicolon,
    Colon,
    /// What joins the parts of a path, such as `.` and `::`.
    Dot,
    /// What stands between a thing and its definition, such as `=`, `+=` and `=>`.
    Assign,
    Operator,
    Keyword(Keyword),
    /// A name, a number, a string or the like.
    Word,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    /// A pair of operators that a node uses as brackets, as in `Vec<T>` and `|x|`.
    Angle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Plain,
    /// A body comes after it, as after `then`.
    Opens,
    /// A body comes before it, as before `end`.
    Closes,
}

impl Role {
    /// The role of a literal, or of a token that is all punctuation.
    pub fn of(text: &str) -> Self {
        if text.contains(char::is_alphanumeric) && !text.ends_with(['(', '[', '{']) {
            return Self::of_word(&text.to_ascii_lowercase());
        }
        let bracket = |marks: [char; 3]| {
            let found = marks.iter().position(|&mark| text.contains(mark))?;
            Some([Bracket::Round, Bracket::Square, Bracket::Curly][found])
        };
        match (text, bracket(['(', '[', '{']), bracket([')', ']', '}'])) {
            ("_", ..) | (_, Some(_), Some(_)) => Self::Word,
            (_, Some(bracket), _) => Self::Open(bracket),
            (_, _, Some(bracket)) => Self::Close(bracket),
            (",", ..) => Self::Comma,
            (";" | ";;", ..) => Self::Semicolon,
            (":", ..) => Self::Colon,
            ("." | "::" | "?." | ".." | "..=" | "..<", ..) => Self::Dot,
            ("==" | "===" | "!=" | "!==" | "<=" | ">=" | "~=" | ">>=", ..) => Self::Operator,
            ("->" | "=>" | "<-" | ":-", ..) => Self::Assign,
            _ if text.ends_with('=') => Self::Assign,
            _ => Self::Operator,
        }
    }

    fn of_word(word: &str) -> Self {
        Self::Keyword(match word {
            "true" | "false" | "null" | "nil" | "none" | "this" | "self" | "super" => return Self::Word,
            "then" | "else" | "do" | "begin" | "of" | "with" | "is" | "loop" | "repeat" | "try" => Keyword::Opens,
            "fi" | "od" | "done" | "esac" | "until" => Keyword::Closes,
            _ if word.starts_with("end") => Keyword::Closes,
            _ => Keyword::Plain,
        })
    }

    pub fn is_keyword(self) -> bool {
        matches!(self, Self::Keyword(_))
    }

    /// Whether it ends what a bracket or a keyword has begun.
    pub fn closes(self) -> bool {
        matches!(self, Self::Close(_) | Self::Keyword(Keyword::Closes))
    }

    pub fn separates(self) -> bool {
        matches!(self, Self::Comma | Self::Semicolon)
    }
}
