fn main() {
    felys_build::build("calc.peg");
}
