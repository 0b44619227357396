//! `felys check`.
