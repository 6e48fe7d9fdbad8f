//! Storage that lasts as long as a value does.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::StorageError;
use super::backend::{Backend, Report};
use super::change::{Change, Json, Outcome};
use crate::hooks::shared::remove_and_shrink;
use crate::{Remote, Signal, on_cleanup};

/// Clones share their items, and are equal. It sets nothing aside: nobody could get at the copy.
#[derive(Clone, Default)]
pub(super) struct Memory(Arc<Mutex<Contents>>);

#[derive(Default)]
struct Contents {
    items: HashMap<String, Json>,
    followers: HashMap<String, Vec<Arc<Remote<bool>>>>,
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
            None => remove_and_shrink(&mut contents.items, &key.to_owned()),
        };
        let followers = contents.followers.get(key).cloned().unwrap_or_default();
        // Waking another app runs its host's code.
        drop(contents);
        followers.iter().for_each(|stale| stale.set(true));
        Some(change.saved())
    }

    fn follow(&self, key: &str, stale: Signal<bool>) {
        let (memory, key, stale) = (self.clone(), key.to_owned(), Arc::new(stale.remote()));
        (self.contents().followers.entry(key.clone()).or_default()).push(stale.clone());
        on_cleanup(move || {
            let all = &mut memory.contents().followers;
            let followers = all.entry(key.clone()).or_default();
            followers.retain(|other| !Arc::ptr_eq(other, &stale));
            if followers.is_empty() {
                remove_and_shrink(all, &key);
            }
        });
    }
}
