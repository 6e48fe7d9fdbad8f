use windows_registry::CURRENT_USER;

use super::{Bypass, variable};

const SETTINGS: &str = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings";

pub(super) fn read() -> Option<Bypass> {
    let settings = CURRENT_USER.open(SETTINGS).ok()?;
    // Here reqwest puts these two variables in the place of the system's proxy and of its list.
    let applies = settings.get_u32("ProxyEnable").ok()? != 0
        && variable("ALL_PROXY").or(variable("NO_PROXY")).is_none();
    let list = settings.get_string("ProxyOverride").ok()?;
    Some(Bypass {
        http: applies,
        https: applies,
        entries: list.split(';').map(String::from).collect(),
    })
}
