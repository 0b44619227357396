//! Seeded random grammars and texts.
