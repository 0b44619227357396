fn main() {
    felys_build::build("toy.peg");
}
