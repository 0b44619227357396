//! `felys convert`.
