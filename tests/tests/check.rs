//! The fixes of the checker.
