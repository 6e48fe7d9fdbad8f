//! The first floor: data structures.
//!
//! Nothing here runs or drops anything of a user's, or imports from the floors above. Fields are
//! private to this floor, and each structure's invariants are at the head of its file. Start with
//! `graph.rs`. `Graph` has more methods in `links.rs` and `tree.rs`, and `Node` in `status.rs`.

mod arena;
mod code;
mod flags;
mod graph;
mod id;
mod later;
mod link;
mod links;
mod map;
mod node;
mod origin;
mod queue;
mod status;
mod steps;
mod table;
mod tracking;
mod tree;
mod value_type;

pub(crate) use code::{Code, Equal, Outcome, Typed, Value};
pub(crate) use flags::{
    Activity, DELAYS_DISPOSAL, DEPENDENCY_DISPOSED, DISPOSE_WHEN_UNREAD, EDITING, ENTERED,
    FEEDS_SIGNAL, Freshness, HANDLES_DISPOSED, HAS_CHILDREN, HAS_FRESH_READERS, HAS_PROVIDERS,
    IN_COMPUTED, LAST_READER, Life, NO_RESULT, PAUSED, TENTATIVE, UNSEEN, WOKE_ITSELF,
};
pub(crate) use graph::Graph;
pub(crate) use id::{Id, Ix, NIL};
pub(crate) use later::Leftover;
pub(crate) use link::Link;
pub(crate) use map::Map;
pub(crate) use node::{Age, Content, Kind, Node, Pass};
pub(crate) use origin::{Origin, Origins, Place};
pub(crate) use table::Table;
pub(crate) use tracking::{Bookmark, Suspended};
pub(crate) use tree::Tree;
pub(crate) use value_type::ValueType;
