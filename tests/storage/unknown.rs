//! A file is copied if a save would drop one of its members, and only then.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::Deserialize;
use serde_json::json;

use crate::folder::{Folder, Size, Value, size};

/// Whether saving `new` over `json` sets it aside.
#[track_caller]
fn is_copied<T: Value>(json: &str, default: T, new: T) -> bool {
    let folder = Folder::holding(json);
    assert_eq!(folder.open(default.clone()).1, None, "{json}");
    assert_eq!(folder.save(default, new), None);
    assert_ne!(folder.text("prefs.json"), json);
    let copies = folder.copies();
    assert!(copies.iter().all(|copy| copy == json));
    !copies.is_empty()
}

#[track_caller]
fn list_is_copied<T: Value>(json: &str) -> bool {
    is_copied(json, None, Some(Vec::<T>::new()))
}

stored! {
    #[derive(Eq, Hash, PartialOrd, Ord)]
    struct Tab { title: String, pinned: Option<bool> }
    #[derive(Eq, Hash, PartialOrd, Ord)]
    enum Pane { Empty, Editor { title: String } }
    #[derive(Eq, Hash, PartialOrd, Ord)]
    #[serde(tag = "kind")]
    enum Server {
        #[serde(alias = "Here")]
        Local,
        Http { port: Option<u16> },
    }
}

#[test]
fn an_unknown_member_beside_a_null_or_a_unit_variant_is_set_aside() {
    stored! {
        struct Window { pane: Pane, tabs: Option<Vec<Tab>> }
    }
    let tabs = r#"[null, {"title": "a", "newer": 1}]"#;
    assert!(list_is_copied::<Option<Tab>>(tabs));
    let panes = r#"["Empty", {"Editor": {"title": "a", "newer": 1}}]"#;
    assert!(list_is_copied::<Pane>(panes));
    for window in [
        r#"{"pane": {"Editor": {"title": "a", "newer": 1}}}"#,
        r#"{"pane": "Empty", "tabs": [{"title": "a", "newer": 1}]}"#,
    ] {
        let windows = format!(r#"[{{"pane": "Empty"}}, {window}]"#);
        assert!(list_is_copied::<Window>(&windows), "{window}");
    }
}

#[test]
fn an_unknown_member_is_set_aside_though_another_variant_knows_its_name() {
    for other in [r#"{"kind": "Http", "port": 1}"#, r#"{"kind": "Http"}"#] {
        let json = format!(r#"[{{"kind": "Local", "port": 1}}, {other}]"#);
        assert!(list_is_copied::<Server>(&json));
        assert!(is_copied(&json, None, Some(BTreeSet::<Server>::new())));
    }
}

#[test]
fn what_a_lenient_type_leaves_out_is_set_aside() {
    fn or_none<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<Size>, D::Error> {
        Ok(serde_json::from_value(Deserialize::deserialize(from)?).ok())
    }
    stored! {
        struct Lenient(#[serde(deserialize_with = "or_none")] Option<Size>);
    }
    let new = Lenient(Some(size(1, 2)));
    assert!(is_copied(r#"{"radius": 4}"#, Lenient(None), new));

    let twice = r#"{"a": 1, "a": 2}"#;
    assert!(is_copied(twice, None, Some(BTreeMap::<char, u8>::new())));
}

#[test]
fn a_file_that_loses_nothing_gets_no_copy() {
    let tabs = (0..50).map(|n| (n % 7 > 0).then(|| json!({"title": (n % 40).to_string()})));
    let tabs = json!(Vec::from_iter(tabs)).to_string();
    assert!(!is_copied(&tabs, None, Some(HashSet::<Option<Tab>>::new())));

    let panes = r#"[{"Editor": {"title": "b"}}, {"Editor": {"title": "a"}}, "Empty"]"#;
    assert!(!is_copied(panes, None, Some(BTreeSet::<Pane>::new())));
    let servers = r#"[{"kind": "Http"}, {"kind": "Http", "port": 1}, {"kind": "Here"}]"#;
    assert!(!is_copied(servers, None, Some(BTreeSet::<Server>::new())));
    assert!(!list_is_copied::<f64>("[1, 2e0, 1]"));
}

#[test]
fn a_write_only_list_or_struct_gets_no_copy_and_hides_no_namesake() {
    stored! {
        #[derive(Default)]
        struct Session {
            #[serde(skip_deserializing)]
            tabs: Vec<Tab>,
            #[serde(skip_deserializing)]
            size: Option<Size>,
            last: Option<Last>,
        }
        struct Last { tabs: Vec<Tab> }
    }
    let session = |last: &str| {
        let json = format!(
            r#"{{"tabs": [{{"title": "a"}}], "size": {{"w": 1, "h": 2}}, "last": {{"tabs": [{last}]}}}}"#
        );
        is_copied(&json, Session::default(), Session::default())
    };
    assert!(!session(r#"{"title": "b"}"#));
    assert!(session(r#"{"title": "b", "newer": 1}"#));
}

#[test]
fn a_member_added_to_any_object_is_set_aside_whatever_its_name() {
    stored! {
        #[derive(Eq, PartialOrd, Ord)]
        enum Item {
            Gap,
            Tab(Option<Tab>),
            Panes(BTreeSet<Pane>),
            Servers(Vec<Option<Server>>),
            Group(Vec<Item>),
        }
    }
    fn any(rng: &mut fastrand::Rng, depth: u8) -> Item {
        let (title, some) = (rng.u8(..3).to_string(), rng.bool());
        let http = Server::Http { port: Some(1) };
        match rng.u8(..if depth == 0 { 4 } else { 6 }) {
            0 => Item::Gap,
            1 => Item::Tab(some.then_some(Tab {
                title,
                pinned: None,
            })),
            2 => Item::Panes([Pane::Empty, Pane::Editor { title }].into()),
            3 => Item::Servers(vec![some.then_some(http), Some(Server::Local)]),
            _ => Item::Group((0..3).map(|_| any(rng, depth - 1)).collect()),
        }
    }
    let mut rng = fastrand::Rng::with_seed(20);
    for _ in 0..60 {
        let mut items = vec![Item::Servers(vec![Some(Server::Local)])];
        items.extend((0..4).map(|_| any(&mut rng, 2)));
        let json = serde_json::to_string(&items).unwrap();
        assert!(
            !is_copied(&json, None, Some(BTreeSet::<Item>::new())),
            "{json}"
        );

        let places = [r#""title":"#, r#""kind":"Local""#].map(|it| json.match_indices(it));
        let places = Vec::from_iter(places.into_iter().flatten());
        let (mut newer, (at, _)) = (json.clone(), rng.choice(places).unwrap());
        newer.insert_str(
            at,
            rng.choice([r#""port":1,"#, r#""newer":null,"#]).unwrap(),
        );
        assert!(
            is_copied(&newer, None, Some(BTreeSet::<Item>::new())),
            "{newer}"
        );
    }
}
