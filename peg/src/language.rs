//! A grammar's tables, with what parsing works out from them once.

use alloc::vec::Vec;
use core::ops::Deref;

use felys_tables::Tables;
use once_cell::race::OnceBox;

/// A grammar that is ready to run.
#[derive(Debug)]
pub struct Language {
    tables: Tables,
    /// For each instruction, the fewest tokens that finish its procedure. Recovery works them out when it first runs.
    pub(crate) distances: OnceBox<Vec<u32>>,
}

impl From<Tables> for Language {
    fn from(tables: Tables) -> Self {
        Self { tables, distances: OnceBox::new() }
    }
}

impl Deref for Language {
    type Target = Tables;

    #[inline(always)]
    fn deref(&self) -> &Tables {
        &self.tables
    }
}
