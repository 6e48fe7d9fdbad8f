//! Hash maps that give their room back, and maps whose keys are hashes.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};

/// Hashes what is a hash already, with perhaps a small number after it.
#[derive(Default)]
pub(crate) struct Hashed(u64);

impl Hasher for Hashed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 ^= bytes.iter().copied().map(u64::from).sum::<u64>();
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 ^= hash;
    }
}

/// Gives back the room of a map that has mostly emptied.
pub(crate) fn shrink<K: Eq + Hash, V>(map: &mut HashMap<K, V, impl BuildHasher>) {
    if map.capacity() > 16 + 8 * map.len() {
        map.shrink_to(2 * map.len());
    }
}

pub(crate) fn remove_and_shrink<K: Eq + Hash, V>(
    map: &mut HashMap<K, V, impl BuildHasher>,
    key: &K,
) -> Option<V> {
    let removed = map.remove(key);
    shrink(map);
    removed
}
