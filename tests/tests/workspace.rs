//! Names across files.
