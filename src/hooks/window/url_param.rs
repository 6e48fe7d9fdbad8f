use std::fmt::Display;
use std::str::FromStr;

use super::host_query::use_host_query;
use crate::is_same;
use crate::prelude::*;

/// A signal that is kept in the page's query string, as `?name=value`, and follows Back and Forward.
///
/// It is `default` while the parameter is missing or cannot be parsed, and setting it to `default`
/// removes the parameter. The rest of the address is left as it is. A write or batch makes one
/// history entry, with all that its effects write. What is written at once in answer to Back or
/// Forward corrects that entry, and adds none. Calls with one name share their value.
///
/// Outside a browser the query is in memory, where [`HostWindow`](super::HostWindow) can set and read
/// it.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// HostWindow::current().set_query("?page=3");
/// let page = use_url_param("page", 1);
/// let search = use_url_param("q", String::new());
/// assert_eq!(page.get(), 3);
///
/// batch(|| {
///     search.set("R&D".into());
///     page.set(1);
/// });
/// assert_eq!(HostWindow::current().query(), "q=R%26D");
/// # });
/// ```
#[composable]
pub fn use_url_param<T: FromStr + Display + Clone + PartialEq + 'static>(
    name: impl Into<String>,
    default: T,
    /// Whether a write replaces the history's entry and adds none, as suits a search box.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let search = use_url_param_with("q", String::new(), UrlParamOptions::new().replace(true));
    /// search.set("mil".into());
    /// assert_eq!(HostWindow::current().query(), "q=mil");
    /// # });
    /// ```
    #[default(false)]
    replace: bool,
) -> Signal<T> {
    let (query, name, default) = (use_host_query(), name.into(), stored(default));
    let text = query.follow(name.clone());
    let value = move || {
        let parsed = text.with(|text| text.as_ref()?.parse().ok());
        parsed.unwrap_or_else(|| default.get())
    };
    writable(value, move |new: T| {
        query.refresh();
        let is_default = default.with(|default| is_same(default, &new));
        let adds_entry = !replace && !is_same(&value(), &new);
        query.write(&name, (!is_default).then(|| new.to_string()), adds_entry);
    })
}
