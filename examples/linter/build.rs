fn main() {
    felys_grammar::generate::build("calc.peg");
}
