//! What can be told about a value's type without a bound on it.
//!
//! A type's name is only a description, so a name that is not understood may cost an extra run,
//! and nothing else.

#[derive(Clone, Copy)]
pub(crate) struct ValueType {
    name: &'static str,
    size: usize,
    needs_drop: bool,
}

impl ValueType {
    pub(crate) fn of<T>() -> Self {
        Self {
            name: std::any::type_name::<T>(),
            size: size_of::<T>(),
            needs_drop: std::mem::needs_drop::<T>(),
        }
    }

    #[cfg(debug_assertions)]
    pub(crate) fn name(self) -> &'static str {
        self.name
    }

    /// False only if the name lists nothing but types that are known to be no handle.
    pub(crate) fn may_hold_a_handle(self) -> bool {
        const PRIMITIVES: &str =
            "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize mut '_";
        let is_known = |word: &str| {
            ["core::", "alloc::", "std::"]
                .iter()
                .any(|it| word.starts_with(it))
                || PRIMITIVES.split(' ').any(|it| it == word)
                || word.bytes().all(|it| it.is_ascii_digit())
        };
        let mut words = self.name.split(|c| "<>()[],;& ".contains(c));
        self.size >= size_of::<usize>() && (self.name.is_empty() || !words.all(is_known))
    }

    pub(crate) fn needs_drop(self) -> bool {
        self.needs_drop
    }
}
