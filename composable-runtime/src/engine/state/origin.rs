//! Where each node was made, interned so that an id can carry it in sixteen bits.
//!
//! Invariant: a number, once given out, stands for the same origin as long as the runtime lasts.

use std::fmt;
use std::panic::Location;

use super::id::Id;
use super::table::Table;

pub(crate) type Place = &'static Location<'static>;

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

/// The largest power of two that divides the size of a place. Places lie side by side, so their
/// addresses count up in odd steps of this, and such steps reach all the `RECENT` slots.
const PLACE_UNIT: usize = 1 << size_of::<Location<'static>>().trailing_zeros();

pub(crate) struct Origins {
    all: Vec<Origin>,
    /// Positions in `all`, under the first free key from a hash of the origin.
    numbers: Table,
    /// Recent answers of `intern_below`: a place, its name or else its parent's origin, and the number.
    recent: [(usize, (usize, usize), u16); RECENT],
}

impl Origins {
    pub(crate) const fn new() -> Self {
        Self {
            all: Vec::new(),
            numbers: Table::new(),
            recent: [(0, (0, 0), 0); RECENT],
        }
    }

    #[inline]
    pub(crate) fn of(&self, id: Id) -> Origin {
        self.all
            .get(usize::from(id.origin()))
            .copied()
            .unwrap_or_default()
    }

    /// With no `name`, the node is part of the same composable as its parent.
    #[inline]
    pub(crate) fn intern_below(
        &mut self,
        place: Place,
        parent: Id,
        name: Option<&'static str>,
    ) -> u16 {
        let address = std::ptr::from_ref(place).addr();
        let within = name.map_or((0, parent.origin().into()), |it| {
            (it.as_ptr().addr(), it.len())
        });
        let at = (address / PLACE_UNIT + within.1) % RECENT;
        if self.recent[at].0 != address || self.recent[at].1 != within {
            let name = name.unwrap_or(self.of(parent).composable);
            self.recent[at] = (address, within, self.intern(place, name));
        }
        self.recent[at].2
    }

    #[inline(never)]
    pub(crate) fn intern(&mut self, place: Place, composable: &'static str) -> u16 {
        let addresses = [std::ptr::from_ref(place).addr(), composable.as_ptr().addr()];
        let mut key = addresses[0] as u64 ^ (addresses[1] as u64).rotate_left(20);
        while let Some(&number) = self.numbers.get(key) {
            let other = self.all[number as usize];
            if other.place.is_some_and(|it| std::ptr::eq(it, place))
                && std::ptr::eq(other.composable, composable)
            {
                return number as u16;
            }
            key = key.wrapping_add(1);
        }
        // The last number is never given out: it stands for "unknown".
        let number = self.all.len() as u16;
        if number < u16::MAX {
            self.all.push(Origin {
                place: Some(place),
                composable,
            });
            self.numbers.insert(key, number.into());
        }
        number
    }
}
