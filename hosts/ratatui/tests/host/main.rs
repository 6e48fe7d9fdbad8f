//! The host on ratatui's test backend, and on a real terminal.

mod keys;
mod page;
mod screen;
mod waiting;

#[cfg(unix)]
mod pty;
#[cfg(unix)]
mod restoring;
#[cfg(unix)]
mod terminal;
