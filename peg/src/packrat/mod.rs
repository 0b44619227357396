//! What the machine and generated functions share: the log of the tree, the memo table and the growing of seeds.

mod log;
mod memo;
mod seeds;
mod unlink;

pub(crate) use log::{ContextualToken, Entry, Log};
pub use memo::Memo;
pub(crate) use memo::{MemoKey, MemoTable, Outcome, is_worth_memoising};
pub(crate) use seeds::{Round, Seeds};
pub(crate) use unlink::Postorder;
