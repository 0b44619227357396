//! Formats a tree.
