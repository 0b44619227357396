//! Seeded one-token mistakes.
