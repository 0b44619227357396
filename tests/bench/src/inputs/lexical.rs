//! Made-up texts for the lexers with many keywords and with modes.

use fastrand::Rng;

const SIZE: usize = 2 << 20;
const NAMES: [&str; 16] = [
    "id",
    "user_id",
    "orders",
    "created_at",
    "total",
    "customer",
    "price",
    "status",
    "item",
    "quantity",
    "email",
    "t",
    "account_balance",
    "region",
    "title",
    "n",
];
const WORDS: [&str; 12] =
    ["the", "order", "was", "sent", "to", "your", "address,", "and", "arrives", "on", "Monday.", "Größe"];

fn pick<'a>(rng: &mut Rng, items: &[&'a str]) -> &'a str {
    items[rng.usize(..items.len())]
}

fn prose(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(1..=most)).map(|_| pick(rng, &WORDS)).collect::<Vec<_>>().join(" ")
}

fn repeat(mut piece: impl FnMut(&mut Rng) -> String) -> String {
    let (mut text, mut rng) = (String::new(), Rng::with_seed(7));
    while text.len() < SIZE {
        text += &piece(&mut rng);
    }
    text
}

/// Statements in the shape of SQL's, some in capitals. In a shape, `K` is any of the keywords, `N` a name, `9` a
/// number and `S` a string.
pub fn sql() -> String {
    const SHAPES: [&str; 6] = [
        "select N.N, K(N) as N\n  from N left join N on N.N = N.N\n where N >= 9 and N is not null\n order by N desc",
        "insert into N (N, N, N) values (9, S, K)",
        "update N set N = N + 9, N = S where N in (select N from N where N like S)",
        "create table N (\n  N K primary key,\n  N K not null default 9,\n  N K references N (N) K K\n)",
        "alter K N K K N K",
        "-- S\ngrant K, K on K N to N with K K",
    ];
    let words = include_str!("../../grammars/sql.peg").split_whitespace();
    let keywords: Vec<&str> = words.filter_map(|word| word.strip_prefix('\'')?.strip_suffix("'i")).collect();
    repeat(|rng| {
        let in_case = if rng.bool() { str::to_uppercase } else { str::to_owned };
        let pieces = pick(rng, &SHAPES).chars().map(|letter| match letter {
            'K' => in_case(pick(rng, &keywords)),
            'N' => pick(rng, &NAMES).to_owned(),
            '9' => rng.u16(..).to_string(),
            'S' => format!("'{}'", prose(rng, 4)),
            _ => in_case(&letter.to_string()),
        });
        pieces.collect::<String>() + ";\n"
    })
}

/// A template with at most this many words of text between its tags.
pub fn template(words: usize) -> String {
    fn expression(rng: &mut Rng, depth: u32) -> String {
        match rng.u32(..if depth == 0 { 4 } else { 9 }) {
            0 => rng.u8(..).to_string(),
            1 => pick(rng, &NAMES).to_owned(),
            2 => format!("{}.{}", pick(rng, &NAMES), pick(rng, &NAMES)),
            3 => format!("\"{}\"", prose(rng, 6)),
            4 => format!("\"{} {{{{ {} }}}}\\n\"", prose(rng, 3), expression(rng, depth - 1)),
            5 | 6 => format!("{} | {}({})", expression(rng, depth - 1), pick(rng, &NAMES), expression(rng, 0)),
            _ => {
                let operator = pick(rng, &["+", "==", "<=", "and"]);
                format!("{} {operator} {}", expression(rng, depth - 1), expression(rng, depth - 1))
            }
        }
    }
    repeat(|rng| {
        let (text, value, name) = (prose(rng, words), expression(rng, 2), pick(rng, &NAMES));
        match rng.u32(..4) {
            0 => format!("{{% if {value} %}}<p>{text}</p>{{% end %}}\n"),
            1 => format!("{{% for {name} in {value} %}}\n  <li>{text} {{{{ {name} }}}}</li>\n{{% end %}}\n"),
            2 => format!("{{% set {name} = {value} %}}\n"),
            _ => format!("<td>{text} {{{{ {value} }}}}</td>\n"),
        }
    })
}
