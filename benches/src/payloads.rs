//! The types that the shapes' values have.

use crate::libraries::Value;

/// A type that can carry an integer.
pub trait Payload: Value {
    const NAME: &'static str;

    fn wrap(n: i64) -> Self;
    fn number(&self) -> i64;
}

impl Payload for i64 {
    const NAME: &'static str = "number";

    fn wrap(n: i64) -> Self {
        n
    }
    fn number(&self) -> i64 {
        *self
    }
}

/// A type of the user's own, which no library can know. It is not even `Copy`.
#[derive(Clone, PartialEq)]
pub struct Newtype(i64);

impl Payload for Newtype {
    const NAME: &'static str = "newtype";

    fn wrap(n: i64) -> Self {
        Self(n)
    }
    fn number(&self) -> i64 {
        self.0
    }
}

impl Payload for String {
    const NAME: &'static str = "string";

    fn wrap(n: i64) -> Self {
        n.to_string()
    }
    fn number(&self) -> i64 {
        self.parse().expect("the text of a number")
    }
}
