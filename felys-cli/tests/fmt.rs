//! `felys fmt`.
