//! A form against a model, with a slow and failing server and a user who never stops.

use crate::probe::*;
use composables::{hooks::*, prelude::*, testing};
use fastrand::Rng;

/// The longest that the server takes, in milliseconds.
const SLOWEST: u64 = 400;

/// What a field should hold. Each value is typed only once, so a value tells who wrote it.
#[derive(Clone, Copy)]
struct Row {
    field: Field<u32>,
    scope: Scope,
    value: u32,
    reference: u32,
    is_refused: bool,
}

#[derive(Default)]
struct Model {
    /// The first has the async rule, and stays.
    rows: Vec<Row>,
    typed: u32,
    /// While it is down, the server fails at once.
    is_down: bool,
    /// Goes up when the user resets the form.
    opening: u32,
    is_sending: bool,
    error: Option<String>,
    /// The pair of value and limit that the rule last let pass.
    passed: Option<(u32, u32)>,
    started: usize,
    ended: usize,
    /// The saves that have ended after the user typed in or reset what they sent.
    overtaken: usize,
}

#[derive(Clone, Copy)]
struct World {
    model: Stored<Model>,
    rng: Stored<Rng>,
    limit: Signal<u32>,
    rows: Collection<Field<u32>, Field<u32>>,
    form: Form,
    /// The attempts that have gone out since they were last counted.
    sends: Log<()>,
    questions: Log<()>,
}

impl World {
    fn new(seed: u64) -> Self {
        let (model, rng) = (stored(Model::default()), stored(Rng::with_seed(seed)));
        let (limit, questions) = (signal(0), Log::new());
        let rule = async move |value| {
            questions.push(());
            let (limit, roll) = (limit.get(), rng.with_mut(|rng| rng.u64(1..=SLOWEST)));
            let is_down = model.with(|model| model.is_down);
            sleep(ms(if is_down { 1 } else { roll / 4 })).await;
            if is_down || roll % 4 == 0 {
                return Err("unreachable".into());
            }
            model.update(|model| model.passed = Some((value, limit)));
            Ok(())
        };
        let options = FieldOptions::new().check(rule).debounce(ms(20));
        let name = use_field_with(0, |_| Ok(()), options);
        let rows = use_collection(|field: &Field<u32>| *field, []);
        let world = Self {
            model,
            rng,
            limit,
            rows,
            form: use_form((name, rows)),
            sends: Log::new(),
            questions,
        };
        world.enrol(name, Scope::new());
        world
    }

    fn enrol(self, field: Field<u32>, scope: Scope) {
        let row = Row {
            field,
            scope,
            value: 0,
            reference: 0,
            is_refused: false,
        };
        self.model.update(|model| model.rows.push(row));
    }

    fn roll(self, sides: u64) -> u64 {
        self.rng.with_mut(|rng| rng.u64(..sides))
    }

    fn fresh_value(self) -> u32 {
        self.model.update(|model| model.typed += 1);
        self.model.with(|model| model.typed)
    }

    fn submit(self) {
        self.form.submit(async move || {
            self.sends.push(());
            let (sent, opening) = self.model.with_mut(|model| {
                let name = model.rows[0];
                let has_passed = model.passed == Some((name.value, self.limit.get()));
                assert!(name.value == name.reference || has_passed, "sent unchecked");
                assert!(!model.is_sending && !model.rows.iter().any(|it| it.is_refused));
                (model.is_sending, model.started) = (true, model.started + 1);
                (model.rows.clone(), model.opening)
            });
            let answer = async move |sent: Vec<Row>| {
                if self.model.with(|model| model.is_down) {
                    sleep(ms(1)).await;
                    return Err("down".into());
                }
                sleep(ms(1 + self.roll(SLOWEST))).await;
                self.answer(&sent, opening)
            };
            let result = match self.roll(2) {
                0 => answer(sent).await,
                _ => async_callback(answer).call(sent).await,
            };
            self.model.update(|model| {
                model.ended += 1;
                if model.opening == opening {
                    (model.is_sending, model.error) = (false, result.clone().err());
                }
            });
            result
        });
    }

    /// Does what a `send` may do with the server's answer, and the same in the model.
    fn answer(self, sent: &[Row], opening: u32) -> Result<(), String> {
        let (kind, loaded) = (self.roll(8), self.fresh_value());
        let target = sent[self.roll(sent.len() as u64) as usize].field;
        self.model.update(|model| {
            let mut is_overtaken = model.opening != opening;
            for row in model.rows.iter_mut().filter(|_| model.opening == opening) {
                let was = sent.iter().find(|it| it.field == row.field);
                let is_typed_over = row.value != was.map_or(0, |it| it.value);
                is_overtaken |= is_typed_over;
                match kind {
                    0 => row.reference = was.map_or(0, |it| it.value),
                    1 if row.field == target => row.is_refused |= !is_typed_over,
                    2 if row.field == target => {
                        row.reference = loaded;
                        row.value = if is_typed_over { row.value } else { loaded };
                    }
                    3 if !is_typed_over => row.value = row.reference,
                    _ => {}
                }
            }
            model.overtaken += usize::from(is_overtaken);
        });
        match kind {
            0 => self.form.mark_saved(),
            1 => target.set_error("taken"),
            2 => target.load(loaded),
            3 => self.form.reset(),
            _ => return Err(format!("failure {loaded}")),
        }
        Ok(())
    }

