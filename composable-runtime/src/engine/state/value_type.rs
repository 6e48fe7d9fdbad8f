//! What can be told about a value's type without a bound on it.
//!
//! A type's name is only a description, so every answer errs on the safe side for a name that it
//! does not know.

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

    /// The types that this one is made of, primitives aside.
    fn parts(self) -> impl Iterator<Item = &'static str> {
        let words = self.name.split(|c| "<>()[],;& ".contains(c));
        words.filter(|word| word.contains("::") || *word == "dyn")
    }

    pub(crate) fn may_hold_a_handle(self) -> bool {
        let is_std = |part: &str| {
            ["core::", "alloc::", "std::"]
                .iter()
                .any(|it| part.starts_with(it))
        };
        self.size >= size_of::<usize>() && !self.parts().all(is_std)
    }

    /// Whether a program could tell when the value is dropped.
    pub(crate) fn drop_matters(self) -> bool {
        const DATA: [&str; 7] = [
            "alloc::string::",
            "alloc::vec::",
            "alloc::collections::",
            "core::option::",
            "std::collections::",
            "std::hash::",
            "std::path::",
        ];
        let is_data = |part: &str| DATA.iter().any(|it| part.starts_with(it));
        self.needs_drop && !self.parts().all(is_data)
    }
}
