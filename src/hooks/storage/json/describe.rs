//! Makes the tree of a value, with what its JSON leaves unsaid: which objects are structs, which
//! members are tags, and which fields were skipped.

use std::any::type_name;

use serde::ser::{self, Error as _, Serialize, Serializer};
use serde_json::Error;

use super::node::{Member, Node, Object, Role};
use super::panics::catch;

type Described<T = Node> = Result<T, Error>;

/// A value that has no JSON gives `null`, from which nothing is concluded.
pub(super) fn describe(value: &(impl Serialize + ?Sized)) -> Node {
    let described = catch("serialize", || tree_of(value)).flatten();
    described.unwrap_or_else(|_| Node::Scalar("null".to_owned()))
}

fn tree_of<T: Serialize + ?Sized>(value: &T) -> Described {
    value.serialize(Describe(type_name::<T>()))
}

/// serde passes the name of a flattened field, and an internal tag, as a bare `str`, which no field
/// or key of the user's can be.
fn is_str<T: ?Sized>() -> bool {
    type_name::<T>() == type_name::<str>()
}

fn role_of_field<T: ?Sized>() -> Role {
    if is_str::<T>() || type_name::<T>().ends_with("AdjacentlyTaggedEnumVariant") {
        Role::Tag
    } else {
        Role::Field
    }
}

fn scalar(value: impl Serialize) -> Described {
    serde_json::to_string(&value).map(Node::Scalar)
}

/// Puts `node` under the name of its variant, if it has one.
fn in_variant(variant: Option<&str>, node: Node) -> Node {
    let Some(name) = variant.map(str::to_owned) else {
        return node;
    };
    let role = Role::Variant;
    Node::Object(Object {
        members: vec![Member { name, role, node }],
        ..Object::default()
    })
}

/// Has the name of the Rust type that it is given to.
struct Describe(&'static str);

macro_rules! scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Described {
            scalar(value)
        }
    )*};
}

impl Serializer for Describe {
    type Ok = Node;
    type Error = Error;
    type SerializeSeq = Items;
    type SerializeTuple = Items;
    type SerializeTupleStruct = Items;
    type SerializeTupleVariant = Items;
    type SerializeMap = Members;
    type SerializeStruct = Members;
    type SerializeStructVariant = Members;

    scalars! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128) serialize_f32(f32) serialize_f64(f64)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Described {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Described {
        scalar(())
    }

    fn serialize_unit(self) -> Described {
        scalar(())
    }

    fn serialize_unit_struct(self, _: &'static str) -> Described {
        scalar(())
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Described {
        scalar(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Described {
        tree_of(value)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Described {
        tree_of(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Described {
        Ok(in_variant(Some(variant), tree_of(value)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Described<Items> {
        Ok(Items::default())
    }

    fn serialize_tuple(self, _: usize) -> Described<Items> {
        Ok(Items::default())
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Described<Items> {
        Ok(Items::default())
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Described<Items> {
        let (variant, items) = (Some(variant), Vec::new());
        Ok(Items { variant, items })
    }

    fn serialize_map(self, _: Option<usize>) -> Described<Members> {
        let mut members = Members::default();
        members.object.origin.0 = self.0;
        Ok(members)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Described<Members> {
        let mut members = self.serialize_map(None)?;
        members.object.type_name = Some(name);
        Ok(members)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Described<Members> {
        let mut members = self.serialize_struct(name, len)?;
        members.object.origin.1 = Some(variant);
        Ok(members)
    }
}

#[derive(Default)]
struct Items {
    variant: Option<&'static str>,
    items: Vec<Node>,
}

macro_rules! items {
    ($($compound:ident::$method:ident => $node:ident)*) => {$(
        impl ser::$compound for Items {
            type Ok = Node;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Described<()> {
                self.items.push(tree_of(item)?);
                Ok(())
            }

            fn end(self) -> Described {
                Ok(in_variant(self.variant, Node::$node(self.items)))
            }
        }
    )*};
}

items! {
    SerializeSeq::serialize_element => List
    SerializeTuple::serialize_element => Tuple
    SerializeTupleStruct::serialize_field => Tuple
    SerializeTupleVariant::serialize_field => Tuple
}

#[derive(Default)]
struct Members {
    object: Object,
    /// The key whose value comes next.
    key: Option<(String, Role)>,
}

impl Members {
    fn add<T: Serialize + ?Sized>(&mut self, name: String, role: Role, value: &T) -> Described<()> {
        let node = tree_of(value)?;
        let role = match role {
            Role::Field => role_of_field::<T>(),
            other => other,
        };
        self.object.members.push(Member { name, role, node });
        Ok(())
    }

    fn finish(self) -> Described {
        // serde_json passes raw JSON as a struct of a reserved name, which holds the text.
        let is_raw = (self.object.type_name).is_some_and(|name| name.starts_with("$serde_json"));
        if let (true, [text]) = (is_raw, &*self.object.members) {
            let json: String = serde_json::from_str(&text.node.to_string())?;
            return Ok(Node::parse(&json));
        }
        Ok(in_variant(self.object.origin.1, Node::Object(self.object)))
    }
}

impl ser::SerializeMap for Members {
    type Ok = Node;
    type Error = Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Described<()> {
        let json = serde_json::to_string(key)?;
        let role = if is_str::<K>() {
            Role::Field
        } else if super::faithful::is_unit_variant(key) {
            Role::Variant
        } else {
            Role::Entry
        };
        // A number or a `bool` is its own name.
        self.key = Some((serde_json::from_str(&json).unwrap_or(json), role));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Described<()> {
        let (name, role) = (self.key.take()).ok_or_else(|| Error::custom("a value has no key"))?;
        self.add(name, role, value)
    }

    fn end(self) -> Described {
        self.finish()
    }
}

macro_rules! fields {
    ($($compound:ident)*) => {$(
        impl ser::$compound for Members {
            type Ok = Node;
            type Error = Error;

            fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Described<()>
            where
                T: Serialize + ?Sized,
            {
                self.add(name.to_owned(), Role::Field, value)
            }

            fn skip_field(&mut self, name: &'static str) -> Described<()> {
                self.object.skipped.push(name);
                Ok(())
            }

            fn end(self) -> Described {
                self.finish()
            }
        }
    )*};
}

fields!(SerializeStruct SerializeStructVariant);
