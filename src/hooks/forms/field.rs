use std::time::Duration;

use super::changes::count_changes;
use super::check::{Verdict, use_check};
use super::gauge::{Gauge, Standing};
use super::ledger::{Claim, Ledger};
use super::members::{Member, Order};
use super::save::Save;
use crate::is_same;
use crate::prelude::*;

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
#[composable(eq)]
pub fn use_field<T: Clone + PartialEq + 'static>(
    initial: T,
    rule: impl Fn(&T) -> Result<(), String> + 'static,
    /// An async rule, asked about each new value for which the plain rule holds.
    ///
    /// It is not asked about the initial, loaded or saved value. A change drops the question that is
    /// under way, and until the answer comes `checking` is true and `valid` false. If the rule is
    /// cancelled or panics, the field stays invalid with no error, and the next submit asks again.
    ///
    /// It is asked again when a signal that it has read changes, unless it read that with `peek`. If
    /// it has refused the value, [`clear_error`](Field::clear_error) asks it again too.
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
    #[default(None)]
    check: Option<impl AsyncFn(T) -> Result<(), String> + 'static>,
    /// How long a value must be still before [`check`](FieldOptions::check) is asked about it. The field is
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
    #[default(None)]
    debounce: Option<Duration>,
) -> Field<T> {
    let (value, reference) = (signal(initial.clone()), signal(initial));
    let (touched, restarts, changes) = (signal(false), signal(0), count_changes(value));
    let dirty = computed(move || value.with(|value| reference.with(|it| !is_same(it, value))));

    let broken_rule = computed(move || value.with(&rule).err());
    let check = check.map(|rule| {
        let is_needed = computed(move || dirty.get() && broken_rule.with(Option::is_none));
        use_check(value, changes(), is_needed, rule, debounce)
    });
    let verdict = move || check.map_or(Verdict::Passed, |check| check.verdict.get());
    let problem = move || {
        broken_rule.get().or_else(|| match verdict() {
            Verdict::Failed(problem) => Some(problem),
            _ => None,
        })
    };

    let refusal = signal(None::<Refusal>);
    let refused = move || refusal.with(|it| it.as_ref()?.text_if_current());
    let clear_refusal = move || {
        if refusal.with(Option::is_some) {
            refusal.update(|refusal| *refusal = None);
        }
    };

    let checking = computed(move || matches!(verdict(), Verdict::Due | Verdict::Asked));
    let standing = computed(move || {
        if refused().is_some() || broken_rule.with(Option::is_some) {
            return Standing::Invalid;
        }
        match verdict() {
            Verdict::Passed => Standing::Valid,
            Verdict::Due | Verdict::Asked => Standing::Undecided,
            Verdict::Failed(_) | Verdict::Unanswered => Standing::Invalid,
        }
    });

    let ledger = Ledger::new(value, dirty);
    let clear_error = move || {
        if ledger.claim(Save::current()) != Claim::Void {
            clear_refusal();
            check.into_iter().for_each(|check| check.appeal());
        }
    };
    let restart = move |loaded: Option<T>| {
        let save = (loaded.as_ref()).map_or_else(Save::current, |it| ledger.save_answered_by(it));
        match (ledger.claim(save), loaded) {
            (Claim::Current, loaded) => {
                loaded.into_iter().for_each(|it| reference.set(it));
                value.set(reference.get());
                touched.set(false);
                clear_refusal();
                restarts.update(|restarts| *restarts += 1);
                ledger.restart(save);
            }
            (Claim::TypedOver, Some(loaded)) => {
                save.inspect(|&save| ledger.correct(save, loaded.clone()));
                reference.set(loaded);
            }
            (Claim::TypedOver, None) | (Claim::Void, _) => {}
        }
    };
    let reset = move || restart(None);
    // An action that took a `T` would make every action ask its caller for `T: 'static`.
    let incoming = stored(None);
    let obey = callback(move |order| match order {
        Order::Touch => touched.set(true),
        Order::Hurry => check.into_iter().for_each(|check| check.hurry()),
        Order::Reset => reset(),
        Order::Enter(save) => ledger.enter(save),
        Order::CatchUp => ledger.catch_up(),
        Order::MarkSaved { only_if_sent } => {
            if (!only_if_sent || ledger.is_sent())
                && let Some(saved) = ledger.mark(ledger.save_meant())
            {
                reference.set(saved);
            }
        }
    });

    expose! {
        //! One value of a form, and what is wrong with it. Made by [`use_field`].

        /// The value, for an input to bind to.
        mut value: T,
        /// The text given to `set_error`, or else what a rule finds wrong, once the field has been
        /// touched.
        error: Option<String> = computed(move || refused().or_else(|| touched.get().then(problem)?)),
        /// Whether the rules are known to hold and no error has been set, touched or not.
        valid: bool = computed(move || standing.get() == Standing::Valid),
        /// Whether the verdict of the [async rule](super::FieldOptions::check) is still to come.
        checking: bool,
        /// Whether the value differs from the initial one, or the one last loaded or saved.
        dirty: bool,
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
        /// Goes back to the initial value, or the one last loaded or saved, untouched. Called by a
        /// form's `send`, it leaves a value alone that was typed since the submit.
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
        fn reset(),
        /// Takes back [`set_error`](Self::set_error), as when its cause was in another field. If the
        /// [async rule](super::FieldOptions::check) has refused the value, it is asked again.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let (country, zip) = (signal("NO"), use_field("00184", |_| Ok(())));
        /// watch(country, move |_, _| zip.clear_error());
        ///
        /// zip.set_error("not in this country");
        /// country.set("IT");
        /// assert!(zip.valid.get());
        /// # });
        /// ```
        fn clear_error(),
        pub(self) let incoming: Stored<Option<T>>,
        pub(self) fn load_incoming() = move || {
            if let Some(loaded) = incoming.with_mut(Option::take) {
                restart(Some(loaded));
            }
        },
        pub(self) fn refuse(text: String) = move |text| {
            if ledger.claim(ledger.save_meant()) != Claim::Current {
                return;
            }
            let changes = changes();
            let at = changes.get();
            refusal.update(|refusal| *refusal = Some(Refusal { text, changes, at }));
        },
        pub(super) let gauge: Gauge = Gauge { standing, checking, dirty },
        pub(super) let member: Member = Member {
            restarts: restarts.readonly(),
            started: ledger.started,
            obey,
        },
    }
}

