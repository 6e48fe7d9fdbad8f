//! Storage that lasts as long as a value does.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::StorageError;
use super::backend::{Backend, Report};
use super::change::{Change, Json, Outcome};
use crate::{Remote, Signal};

/// Clones share their items, and are equal. It sets nothing aside: nobody could get at the copy.
#[derive(Clone, Default)]
pub(super) struct Memory(Arc<Mutex<Contents>>);

#[derive(Default)]
struct Contents {
    items: HashMap<String, Json>,
    followers: Vec<(String, Remote<bool>)>,
}

impl Memory {
    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PartialEq for Memory {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Memory {}

impl Backend for Memory {
    fn read(&self, key: &str, _: u64) -> Result<Option<Vec<u8>>, StorageError> {
        Ok(self
            .contents()
            .items
            .get(key)
            .map(|json| json.as_bytes().to_vec()))
    }

    fn write(&self, key: &str, change: &Arc<Change>, _: Report) -> Option<Outcome> {
        let mut contents = self.contents();
        let stored = contents.items.get(key).map(|json| json.as_bytes());
        if let Some(conflict) = change.conflict_with(stored) {
            return Some(conflict);
        }
        match &change.json {
            Some(json) => contents.items.insert(key.to_owned(), json.clone()),
            None => contents.items.remove(key),
        };
        let followers = contents.followers.iter().filter(|it| it.0 == key);
        let followers: Vec<_> = followers.map(|it| it.1.clone()).collect();
        // Waking another app runs its host's code.
        drop(contents);
        followers.iter().for_each(|stale| stale.set(true));
        Some(change.saved())
    }

    fn follow(&self, key: &str, stale: Signal<bool>) {
        let followers = &mut self.contents().followers;
        followers.retain(|(_, stale)| !stale.is_closed());
        followers.push((key.to_owned(), stale.remote()));
    }
}
