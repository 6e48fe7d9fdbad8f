//! A server that takes two seconds to give what it had when it was asked.

use composables::hooks::{Cache, CacheOptions, Cached, use_cache_with};
use composables::prelude::*;

use crate::secs;

pub type Numbers = Cache<u32, u32, &'static str>;
pub type Options = CacheOptions<u32, u32, &'static str>;

/// Key 3 has the value 300, then 301 after a `change`, and so on.
#[derive(Clone, Copy)]
pub struct Server {
    changes: Stored<u32>,
    asked: Stored<Vec<u32>>,
    pub is_down: Stored<bool>,
}

impl Server {
    pub fn change(self) {
        self.changes.update(|n| *n += 1);
    }

    /// The keys that were asked for since the last call.
    pub fn asked(self) -> Vec<u32> {
        self.asked.with_mut(std::mem::take)
    }

    pub fn new() -> Self {
        Self {
            changes: stored(0),
            asked: stored(Vec::new()),
            is_down: stored(false),
        }
    }

    pub fn cache(self, options: Options) -> Numbers {
        let load = async move |key| {
            self.asked.update(|asked| asked.push(key));
            let (value, is_down) = (key * 100 + self.changes.get(), self.is_down.get());
            sleep(secs(2)).await;
            if is_down { Err("down") } else { Ok(value) }
        };
        use_cache_with(load, options)
    }
}

pub fn serve() -> (Server, Numbers) {
    serve_with(Options::new())
}

pub fn serve_with(options: Options) -> (Server, Numbers) {
    let server = Server::new();
    (server, server.cache(options))
}

pub fn fresh() -> Options {
    Options::new().fresh_for(secs(60))
}

/// The data, then whichever of the error, `loading` and `fetching` there are.
pub fn state(reader: Cached<u32, &'static str>) -> String {
    let parts = [
        reader.data.get().map(|data| data.to_string()),
        reader.error.get().map(String::from),
        reader.loading.get().then(|| "loading".into()),
        reader.fetching.get().then(|| "fetching".into()),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(" ")
}
