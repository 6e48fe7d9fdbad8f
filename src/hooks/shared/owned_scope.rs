use crate::Scope;

/// A child of the current scope, which also ends when this is dropped.
pub(crate) struct OwnedScope(Scope);

impl OwnedScope {
    #[track_caller]
    pub(crate) fn new() -> Self {
        Self(Scope::new())
    }

    pub(crate) fn run<R>(&self, f: impl FnOnce() -> R) -> R {
        self.0.run(f)
    }
}

impl Drop for OwnedScope {
    fn drop(&mut self) {
        self.0.dispose();
    }
}
