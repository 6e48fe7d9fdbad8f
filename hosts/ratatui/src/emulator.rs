//! What the environment says of the terminal, which crossterm has no way to ask.

use std::env;

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Some terminals name their background here, where 7 and 15 are white. Most others are dark.
pub(crate) fn is_dark() -> bool {
    !matches!(variable("COLORFGBG").rsplit(';').next(), Some("7" | "15"))
}

pub(crate) fn has_title() -> bool {
    !matches!(variable("TERM").as_str(), "linux" | "dumb")
}

pub(crate) fn has_clipboard() -> bool {
    has_title() && variable("TERM_PROGRAM") != "Apple_Terminal"
}
