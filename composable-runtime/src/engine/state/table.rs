//! A small hash table from numbers, for the engine's own bookkeeping.
//!
//! `HashMap` would do, but each pair of key and value types adds a kilobyte to a program's wasm.
//!
//! Invariants:
//!
//! - The number of slots is zero or a power of two, and at least half of them are empty.
//! - No empty slot lies between an entry and its `home`.

pub(crate) struct Table<V = u64> {
    slots: Vec<Option<(u64, V)>>,
    len: usize,
}

impl<V> Table<V> {
    pub(crate) const fn new() -> Self {
        Self {
            slots: Vec::new(),
            len: 0,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Where the search for `key` starts.
    fn home(&self, key: u64) -> usize {
        self.wrap((key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize)
    }

    fn wrap(&self, at: usize) -> usize {
        at & self.slots.len().wrapping_sub(1)
    }

    /// The slot that holds `key`, or else the one that would.
    fn find(&self, key: u64) -> usize {
        let mut at = self.home(key);
        while let Some(Some((other, _))) = self.slots.get(at)
            && *other != key
        {
            at = self.wrap(at + 1);
        }
        at
    }

    pub(crate) fn get(&self, key: u64) -> Option<&V> {
        Some(&self.slots.get(self.find(key))?.as_ref()?.1)
    }

    pub(crate) fn contains(&self, key: u64) -> bool {
        self.get(key).is_some()
    }

    /// Returns whether the key is new.
    pub(crate) fn insert(&mut self, key: u64, value: V) -> bool {
        if self.len * 2 >= self.slots.len() {
            self.grow();
        }
        let at = self.find(key);
        let is_new = self.slots[at].replace((key, value)).is_none();
        self.len += usize::from(is_new);
        is_new
    }

    fn grow(&mut self) {
        let mut slots = Vec::new();
        slots.resize_with((self.slots.len() * 2).max(8), || None);
        for entry in std::mem::replace(&mut self.slots, slots)
            .into_iter()
            .flatten()
        {
            let at = self.find(entry.0);
            self.slots[at] = Some(entry);
        }
    }

    pub(crate) fn remove(&mut self, key: u64) -> Option<V> {
        let mut at = self.find(key);
        let (_, value) = self.slots.get_mut(at)?.take()?;
        self.len -= 1;
        // Those that follow may have been pushed past the slot that is now empty.
        loop {
            at = self.wrap(at + 1);
            let Some(entry) = self.slots[at].take() else {
                return Some(value);
            };
            let to = self.find(entry.0);
            self.slots[to] = Some(entry);
        }
    }

    /// A small table keeps its room, so that a steady use allocates nothing.
    pub(crate) fn clear(&mut self) {
        if self.slots.len() > 64 {
            self.slots = Vec::new();
        }
        self.slots.fill_with(|| None);
        self.len = 0;
    }

    /// In no particular order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &(u64, V)> {
        self.slots.iter().flatten()
    }
}

impl Table {
    /// For a table that is used as a set. Returns whether the key is new.
    pub(crate) fn add(&mut self, key: u64) -> bool {
        self.insert(key, 0)
    }
}

#[cfg(test)]
#[test]
fn it_agrees_with_a_map() {
    let (mut table, mut map) = (Table::new(), std::collections::BTreeMap::new());
    let mut random = 1_u64;
    for step in 0..20_000_u64 {
        random = random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        // Scattered keys collide, which a run of small numbers hardly does.
        let key = (random >> 56).pow(7);
        if random >> 40 & 1 == 0 {
            assert_eq!(table.insert(key, step), map.insert(key, step).is_none());
        } else {
            assert_eq!(table.remove(key), map.remove(&key));
        }
        assert_eq!(
            (table.get(key), table.is_empty()),
            (map.get(&key), map.is_empty())
        );
    }
    assert_eq!(
        table
            .iter()
            .copied()
            .collect::<std::collections::BTreeMap<_, _>>(),
        map
    );
}
