//! `felys play`: its server over real connections, and its page in a real browser.

mod browser;
mod client;
mod drafts;
mod server;
mod webdriver;
