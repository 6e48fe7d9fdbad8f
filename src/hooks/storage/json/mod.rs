//! The stored format: a value's plain JSON.
//!
//! Nothing here passes a value through `serde_json::Value`, which would round large integers and
//! sort keys. Where the text alone will not do, a `node` tree keeps both.

mod describe;
mod evolve;
mod failure;
mod faithful;
mod gaps;
mod merge;
mod migrate;
mod model;
mod node;
mod overhear;
mod panics;
mod read_back;
mod salvage;
mod swallowed;
mod text;
mod unknown;
mod write_only;

pub(super) use evolve::{read, read_with_loss};
pub(super) use faithful::{Fingerprint, fingerprint};
pub(super) use merge::{Merged, merge};
pub(super) use migrate::migrate;
pub(super) use model::Model;
pub(super) use panics::from_str;
pub(super) use read_back::{Flaw, read_back};
pub(super) use salvage::salvage;
pub(super) use text::decode;
pub(super) use unknown::drops_members;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// What can be stored.
pub(super) trait Storable: Serialize + DeserializeOwned + Clone + 'static {}

impl<T: Serialize + DeserializeOwned + Clone + 'static> Storable for T {}

/// `room` is a guess at the length, which spares a large value its reallocations.
pub(super) fn write(value: &impl Serialize, indent: bool, room: usize) -> Result<String, String> {
    let mut json = Vec::with_capacity(room);
    let write = || match indent {
        true => serde_json::to_writer_pretty(&mut json, value).map(|()| json.push(b'\n')),
        false => serde_json::to_writer(&mut json, value),
    };
    (panics::catch("serialize", write).flatten()).map_err(|error| error.to_string())?;
    String::from_utf8(json).map_err(|error| error.to_string())
}
