//! One pass over a value, for what its JSON will not show: a `null` that means something else, and
//! which value it is, down to its types and variants.

use serde::ser::{self, Error as _, Serialize, Serializer};
use serde_json::Error;

use super::panics::catch;

/// A hash of a value as serde sees it. It can be compared on another thread, which the value cannot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Fingerprint(u64);

/// Fails on a float that is not finite, and on a `Some` that would read back as `None`.
pub(crate) fn fingerprint(value: &impl Serialize) -> Result<Fingerprint, String> {
    let hash = catch("serialize", || inner(value)).map_err(|panic| panic.to_string())?;
    hash.map(Fingerprint).map_err(|error| {
        // Tracking the path costs more than all the rest, so only a failure pays for it.
        match serde_path_to_error::serialize(value, Probe::PLAIN) {
            Err(found) if found.path().iter().len() > 0 => {
                format!("at `{}`: {error}", found.path())
            }
            _ => error.to_string(),
        }
    })
}

pub(super) fn is_unit_variant(value: &(impl Serialize + ?Sized)) -> bool {
    inner(value).is_ok_and(|hash| hash >> 32 == UNIT_VARIANT)
}

/// The upper half of a unit variant's hash.
const UNIT_VARIANT: u64 = 0x756E_6974;

#[inline]
fn mix(hash: u64, more: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ more).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ (product >> 29)
}

#[inline]
fn named(text: impl AsRef<[u8]>) -> u64 {
    let (words, rest) = text.as_ref().as_chunks();
    let last = rest
        .iter()
        .fold(1, |word, &byte| word << 8 | u64::from(byte));
    let words = words.iter().map(|&word| u64::from_le_bytes(word));
    mix(words.fold(1, mix), last)
}

struct Probe {
    /// Whether the value stands directly in a `Some`, which adds nothing to the JSON.
    in_some: bool,
}

impl Probe {
    const PLAIN: Self = Self { in_some: false };
}

type Checked<T = u64> = Result<T, Error>;

fn inner(value: &(impl Serialize + ?Sized)) -> Checked {
    value.serialize(Probe::PLAIN)
}

fn finite(number: f64, hash: u64) -> Checked {
    if number.is_finite() {
        return Ok(mix(hash, number.to_bits()));
    }
    Err(Error::custom(format_args!("JSON has no {number}")))
}

macro_rules! accept {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Checked {
            let bits = value as u128;
            Ok(mix(mix(named(stringify!($type)), (bits >> 64) as u64), bits as u64))
        }
    )*};
}

macro_rules! open {
    ($($method:ident($($name:tt: $type:ty),*) = $hash:expr;)*) => {$(
        #[inline]
        fn $method(self, $($name: $type),*) -> Checked<Parts> {
            Ok(Parts { hash: $hash, key: 0 })
        }
    )*};
}

impl Serializer for Probe {
    type Ok = u64;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    accept! {
        serialize_bool(bool) serialize_char(char)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128)
    }

    open! {
        serialize_seq(_: Option<usize>) = 1;
        serialize_tuple(_: usize) = 2;
        serialize_map(_: Option<usize>) = 3;
        serialize_struct(name: &str, _: usize) = named(name);
        serialize_tuple_struct(name: &str, _: usize) = named(name);
        serialize_tuple_variant(_: &str, index: u32, _: &str, _: usize) = mix(4, index.into());
        serialize_struct_variant(_: &str, index: u32, _: &str, _: usize) = mix(5, index.into());
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Checked {
        Ok(named(text))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Checked {
        Ok(mix(6, named(bytes)))
    }

    fn serialize_f32(self, number: f32) -> Checked {
        finite(number.into(), named("f32"))
    }

    fn serialize_f64(self, number: f64) -> Checked {
        finite(number, named("f64"))
    }

    fn serialize_none(self) -> Checked {
        if self.in_some {
            return Err(Error::custom("`Some` of a null would read back as `None`"));
        }
        Ok(named("null"))
    }

    fn serialize_unit(self) -> Checked {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, name: &str) -> Checked {
        self.serialize_none().map(|hash| mix(hash, named(name)))
    }

    fn serialize_unit_variant(self, name: &str, index: u32, _: &str) -> Checked {
        Ok(UNIT_VARIANT << 32 | mix(named(name), index.into()) >> 32)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Checked {
        value.serialize(Self { in_some: true })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, value: &T) -> Checked {
        value.serialize(self).map(|hash| mix(hash, named(name)))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        index: u32,
        _: &str,
        value: &T,
    ) -> Checked {
        inner(value).map(|hash| mix(mix(7, index.into()), hash))
    }
}

struct Parts {
    hash: u64,
    /// Of the entry whose value comes next.
    key: u64,
}

impl Parts {
    #[inline]
    fn append(&mut self, part: u64) {
        self.hash = mix(self.hash, part);
    }

    /// A hash set or map gives its parts in another order once it has been read back.
    #[inline]
    fn add(&mut self, part: u64) {
        self.hash = self.hash.wrapping_add(mix(self.key, part));
    }

    fn hold(&mut self, key: u64) {
        self.key = key;
    }
}

macro_rules! parts {
    ($($compound:ident { $($method:ident($($name:ident)?) => $take:ident)* })*) => {$(
        impl ser::$compound for Parts {
            type Ok = u64;
            type Error = Error;

            $(#[inline]
            fn $method<T>(&mut self, $($name: &'static str,)? value: &T) -> Checked<()>
            where
                T: Serialize + ?Sized,
            {
                $(self.append(named($name));)?
                inner(value).map(|part| self.$take(part))
            })*

            fn end(self) -> Checked {
                Ok(self.hash)
            }
        }
    )*};
}

parts! {
    SerializeSeq { serialize_element() => add }
    SerializeTuple { serialize_element() => append }
    SerializeTupleStruct { serialize_field() => append }
    SerializeTupleVariant { serialize_field() => append }
    SerializeMap { serialize_key() => hold serialize_value() => add }
    SerializeStruct { serialize_field(name) => append }
    SerializeStructVariant { serialize_field(name) => append }
}
