/// Whether `Signal::set` would take `new` for no change from `old`.
pub fn is_same<T: PartialEq + 'static>(old: &T, new: &T) -> bool {
    crate::value::same(old, new)
}
