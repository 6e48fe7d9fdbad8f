//! Where each node was made, interned so that an id can carry it in sixteen bits.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasherDefault, Hasher};
use std::panic::Location;

use super::arena::Id;

pub(crate) type Place = &'static Location<'static>;

/// A map for keys that the program chooses (addresses, ids, types), never an outsider.
pub(crate) type Map<K, V> = HashMap<K, V, BuildHasherDefault<WordHasher>>;

#[derive(Default)]
pub(crate) struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0 ^ word)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(26);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    /// Unknown only once the table is full.
    pub place: Option<Place>,
    /// The innermost composable or store, or nothing.
    pub composable: &'static str,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(place) = self.place else {
            return f.write_str("made at an unknown place");
        };
        match self.composable {
            "" => write!(f, "made outside any composable at {place}"),
            name => write!(f, "made by `{name}` at {place}"),
        }
    }
}

const RECENT: usize = 32;

pub(crate) struct Origins {
    all: Vec<Origin>,
    numbers: Map<(usize, usize, usize), u16>,
    /// Recent answers of `intern_below`: a place, the parent's origin, and the number.
    recent: [(usize, u16, u16); RECENT],
}

impl Origins {
    pub(crate) const fn new() -> Self {
        Self {
            all: Vec::new(),
            numbers: Map::with_hasher(BuildHasherDefault::new()),
            recent: [(0, 0, 0); RECENT],
        }
    }

    #[inline]
    pub(crate) fn of(&self, id: Id) -> Origin {
        self.all
            .get(usize::from(id.origin()))
            .copied()
            .unwrap_or_default()
    }

    /// The origin of a node that is part of the same composable as its parent.
    #[inline]
    pub(crate) fn intern_below(&mut self, place: Place, parent: Id) -> u16 {
        let address = std::ptr::from_ref(place).addr();
        let at = (address / 8 + usize::from(parent.origin())) % RECENT;
        if self.recent[at].0 != address || self.recent[at].1 != parent.origin() {
            self.recent[at] = (
                address,
                parent.origin(),
                self.intern(place, self.of(parent).composable),
            );
        }
        self.recent[at].2
    }

    #[inline(never)]
    pub(crate) fn intern(&mut self, place: Place, composable: &'static str) -> u16 {
        let key = (
            std::ptr::from_ref(place).addr(),
            composable.as_ptr().addr(),
            composable.len(),
        );
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        // The last number is never given out: it stands for "unknown".
        let number = self.all.len() as u16;
        if number < u16::MAX {
            self.all.push(Origin {
                place: Some(place),
                composable,
            });
            self.numbers.insert(key, number);
        }
        number
    }
}

pub(crate) fn origin(id: Id) -> Origin {
    super::with(|rt| rt.origins.of(id))
}

/// Implements what every handle has, for any `T`: `Copy`, and a `Debug` that says where it is from.
macro_rules! handle {
    ($name:ident $(<$t:ident $(: ?$sized:ident)?>)?) => {
        impl$(<$t $(: ?$sized)?>)? Clone for $name$(<$t>)? {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl$(<$t $(: ?$sized)?>)? Copy for $name$(<$t>)? {}

        impl$(<$t $(: ?$sized)?>)? std::fmt::Debug for $name$(<$t>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                $crate::engine::origin::describe(stringify!($name), self.id, f)
            }
        }
    };
}
pub(crate) use handle;

pub(crate) fn describe(name: &str, id: Id, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let state = if super::tree::is_live(id) {
        ""
    } else {
        ", disposed"
    };
    write!(f, "{name}({}{state})", origin(id))
}
