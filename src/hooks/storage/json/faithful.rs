//! Finds what serde_json would silently write as a `null` that means something else.

use serde::ser::{self, Error as _, Serialize, Serializer};
use serde_json::Error;

/// Fails on a float that is not finite, and on a `Some` that would read back as `None`.
pub(super) fn check(value: &impl Serialize) -> Result<(), String> {
    serde_path_to_error::serialize(value, Probe { in_some: false }).map_err(|error| {
        match error.path().iter().len() {
            0 => error.inner().to_string(),
            _ => format!("at `{}`: {}", error.path(), error.inner()),
        }
    })
}

struct Probe {
    /// Whether the value stands directly in a `Some`, which adds nothing to the JSON.
    in_some: bool,
}

type Checked = Result<(), Error>;

fn inner(value: &(impl Serialize + ?Sized)) -> Checked {
    value.serialize(Probe { in_some: false })
}

macro_rules! accept {
    ($out:ty = $result:expr; $($method:ident($($parameter:ty),*))*) => {$(
        fn $method(self, $(_: $parameter),*) -> Result<$out, Error> {
            Ok($result)
        }
    )*};
}

impl Serializer for Probe {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    accept! {
        () = ();
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128)
        serialize_unit_variant(&'static str, u32, &'static str)
    }

    accept! {
        Parts = Parts;
        serialize_seq(Option<usize>)
        serialize_tuple(usize)
        serialize_tuple_struct(&'static str, usize)
        serialize_tuple_variant(&'static str, u32, &'static str, usize)
        serialize_map(Option<usize>)
        serialize_struct(&'static str, usize)
        serialize_struct_variant(&'static str, u32, &'static str, usize)
    }

    fn serialize_f32(self, number: f32) -> Checked {
        self.serialize_f64(number.into())
    }

    fn serialize_f64(self, number: f64) -> Checked {
        if number.is_finite() {
            return Ok(());
        }
        Err(Error::custom(format_args!("JSON has no {number}")))
    }

    fn serialize_none(self) -> Checked {
        if self.in_some {
            return Err(Error::custom("`Some` of a null would read back as `None`"));
        }
        Ok(())
    }

    fn serialize_unit(self) -> Checked {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &'static str) -> Checked {
        self.serialize_none()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Checked {
        value.serialize(Self { in_some: true })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Checked {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        value: &T,
    ) -> Checked {
        inner(value)
    }
}

struct Parts;

macro_rules! parts {
    ($($compound:ident { $($method:ident($($name:ty)?))* })*) => {$(
        impl ser::$compound for Parts {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? value: &T) -> Checked {
                inner(value)
            })*

            fn end(self) -> Checked {
                Ok(())
            }
        }
    )*};
}

parts! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(&'static str) }
    SerializeStructVariant { serialize_field(&'static str) }
}
