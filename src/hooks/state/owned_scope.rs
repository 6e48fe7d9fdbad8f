use crate::Scope;

/// A child of the current scope, which also ends when this is dropped.
pub(in crate::hooks) struct OwnedScope(Scope);

impl OwnedScope {
    #[track_caller]
    pub(in crate::hooks) fn new() -> Self {
        Self(Scope::new())
    }

    pub(in crate::hooks) fn run<R>(&self, f: impl FnOnce() -> R) -> R {
        self.0.run(f)
    }
}

impl Drop for OwnedScope {
    fn drop(&mut self) {
        self.0.dispose();
    }
}
