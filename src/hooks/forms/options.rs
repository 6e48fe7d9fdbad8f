//! The two ways to make a field. The builder is by hand, since its async rule may be absent.

use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use super::check::AsyncRule;
use super::field::{self, Field};

/// A form field: a value, and a `rule` that says what is wrong with it.
///
/// The rule may read other signals, and is checked again when they change. For a rule that has to
/// ask a server, see [`FieldOptions::check`].
///
/// ```
/// use composables::{hooks::use_field, prelude::*};
///
/// App::new().run(|| {
///     let age = use_field(0, |&age| if age >= 18 { Ok(()) } else { Err("too young".into()) });
///     assert!(!age.valid.get());
///     assert_eq!(age.error.get(), None);
///
///     age.touch();
///     assert_eq!(age.error.get().as_deref(), Some("too young"));
///
///     age.value.set(30);
///     assert!(age.valid.get() && age.dirty.get());
/// });
/// ```
#[track_caller]
pub fn use_field<T: Clone + PartialEq + 'static>(
    initial: T,
    rule: impl Fn(&T) -> Result<(), String> + 'static,
) -> Field<T> {
    use_field_with(initial, rule, FieldOptions::new())
}

/// [`use_field`], with [options](FieldOptions).
#[track_caller]
pub fn use_field_with<T: Clone + PartialEq + 'static>(
    initial: T,
    rule: impl Fn(&T) -> Result<(), String> + 'static,
    options: FieldOptions<T>,
) -> Field<T> {
    field::use_field(initial, rule, options.check, options.debounce)
}

/// The options of [`use_field_with`].
#[must_use]
pub struct FieldOptions<T> {
    check: Option<AsyncRule<T>>,
    debounce: Option<Duration>,
}

impl<T> FieldOptions<T> {
    /// Every option at its default: no async rule.
    pub fn new() -> Self {
        Self {
            check: None,
            debounce: None,
        }
    }

    /// An async rule, asked about each new value for which the plain rule holds.
    ///
    /// It is not asked about the initial, loaded or saved value. A change drops the question that is
    /// under way, and until the answer comes `checking` is true and `valid` false. If the rule is
    /// cancelled or panics, the field stays invalid with no error, and the next submit asks again.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let options = FieldOptions::new().check(async |name: &str| match name {
    ///     "root" => Err("taken".into()),
    ///     _ => Ok(()),
    /// });
    /// let name = use_field_with("", |_| Ok(()), options);
    ///
    /// name.value.set("root");
    /// assert!(name.checking.get() && !name.valid.get());
    /// assert!(!use_form(name).check().await);
    /// assert_eq!(name.error.get().as_deref(), Some("taken"));
    /// # });
    /// ```
    pub fn check(mut self, check: impl AsyncFn(T) -> Result<(), String> + 'static) -> Self
    where
        T: 'static,
    {
        let check = Rc::new(check);
        self.check = Some(Rc::new(move |value| {
            let check = check.clone();
            Box::pin(async move { check(value).await })
        }));
        self
    }

    /// How long a value must be still before [`check`](Self::check) is asked about it. The field is
    /// `checking` meanwhile. A form's `submit` or `check` cuts the wait short.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// let asked = signal(Vec::new());
    /// let options = FieldOptions::new()
    ///     .check(async move |name| Ok(asked.update(|asked| asked.push(name))))
    ///     .debounce(Duration::from_millis(300));
    /// let name = use_field_with("", |_| Ok(()), options);
    ///
    /// for typed in ["A", "Ad", "Ada"] {
    ///     name.value.set(typed);
    ///     advance(Duration::from_millis(200));
    /// }
    /// advance(Duration::from_millis(100));
    /// assert_eq!(asked.get(), ["Ada"]);
    /// # });
    /// ```
    pub fn debounce(mut self, debounce: impl Into<Option<Duration>>) -> Self {
        self.debounce = debounce.into();
        self
    }
}

impl<T> Default for FieldOptions<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for FieldOptions<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FieldOptions")
            .field("debounce", &self.debounce)
            .finish_non_exhaustive()
    }
}
