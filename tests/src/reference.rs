//! A naive interpreter of the notation.
