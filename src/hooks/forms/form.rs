use std::cell::Cell;
use std::pin::Pin;
use std::rc::Rc;

use super::Fields;
use crate::hooks::{Request, use_request};
use crate::prelude::*;

type Submission = Pin<Box<dyn Future<Output = Result<(), String>>>>;

/// Checks, submits and resets a tuple of [fields](super::use_field) as one.
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// fn required(text: &String) -> Result<(), String> {
///     if text.is_empty() { Err("required".into()) } else { Ok(()) }
/// }
///
/// App::new().run(|| {
///     let name = use_field(String::new(), required);
///     let city = use_field(String::from("Oslo"), required);
///     let form = use_form((name, city));
///
///     assert!(!form.validate());
///     assert_eq!(name.error.get().as_deref(), Some("required"));
///
///     name.value.set("Ada".into());
///     assert!(form.valid.get());
/// });
/// ```
#[composable]
pub fn use_form(fields: impl Fields) -> Form {
    let mut members = Vec::new();
    fields.list(&mut members);
    let members = stored(members);
    let valid = computed(move || members.with(|all| all.iter().all(|it| it.valid().get())));
    let validate = move || {
        members.with(|all| all.iter().for_each(|it| it.touch()));
        valid.get()
    };
    // A request's parameters are `Clone`, for the repeats that a form never asks for.
    let request = use_request(async |once: Rc<Cell<Option<Submission>>>| {
        once.take().expect("a submission runs once").await
    });

    expose! {
        //! Several fields, checked and submitted as one. Made by [`use_form`].

        /// Whether every field's rule holds, touched or not.
        valid: bool,
        /// Whether any field differs from its initial value.
        dirty: bool = computed(move || members.with(|all| all.iter().any(|it| it.dirty().get()))),
        /// Whether a submission is under way.
        submitting: bool = request.loading,
        /// The last submission's failure. The next one clears it.
        error: Option<String> = request.error,
        /// Touches every field, so that its error shows, and tells whether all are valid.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let age = use_field(0, |&age| if age > 0 { Ok(()) } else { Err("required".into()) });
        /// assert!(!use_form(age).validate());
        /// assert!(age.touched.get());
        /// # });
        /// ```
        fn validate() -> bool,
        /// Resets every field, and clears `error`. A submission under way goes on.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let age = use_field(0, |_| Ok(()));
        /// let form = use_form(age);
        /// age.value.set(30);
        /// form.reset();
        /// assert_eq!(age.value.get(), 0);
        /// # });
        /// ```
        fn reset() = move || {
            members.with(|all| all.iter().for_each(|it| it.reset()));
            if !request.loading.get() {
                request.reset();
            }
        },
        pub(self) fn start(submission: Submission) = move |submission| {
            if validate() && !request.loading.get() {
                request.run(Rc::new(Cell::new(Some(submission))));
            }
        },
        pub(self) let request: Request<Rc<Cell<Option<Submission>>>, (), String>,
    }
}

impl Form {
    /// Touches every field, then runs `send` as a task, unless a field is invalid or a submission
    /// is under way. A failure goes to `error`.
    ///
    /// `send` starts when the app is next driven, and is dropped if the form's scope ends first. To
    /// empty the form, call `reset` at the end of `send`, and not right after this call.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let name = use_field("Ada", |_| Ok(()));
    /// let form = use_form((name,));
    ///
    /// form.submit(async move || Err(format!("{} is taken", name.value.get())));
    /// form.settled().await;
    /// assert_eq!(form.error.get().as_deref(), Some("Ada is taken"));
    /// # });
    /// ```
    pub fn submit(self, send: impl AsyncFnOnce() -> Result<(), String> + 'static) {
        self.start(Box::pin(async move { send().await }));
    }

    /// Waits until `submitting` is false, or the form's scope has ended.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let form = use_form(use_field(1, |_| Ok(())));
    /// form.submit(async || Ok(()));
    /// assert!(form.submitting.get());
    /// form.settled().await;
    /// assert!(!form.submitting.get());
    /// # });
    /// ```
    pub async fn settled(self) {
        self.request.settled().await;
    }
}
