use std::rc::Rc;

use super::fields::{Fields, gauge};
use super::gauge::{Gauge, Standing};
use super::members::{Members, Order};
use super::submission::{Sending, Submission};
use super::waiting::wait_while;
use crate::prelude::*;

/// Checks, submits and resets any set of [fields](Fields) as one.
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
#[composable(eq)]
pub fn use_form(fields: impl Fields) -> Form {
    let fields = Rc::new(fields);
    let gauge = gauge(fields.clone());
    let valid = computed(move || gauge.standing.get() == Standing::Valid);
    let submission = Submission::new(gauge.standing, gauge.dirty);
    let start_afresh = callback(move |()| submission.start_afresh());
    // Only an order reads this, so rows that come and go do not pay for it.
    let list = move || {
        let mut members = Members::default();
        members.forms.push(start_afresh);
        fields.list(&mut members);
        members
    };
    let members = computed_by(list, |_, _| false);
    let tell = move |order| members.get().tell(order);

    expose! {
        //! Several fields, checked and submitted as one. Made by [`use_form`].

        /// Whether every field is valid, touched or not.
        valid: bool,
        /// Whether any field is waiting for its async rule.
        checking: bool = gauge.checking,
        /// Whether any field is dirty. Adding or removing a row does not count.
        dirty: bool = gauge.dirty,
        /// Whether a submission is under way, or is waiting for an async rule.
        submitting: bool = submission.submitting,
        /// The last submission's failure. The next one clears it.
        error: Option<String> = submission.error,
        /// Resets every field, and clears `error`, also in the forms that are part of this one.
        ///
        /// A `send` that has started goes on to its end, but the form stops `submitting`, takes the next
        /// submit, and shows nothing that this `send` says. If `send` itself resets the form, it is still
        /// the form's submission, and what was typed since the submit stays.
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
            if !submission.has_left_caller_behind() {
                let members = members.get();
                members.tell(Order::Reset);
                members.forms.iter().for_each(|form| form.call(()));
            }
        },
        /// Makes each field's present value the one that `dirty` and `reset` refer to.
        ///
        /// Called by `send`, it marks the values that were sent, and any that `send` has written itself.
        /// What was typed since stays `dirty`, and a row that was added since is left alone.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let age = use_field(0, |_| Ok(()));
        /// let form = use_form(age);
        /// age.value.set(30);
        /// form.mark_saved();
        /// assert!(!form.dirty.get());
        ///
        /// form.reset();
        /// assert_eq!(age.value.get(), 30);
        /// # });
        /// ```
        fn mark_saved() = move || {
            let only_if_sent = submission.may_be_caller();
            tell(Order::MarkSaved { only_if_sent });
        },
        pub(self) fn judge(answer: &mut Option<bool>) = move |answer| {
            tell(Order::Touch);
            *answer = Some(valid.get());
        },
        pub(self) fn tell(order: Order),
        pub(self) fn start(send: Sending) = move |send| submission.start(members, send),
        pub(self) is_unsettled: bool = submission.is_unsettled,
        pub(self) let scope: Scope = Scope::current(),
        pub(super) let gauge: Gauge,
        pub(super) members: Members,
    }
}

impl Form {
    /// Touches every field, so that its error shows, and tells whether all are valid. One that
    /// is still `checking` is not: to wait for it, use [`check`](Self::check).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let age = use_field(0, |&age| if age > 0 { Ok(()) } else { Err("required".into()) });
    /// assert!(!use_form(age).validate());
    /// assert!(age.touched.get());
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// After the form's scope has ended.
    #[track_caller]
    pub fn validate(self) -> bool {
        // With no rows to touch, an action that gave the answer would be warned of as a getter.
        let mut answer = None;
        self.judge(&mut answer);
        match answer {
            Some(valid) => valid,
            None => self.valid.peek(),
        }
    }

    /// Touches every field, then runs `send`, unless a field is invalid or a submission is under way.
    /// A failure goes to `error`.
    ///
    /// Up to its first `.await`, `send` sees the very values that were validated, so read them there.
    /// It starts within this call, or if fields are `checking`, once their values at that time have
    /// passed. Resetting or loading a field calls off a submission that is still waiting for that.
    ///
    /// A submission under way is no obstacle once every field has been loaded with another record and
    /// one has been edited. It is then left behind, as by [`reset`](Self::reset).
    ///
    /// A submit that is part of a loop, as from an effect that submits again on each `error`, waits for
    /// a backoff first. A person's does not.
    ///
    /// `send` goes on as a task, and is dropped if the form's scope ends first.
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
    #[track_caller]
    pub fn submit(self, send: impl AsyncFnOnce() -> Result<(), String> + 'static) {
        self.start(Box::pin(async move { send().await }));
    }

    /// [`validate`](Self::validate), once no field is `checking`. It gives `false` if the form's scope
    /// ends first.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// let code = use_field_with(0, |_| Ok(()), FieldOptions::new().check(async |_| Ok(())));
    /// let first_step = use_form(code);
    ///
    /// code.value.set(1234);
    /// assert!(!first_step.validate());
    /// assert!(first_step.check().await);
    /// # });
    /// ```
    pub async fn check(self) -> bool {
        self.tell(Order::Touch);
        self.tell(Order::Hurry);
        wait_while(self.scope, self.checking).await;
        !self.scope.is_disposed() && self.validate()
    }

    /// Waits until the latest submission has ended, or the form's scope has. That includes a `send`
    /// that goes on after a [`reset`](Self::reset).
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
        wait_while(self.scope, self.is_unsettled).await;
    }
}
