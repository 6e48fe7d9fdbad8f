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
    #[inline]
    pub(crate) fn may_hold_a_handle(self) -> bool {
        self.size >= size_of::<usize>() && !is_all_known(self.name.as_bytes())
    }

    pub(crate) fn needs_drop(self) -> bool {
        self.needs_drop
    }
}

/// This reads bytes, since slicing a `str` would link the code that prints any character.
#[inline(never)]
fn is_all_known(name: &[u8]) -> bool {
    const PRIMITIVES: &[u8] =
        b"bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize mut '_";
    fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
        text.split(|byte| b"<>()[],;& ".iter().any(|it| it == byte))
    }
    let is_known = |word: &[u8]| {
        word.starts_with(b"core::")
            || word.starts_with(b"alloc::")
            || word.starts_with(b"std::")
            || word.iter().all(u8::is_ascii_digit)
            || words(PRIMITIVES).any(|it| it == word)
    };
    !name.is_empty() && words(name).all(is_known)
}

#[cfg(test)]
#[test]
fn a_name_that_is_not_understood_may_hold_a_handle() {
    assert!(!ValueType::of::<(Vec<Option<&str>>, [f64; 3], String)>().may_hold_a_handle());
    for name in [
        "",
        "Editor",
        "Vec<Editor>",
        "app::Editor",
        "alloc::rc::Rc<dyn core::any::Any>",
    ] {
        assert!(!is_all_known(name.as_bytes()), "{name}");
    }
}
