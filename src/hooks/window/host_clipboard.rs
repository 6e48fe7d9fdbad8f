//! Whoever keeps an app's clipboard: a page, a host, or memory in a test.

use std::pin::Pin;
use std::rc::Rc;

use super::{HostError, HostWindow, sensors};
use crate::prelude::*;
use crate::{Call, Callback};

type Answer<T> = Pin<Box<dyn Future<Output = Result<T, HostError>>>>;
type Ask<A, T> = Rc<dyn Fn(A) -> Answer<T>>;
type Done = Box<dyn FnOnce(Result<(), HostError>)>;

#[derive(Clone, Copy, Debug)]
pub(super) struct HostClipboard {
    writer: Stored<Option<Ask<String, ()>>>,
    reader: Stored<Option<Ask<(), String>>>,
    /// It belongs to the app, so that a write outlasts the hook that asked.
    write: Callback<(String, Done), Call<()>>,
    in_memory: Stored<String>,
}

#[store]
pub(super) fn use_host_clipboard() -> HostClipboard {
    HostClipboard::new()
}

impl HostClipboard {
    fn new() -> Self {
        let writer = stored(None::<Ask<_, _>>);
        Self {
            writer,
            reader: stored(None),
            write: async_callback(async move |(text, done): (String, Done)| {
                let outcome = match writer.get() {
                    Some(write) => write(text).await,
                    None => sensors::write_clipboard(text).await,
                };
                batch(|| done(outcome));
            }),
            in_memory: stored(String::new()),
        }
    }

    pub(super) fn write(self, text: String, done: impl FnOnce(Result<(), HostError>) + 'static) {
        self.write.call((text, Box::new(done)));
    }

    pub(super) fn read(self) -> Answer<String> {
        match self.reader.get() {
            Some(read) => read(()),
            None => Box::pin(sensors::read_clipboard()),
        }
    }
}

fn boxed<A: 'static, T>(f: impl AsyncFn(A) -> Result<T, HostError> + 'static) -> Ask<A, T> {
    let f = Rc::new(f);
    Rc::new(move |argument| {
        let f = f.clone();
        Box::pin(async move { f(argument).await })
    })
}

/// The clipboard, for a host. What it does not offer is [`HostError::Unsupported`].
impl HostWindow {
    /// Has `f` write the clipboard, in place of whatever did. It starts within the hook's `copy`.
    ///
    /// The text is the user's own, control characters and all. So a terminal's host must encode it,
    /// as OSC 52 does in Base64.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let system = signal(String::new());
    /// HostWindow::current().on_clipboard_write(async move |text| {
    ///     system.set(text);
    ///     Ok(())
    /// });
    ///
    /// use_clipboard().copy("milk");
    /// assert_eq!(system.get(), "milk");
    /// # });
    /// ```
    pub fn on_clipboard_write(self, f: impl AsyncFn(String) -> Result<(), HostError> + 'static) {
        self.clipboard.writer.set(Some(boxed(f)));
    }

    /// Has `f` read the clipboard, in place of whatever did. It may wait, as for the next frame.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// let app = App::new();
    /// let pasted = app.run(|| signal(None));
    /// HostWindow::of(&app).on_clipboard_read(async move || Ok(wait_for(pasted).await));
    ///
    /// let reading = app.run(use_clipboard).read();
    /// pasted.set(Some("milk".to_owned()));
    /// assert_eq!(app.block_on(reading).unwrap(), "milk");
    /// ```
    pub fn on_clipboard_read(self, f: impl AsyncFn() -> Result<String, HostError> + 'static) {
        let reader = boxed(async move |()| f().await);
        self.clipboard.reader.set(Some(reader));
    }

    /// Whether [`on_clipboard_write`](Self::on_clipboard_write) has been called, so that a host can
    /// leave the app's own writer in place.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// let app = App::new();
    /// let window = HostWindow::of(&app);
    /// assert!(!window.has_clipboard_writer());
    /// window.on_clipboard_write(async |_| Ok(()));
    /// assert!(window.has_clipboard_writer() && !window.has_clipboard_reader());
    /// ```
    #[must_use]
    pub fn has_clipboard_writer(self) -> bool {
        self.clipboard.writer.try_get().flatten().is_some()
    }

    /// Whether [`on_clipboard_read`](Self::on_clipboard_read) has been called, so that a host can
    /// leave the app's own reader in place.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// let app = App::new();
    /// let window = HostWindow::of(&app);
    /// assert!(!window.has_clipboard_reader());
    /// window.on_clipboard_read(async || Ok("milk".to_owned()));
    /// assert!(window.has_clipboard_reader() && !window.has_clipboard_writer());
    /// ```
    #[must_use]
    pub fn has_clipboard_reader(self) -> bool {
        self.clipboard.reader.try_get().flatten().is_some()
    }
}

/// The clipboard, for a test.
impl HostWindow {
    /// Keeps the clipboard in memory from now on, and puts `text` on it.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// HostWindow::current().fill_clipboard("milk");
    /// assert_eq!(use_clipboard().read().await.unwrap(), "milk");
    /// # });
    /// ```
    pub fn fill_clipboard(self, text: impl Into<String>) {
        let in_memory = self.clipboard.in_memory;
        in_memory.set(text.into());
        self.on_clipboard_read(async move || Ok(in_memory.get()));
        self.on_clipboard_write(async move |text| {
            in_memory.set(text);
            Ok(())
        });
    }

    /// The text on the clipboard that [`fill_clipboard`](Self::fill_clipboard) keeps in memory.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// HostWindow::current().fill_clipboard("milk");
    /// use_clipboard().copy("eggs");
    /// assert_eq!(HostWindow::current().clipboard(), "eggs");
    /// # });
    /// ```
    #[must_use]
    pub fn clipboard(self) -> String {
        self.clipboard.in_memory.try_get().unwrap_or_default()
    }

    /// Refuses every copy and read, until the next [`fill_clipboard`](Self::fill_clipboard).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().block_on(async {
    /// HostWindow::current().refuse_clipboard();
    /// assert_eq!(use_clipboard().read().await, Err(HostError::PermissionDenied));
    /// # });
    /// ```
    pub fn refuse_clipboard(self) {
        self.on_clipboard_read(async || Err(HostError::PermissionDenied));
        self.on_clipboard_write(async |_| Err(HostError::PermissionDenied));
    }
}
