//! A whole app for an hour, with a slow and failing server and a user who never pauses.

use std::time::Duration;

use composables::{hooks::*, prelude::*, testing};
use fastrand::Rng;

use crate::backend::{Backend, Route, Todos};
use crate::{ms, pass};

#[composable]
fn use_app(server: Backend) -> Ui {
    let (user, token) = (signal(1), signal(1));
    let todos = use_cache_with(
        async move |user: u32| server.todos(user).await,
        CacheOptions::new().retry(1).timeout((ms(20_000), ())),
    );
    let page = use_cached(todos, user);
    // A spinner, or else a child that reads the same key. And an error asks again.
    watch_immediate(page.fetching, move |&is_fetching, _| {
        if !is_fetching {
            use_cached(todos, user);
        }
    });
    whenever(move || page.error.get().is_some(), move || page.refresh());

    let limit = || (ms(20_000), ());
    let load_page = async move |(), at: Option<u32>| {
        let at = at.unwrap_or(0);
        server.answer(Route::Feed).await?;
        Ok((vec![at], (at < 9).then_some(at + 1)))
    };
    let feed = use_infinite_with((), load_page, InfiniteOptions::new().timeout(limit()));
    whenever(move || !feed.loading.get(), move || feed.load_more());

    let load_count = async move |_| server.answer(Route::Count).await;
    let count = use_resource_with(user, load_count, ResourceOptions::new().timeout(limit()));

    let note = use_field(0_u32, |_| Ok(()));
    let (form, kept_note) = (use_form(note), use_kept_note());
    watch(note.value, move |text, _| kept_note.value.set(*text));

    let headers =
        computed(move || HttpHeaders::new().with("Authorization", token.get().to_string()));
    let options = WebSocketOptions::new()
        .headers(headers)
        .on_message(move |_, _| {
            todos.invalidate_all();
            count.refresh();
        });
    let chat = use_websocket_with("wss://app.test/chat", options);

    expose! {
        user: u32,
        todos: Option<Todos> = page.data,
        count: Option<()> = count.data,
        feed: Vec<u32> = feed.items,
        note: u32 = note.value,
        is_note_dirty: bool = form.dirty,
        fn type_more() = move || note.value.update(|text| *text += 1),
        fn save_note() = move || form.submit(async move || {
            server.save_note(note.value.get()).await.map_err(|()| "not saved")?;
            form.mark_saved();
            Ok(())
        }),
        async fn add_todo(id: u32) = async move |id| {
            let user = user.get();
            let draft = todos.optimistic(user, move |todos| todos.add(id));
            if server.add_todo(user, id).await.is_ok() {
                draft.commit();
            } else {
                drop(draft);
                server.note_refusal(id);
            }
        },
        fn say(line: u32) -> bool = move |line: u32| chat.send_text(line.to_string()).is_ok(),
        fn pull_to_refresh() = move || feed.refresh(),
        fn renew_token() = move || token.update(|token| *token += 1),
        fn switch_user() = move || {
            let last = user.get();
            user.set(last + 1);
            todos.clear();
            assert_eq!(todos.get(&last), None);
        },
    }
}

#[composable]
fn use_kept_note() -> LocalStorage<u32> {
    use_local_storage_with("note", 0, LocalStorageOptions::new().debounce(ms(2_000)))
}

struct Session {
    rng: Rng,
    server: Backend,
    ui: Ui,
    storage: Storage,
    todos_added: u32,
    lines_said: u32,
    pulls: u32,
}

impl Session {
    fn act(&mut self) {
        let ui = self.ui;
        match self.rng.u16(..1_000) {
            0 => ui.switch_user(),
            1..5 => ui.renew_token(),
            5..15 => (self.pulls += 1, ui.pull_to_refresh()).1,
            15..60 => ui.save_note(),
            60..160 => {
                self.todos_added += 1;
                ui.add_todo(self.todos_added);
            }
            160..300 => self.lines_said += u32::from(ui.say(self.lines_said)),
            _ => ui.type_more(),
        }
    }

    /// Nothing accepted is lost, and nothing refused stays.
    fn check(&self) {
        let Self { ui, server, .. } = *self;
        if let Some(todos) = ui.todos.get() {
            assert_eq!(todos.user, ui.user.get());
            assert!(!todos.ids.iter().any(|id| server.has_refused(*id)));
        }
        assert!(ui.is_note_dirty.get() || ui.note.get() == server.note());
        assert!(
            ui.feed
                .with(|feed| feed.iter().copied().eq(0..feed.len() as u32))
        );
    }

    fn stored_note(&self) -> u32 {
        App::new().run(|| {
            provide(self.storage.clone());
            use_kept_note().value.get()
        })
    }

    /// One minute, in which the server is up or down and the network may drop out.
    fn minute(&mut self) {
        let Self { ui, server, .. } = *self;
        let (is_down, flaps) = (self.rng.u8(..4) == 0, self.rng.u8(..4) == 0);
        server.begin_minute(is_down);
        let (start, user, note) = (now(), ui.user.get(), ui.note.get());
        self.pulls = 0;
        while now() - start < Duration::from_secs(60) {
            self.act();
            if flaps && self.rng.u8(..20) == 0 {
                HostWindow::current().set_online(false);
                HostWindow::current().set_online(true);
            }
            pass(self.rng.u64(20..400));
            server.tick();
            self.check();
        }
        assert!(
            self.stored_note() >= note,
            "a minute's typing is not stored"
        );
        if is_down {
            for route in [Route::Todos, Route::Feed, Route::Count, Route::Chat] {
                let asked = server.asked(route);
                assert!(asked <= 60 + self.pulls, "{asked} requests for {route:?}");
            }
        } else if ui.user.get() == user && server.has_been_up_for_two_minutes() {
            assert!(ui.todos.get().is_some() && ui.count.get().is_some());
            assert!(!ui.feed.get().is_empty());
        }
    }
}

fn play(seed: u64, app: &App) {
    let mut rng = Rng::with_seed(seed);
    let (server, storage) = (Backend::start(rng.fork()), Storage::in_memory());
    provide(storage.clone());
    let mut session = Session {
        rng,
        server,
        ui: use_app(server),
        storage,
        todos_added: 0,
        lines_said: 0,
        pulls: 0,
    };
    let mut play_and_rest = |minutes| {
        (0..minutes).for_each(|_| session.minute());
        server.calm_down();
        (0..600).for_each(|_| (pass(200), server.tick()).1);
        let Session { ui, .. } = session;
        assert_eq!(ui.todos.get(), Some(server.todos_of(ui.user.get())));
        assert_eq!(server.lines_heard(), session.lines_said);
        assert_eq!(session.stored_note(), ui.note.get());
    };
    play_and_rest(15);
    let kept = allocation_counter::measure(|| play_and_rest(45)).bytes_current;
    assert!(kept < 50_000, "45 more minutes keep {kept} more bytes");
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[test]
fn an_app_holds_up_for_an_hour_on_a_bad_network() {
    for seed in 0..3 {
        // Shown only if the test fails.
        println!("seed {seed}");
        let app = testing::app();
        app.run(|| play(seed, &app));
    }
}
