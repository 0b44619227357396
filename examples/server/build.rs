fn main() {
    felys_build::build("mini.peg");
}