    fn act(self) {
        let len = self.model.with(|model| model.rows.len());
        let at = self.roll(len as u64) as usize;
        let row = self.model.with(|model| model.rows[at]);
        match self.roll(40) {
            0 => {
                self.model.update(|model| {
                    (model.opening, model.is_sending) = (model.opening + 1, false);
                    for row in &mut model.rows {
                        (row.value, row.is_refused) = (row.reference, false);
                    }
                });
                self.form.reset();
                assert!(!self.form.submitting.get() && self.form.error.get().is_none());
            }
            1 => self.limit.update(|limit| *limit += 1),
            2 | 3 if len < 6 => {
                let scope = Scope::new();
                let field = scope.run(|| use_field(0, |_| Ok(())));
                self.enrol(field, scope);
                self.rows.insert(field);
            }
            4 if at > 0 => {
                self.model.update(|model| _ = model.rows.remove(at));
                self.rows.remove(&row.field);
                row.scope.dispose();
            }
            5..9 => {
                self.model.update(|model| model.rows[at].is_refused = false);
                row.field.clear_error();
            }
            14 => {
                let is_down = self.roll(4) == 0;
                self.model.update(|model| model.is_down = is_down);
            }
            9..14 => {
                let (started, is_free) = self.model.with(|it| (it.started, !it.is_sending));
                let must_send = is_free && self.form.valid.get();
                self.submit();
                let has_sent = self.model.with(|model| model.started > started);
                assert!(has_sent || !must_send, "a submit was ignored");
            }
            _ => {
                let value = self.fresh_value();
                self.model.update(|model| {
                    (model.rows[at].value, model.rows[at].is_refused) = (value, false);
                });
                row.field.value.set(value);
            }
        }
    }

    fn compare(self) {
        let Self { form, .. } = self;
        self.model.with(|model| {
            for row in &model.rows {
                let field = row.field;
                assert_eq!(field.value.get(), row.value);
                assert_eq!(field.dirty.get(), row.value != row.reference);
                assert_eq!(
                    field.error.get().as_deref() == Some("taken"),
                    row.is_refused
                );
            }
            let any = |flag: fn(Field<u32>) -> bool| model.rows.iter().any(|it| flag(it.field));
            assert_eq!(form.dirty.get(), any(|it| it.dirty.get()));
            assert_eq!(form.checking.get(), any(|it| it.checking.get()));
            assert_eq!(form.valid.get(), !any(|it| !it.valid.get()));
            assert!(form.submitting.get() || !model.is_sending);
            assert!(form.error.get().is_none_or(|it| Some(it) == model.error));
        });
    }

    /// With `loops`, the UI tries again at each failure.
    fn run(self, steps: usize, loops: bool) {
        let name = self.model.with(|model| model.rows[0].field);
        let ui = mount(|| {
            if loops {
                whenever(
                    move || self.form.error.get().is_some(),
                    move || self.submit(),
                );
                let is_down = move || name.error.get().as_deref() == Some("unreachable");
                whenever(is_down, move || name.clear_error());
            }
        });
        let (mut inputs, mut still_since) = ((0, 0), now());
        for _ in 0..steps {
            self.act();
            self.compare();
            _ = self.sends.take();
            // No two acts are so close as to be taken for a frame loop's.
            pass(if loops { 100 } else { 1 } + self.roll(60));
            self.compare();

            // Bounded: nothing but a submit that waited for its verdict, and one retry, goes out.
            assert!(self.sends.take().len() <= 1 && self.questions.take().len() <= 2);
            // Progress: typing in other fields does not keep a verdict away.
            let now_inputs = (name.value.get(), self.limit.get());
            if std::mem::replace(&mut inputs, now_inputs) != inputs || !name.checking.get() {
                still_since = now();
            }
            assert!(loops || now() - still_since <= ms(SLOWEST));
        }
        ui.unmount();
        pass(31_000);
        self.compare();
        _ = (self.sends.take(), self.questions.take());
        assert!(!self.form.submitting.get() && !self.form.checking.get());
        self.model
            .with(|model| assert_eq!(model.ended, model.started));
    }
}

#[test]
fn no_text_is_lost_no_attempt_hurries_and_nothing_sticks() {
    let mut overtaken = 0;
    for seed in 0..12 {
        let app = testing::app();
        app.run(|| {
            println!("seed {seed}");
            let world = World::new(seed);
            world.run(600, seed % 2 == 1);
            overtaken += world.model.with(|model| model.overtaken);
        });
        assert_eq!(app.inspect().counts().tasks, 0);
        assert_eq!(app.inspect().warnings(), [""; 0]);
    }
    assert!(overtaken > 100, "only {overtaken} saves met with typing");
}

#[composables::test]
fn a_long_run_keeps_no_more_memory_than_a_short_one() {
    let world = World::new(1);
    world.run(2000, true);
    let kept = allocation_counter::measure(|| world.run(6000, true)).bytes_current;
    assert!(kept < 8000, "6,000 more steps keep {kept} bytes");
}
