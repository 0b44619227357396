fn main() {
    felys_grammar::generate::build("toy.peg");
}