impl<T> Field<T> {
    /// Starts afresh from `value`, which `dirty` and `reset` now refer to. It fills an edit form.
    ///
    /// Called by a form's `send`, it keeps a value that was typed since the submit, which is then
    /// compared with `value`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let city = use_field("", |_| Ok(()));
    /// city.load("Oslo");
    /// assert!(!city.dirty.get());
    ///
    /// city.value.set("Rome");
    /// city.reset();
    /// assert_eq!(city.value.get(), "Oslo");
    /// # });
    /// ```
    #[track_caller]
    pub fn load(self, value: T)
    where
        T: 'static,
    {
        self.incoming.set(Some(value));
        self.load_incoming();
    }

    /// Shows a server's verdict on the present value in `error`, touched or not. The field is
    /// invalid until its value changes, or it is reset or loaded.
    ///
    /// Called by a form's `send`, it is about the value that was sent. If the field holds another by
    /// then, it does nothing.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let name = use_field("root", |_| Ok(()));
    /// name.set_error("taken");
    /// assert_eq!(name.error.get().as_deref(), Some("taken"));
    ///
    /// name.value.set("ada");
    /// assert_eq!(name.error.get(), None);
    /// # });
    /// ```
    #[track_caller]
    pub fn set_error(self, text: impl Into<String>) {
        self.refuse(text.into());
    }
}

/// What `set_error` was given, when the count of the value's `changes` was `at`.
struct Refusal {
    text: String,
    changes: ReadSignal<u64>,
    at: u64,
}

impl Refusal {
    fn text_if_current(&self) -> Option<String> {
        (self.changes.get() == self.at).then(|| self.text.clone())
    }
}
