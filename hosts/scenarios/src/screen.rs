use composables::Counts;

/// The app under one host, as its user meets it.
///
/// Each action goes through the framework's own input, and returns when the framework has nothing
/// more to draw. None may draw a frame that the framework did not ask for.
#[expect(async_fn_in_trait, reason = "a UI stays on its thread")]
pub trait Screen: Sized {
    /// Starts the app.
    async fn open() -> Self;

    /// Ends the app, as closing its window would.
    async fn close(self);

    /// All the text that is drawn, but for that in the text box.
    fn text(&mut self) -> String;

    /// What is drawn in the text box.
    fn box_text(&mut self) -> String;

    /// Presses the button with this label.
    async fn click(&mut self, label: &str);

    /// Types at the end of the text box.
    async fn type_text(&mut self, text: &str);

    /// Presses Ctrl+K.
    async fn press_shortcut(&mut self);

    /// Sleeps as the framework's loop does, until something wakes it, and lets it draw.
    ///
    /// # Panics
    ///
    /// If nothing does.
    async fn wait(&mut self);

    /// Whether the framework, left alone for a moment, is neither woken nor asked to draw.
    async fn stays_asleep(&mut self) -> bool;

    /// What is alive in the app.
    fn counts(&mut self) -> Counts;
}
