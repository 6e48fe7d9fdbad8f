//! Values that their own type would read back as others.

use std::collections::{HashMap, HashSet};

use composables::hooks::{LocalStorageOptions, StorageError};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::folder::{Folder, Value, saved};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Server {
    Host { host: String },
    Full { host: String, port: u16 },
}

pub fn full() -> Server {
    let host = "b".to_owned();
    Server::Full { host, port: 8 }
}

#[track_caller]
fn is_lossy<T: Value>(default: T, value: T, cause: &str) {
    let (folder, json) = (Folder::new(), serde_json::to_value(&value).unwrap());
    let error = folder.save(default, value).expect("an error");
    assert!(matches!(error, StorageError::Lossy { .. }), "{error}");
    assert!(error.to_string().contains(cause), "{error}");
    assert_eq!(
        folder.json(),
        json,
        "all of it is stored, for a mended type to read"
    );
}

#[test]
fn a_value_that_reads_back_as_another_sets_error() {
    is_lossy(Server::Host { host: "a".into() }, full(), "at `port`");
    is_lossy(
        vec![],
        vec![Server::Host { host: "a".into() }, full()],
        "at `1.port`",
    );

    #[derive(Clone, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Number {
        Float(f64),
        Whole(u64),
    }
    is_lossy(
        Number::Float(0.5),
        Number::Whole(u64::MAX),
        "its JSON changes",
    );

    #[derive(Clone, Serialize, Deserialize)]
    struct Feet(u32);
    #[derive(Clone, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Length {
        Metres(u32),
        Feet(Feet),
    }
    is_lossy(Length::Metres(1), Length::Feet(Feet(3)), "another variant");

    #[derive(Clone, Serialize, Deserialize)]
    struct Limit {
        #[serde(default = "five", skip_serializing_if = "Option::is_none")]
        most: Option<u32>,
    }
    fn five() -> Option<u32> {
        Some(5)
    }
    is_lossy(Limit { most: Some(1) }, Limit { most: None }, "at `most`");

    #[derive(Clone, Serialize, Deserialize)]
    struct Outer {
        #[serde(flatten)]
        limit: Option<Limit>,
    }
    let limit = Some(Limit { most: Some(1) });
    is_lossy(Outer { limit }, Outer { limit: None }, "at `most`");
}

#[test]
fn the_next_value_that_comes_back_clears_the_error() {
    let folder = Folder::new();
    let host = Server::Host { host: "a".into() };
    let (app, server) = folder.start(host.clone(), LocalStorageOptions::new());
    server.value.set(full());
    app.block_on(saved(server));
    assert!(server.error.get().is_some());
    server.value.set(host);
    assert_eq!(server.error.get(), None);
}

#[test]
fn another_order_is_not_another_value() {
    let map: HashMap<u32, HashSet<u32>> = (0..50).map(|n| (n, (0..n).collect())).collect();
    assert_eq!(Folder::new().save(HashMap::new(), map), None);

    let raw = |json: &str| RawValue::from_string(json.to_owned()).unwrap();
    assert_eq!(
        Folder::new().save(raw("1"), raw("{ \"b\":1,\"a\":[2] }")),
        None
    );
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Noted {
    n: u32,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    note: Option<u32>,
    #[serde(skip_deserializing)]
    total: u32,
}

fn noted(n: u32) -> Noted {
    let (note, total) = (Some(n), n + 1);
    Noted { n, note, total }
}

#[test]
fn a_field_that_is_only_written_is_not_meant_to_come_back() {
    assert_eq!(Folder::new().save(noted(0), noted(1)), None);
    let set: HashSet<_> = (0..50).map(noted).collect();
    assert_eq!(Folder::new().save(HashSet::new(), set), None);
    is_lossy(None, Some((noted(1), full())), "at `1.port`");
}

#[test]
fn the_apps_own_saves_leave_no_copies() {
    let folder = Folder::new();
    for start in [1, 10] {
        let (app, stored) = folder.start(noted(0), LocalStorageOptions::new());
        for n in start..start + 3 {
            stored.value.set(noted(n));
            app.block_on(saved(stored));
        }
    }
    assert_eq!(folder.names(), ["prefs.json"]);
    assert_eq!(folder.json()["n"], 12);
}

stored! {
    struct Usage {
        #[serde(skip_deserializing)]
        port: u16,
    }
}

#[test]
fn a_write_only_field_does_not_hide_the_loss_of_a_namesake() {
    stored! {
        struct Prefs { last_used: Usage, server: Server }
    }
    let (last_used, server) = (Usage { port: 8 }, full());
    is_lossy(None, Some(Prefs { last_used, server }), "at `server.port`");
    is_lossy(vec![], vec![(Usage { port: 8 }, full())], "at `0.1.port`");
}

#[test]
fn a_write_only_field_is_not_lossy_because_a_namesake_is_read() {
    stored! {
        struct Order { total: u32, line: Line }
        struct Line {
            count: u32,
            #[serde(skip_deserializing)]
            total: u32,
        }
        #[serde(tag = "kind")]
        enum Link {
            Fixed { port: u16 },
            Any { #[serde(skip_deserializing)] port: u16 },
        }
        enum Route {
            Fixed { port: u16 },
            Any { #[serde(skip_deserializing)] port: u16 },
        }
    }
    let order = |count, total| Order {
        total,
        line: Line { count, total },
    };
    assert_eq!(Folder::new().save(order(0, 0), order(2, 10)), None);
    let links = vec![Link::Fixed { port: 1 }, Link::Any { port: 2 }];
    assert_eq!(Folder::new().save(vec![], links), None);
    let routes = vec![Route::Fixed { port: 1 }, Route::Any { port: 2 }];
    assert_eq!(Folder::new().save(vec![], routes), None);
}

#[test]
fn what_one_save_learns_of_a_field_does_not_excuse_a_namesake_in_the_next() {
    let folder = Folder::new();
    let (_app, stored) = folder.start((Usage { port: 0 }, None), LocalStorageOptions::new());
    stored.value.update(|it| it.0.port = 1);
    assert_eq!(stored.error.get(), None);
    stored.value.set((Usage { port: 0 }, Some(full())));
    assert!(matches!(
        stored.error.get(),
        Some(StorageError::Lossy { .. })
    ));
}
