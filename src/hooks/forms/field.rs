use crate::prelude::*;

/// A form field: a value, and a `rule` that says what is wrong with it.
///
/// The rule may read other signals, and is checked again when they change.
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
#[composable]
pub fn use_field<T: Clone + PartialEq + 'static>(
    initial: T,
    rule: impl Fn(&T) -> Result<(), String> + 'static,
) -> Field<T> {
    let (value, touched) = (signal(initial.clone()), signal(false));
    let initial = stored(initial);
    let problem = computed(move || value.with(&rule).err());

    expose! {
        //! One value of a form, and what is wrong with it. Made by [`use_field`].

        /// The value, for an input to bind to.
        mut value: T,
        /// What the rule finds wrong, once the field has been touched.
        error: Option<String> = computed(move || touched.get().then(|| problem.get())?),
        /// Whether the rule holds, touched or not.
        valid: bool = computed(move || problem.with(Option::is_none)),
        /// Whether the value differs from the initial one.
        dirty: bool = computed(move || value.with(|value| initial.with(|it| it != value))),
        /// Whether `touch` has been called. A change of the value does not touch the field.
        touched: bool,
        /// Lets `error` show. Call it when the input loses focus.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let age = use_field(0, |&age| if age > 0 { Ok(()) } else { Err("required".into()) });
        /// age.touch();
        /// assert_eq!(age.error.get().as_deref(), Some("required"));
        /// # });
        /// ```
        fn touch() = move || touched.set(true),
        /// Goes back to the initial value, untouched.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let age = use_field(0, |_| Ok(()));
        /// age.value.set(30);
        /// age.touch();
        /// age.reset();
        /// assert_eq!((age.value.get(), age.touched.get()), (0, false));
        /// # });
        /// ```
        fn reset() = move || {
            value.set(initial.get());
            touched.set(false);
        },
    }
}
