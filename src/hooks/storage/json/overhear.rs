//! Reads a tree as a type, and notes every error on the way, even those that the type swallows.
//!
//! A flattened option and an untagged enum try something, and drop its error. But that error is of
//! the deserializer's own type, so making one can be noticed.

use std::cell::RefCell;
use std::fmt::{self, Display};

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::node::{Node, Object, Role};
use super::panics::catch;

thread_local! {
    static HEARD: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// The value if there is one, and the errors on the way.
pub(super) fn overhear<T: DeserializeOwned>(tree: &Node) -> (Option<T>, Vec<String>) {
    if HEARD.try_with(RefCell::take).is_err() {
        return (None, Vec::new());
    }
    let value = catch("deserialize", || T::deserialize(Reader(tree)).ok());
    (value.ok().flatten(), HEARD.take())
}

#[derive(Debug)]
struct Heard;

impl Display for Heard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("it cannot be read")
    }
}

impl std::error::Error for Heard {}

impl de::Error for Heard {
    fn custom<M: Display>(message: M) -> Self {
        let message = message.to_string();
        HEARD.with_borrow_mut(|heard| heard.push(message));
        Self
    }
}

/// Has serde_json read a piece of text, so that numbers keep all their digits.
macro_rules! as_json {
    ($json:expr, $($call:tt)*) => {
        serde_json::Deserializer::from_reader($json.as_bytes()).$($call)*.map_err(Heard::custom)
    };
}

/// The methods for which serde_json does not read a scalar as `deserialize_any` would.
macro_rules! scalars {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Heard> {
            as_json!(self.0.to_string(), $method(visitor))
        }
    )*};
}

macro_rules! into_itself {
    ($($reader:ident)*) => {$(
        impl<'de> IntoDeserializer<'de, Heard> for $reader<'de> {
            type Deserializer = Self;

            fn into_deserializer(self) -> Self {
                self
            }
        }
    )*};
}

into_itself!(Reader Key);

struct Reader<'de>(&'de Node);

fn entries(
    object: &Object,
) -> MapDeserializer<'_, impl Iterator<Item = (Key<'_>, Reader<'_>)>, Heard> {
    MapDeserializer::new(
        (object.members.iter()).map(|it| (Key(&it.name, it.role), Reader(&it.node))),
    )
}

impl<'de> Deserializer<'de> for Reader<'de> {
    type Error = Heard;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Heard> {
        match self.0 {
            Node::Scalar(json) => as_json!(json, deserialize_any(visitor)),
            Node::List(items) | Node::Tuple(items) => {
                SeqDeserializer::new(items.iter().map(Reader)).deserialize_any(visitor)
            }
            Node::Object(object) => entries(object).deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Heard> {
        match self.0 {
            Node::Scalar(json) if json == "null" => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Heard> {
        // That is how raw JSON is asked for.
        if name.starts_with("$serde_json") {
            return as_json!(
                self.0.to_string(),
                deserialize_newtype_struct(name, visitor)
            );
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Heard> {
        match self.0 {
            Node::Object(object) => visitor.visit_enum(MapAccessDeserializer::new(entries(object))),
            other => as_json!(other.to_string(), deserialize_enum(name, variants, visitor)),
        }
    }

    scalars!(deserialize_i128 deserialize_u128 deserialize_bytes deserialize_byte_buf);

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string unit unit_struct seq tuple
        tuple_struct map struct identifier ignored_any
    }
}

/// The name of a member, which a map may want as a number or a `bool`.
struct Key<'de>(&'de str, Role);

impl<'de> Deserializer<'de> for Key<'de> {
    type Error = Heard;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Heard> {
        match self.1 {
            Role::Index => self.deserialize_u64(visitor),
            _ => visitor.visit_borrowed_str(self.0),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Heard> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Heard> {
        visitor.visit_enum(self.0.into_deserializer())
    }

    scalars! {
        deserialize_bool deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    forward_to_deserialize_any! {
        char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}
