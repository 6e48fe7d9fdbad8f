//! Fields that were added under enums, aliases, tuples and flattened options.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use crate::folder::{Folder, Size, Value, size};

#[track_caller]
fn reads<T: Value + PartialEq + Debug>(json: &str, default: &T, expected: T) {
    assert_eq!(
        Folder::holding(json).open(default.clone()),
        (expected, None),
        "{json}"
    );
}

#[track_caller]
fn is_refused<T: Value + PartialEq + Debug>(json: &str, default: &T, cause: &str) {
    let (value, error) = Folder::holding(json).open(default.clone());
    assert_eq!(value, *default);
    let error = error.expect("an error").to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn a_field_added_under_the_defaults_own_key_is_filled() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    enum Pane {
        #[serde(alias = "First")]
        Main,
        Side,
    }
    let default = BTreeMap::from([(Pane::Main, size(1, 2))]);
    reads(
        r#"{"Main": {"w": 9}}"#,
        &default,
        [(Pane::Main, size(9, 2))].into(),
    );
    reads(
        r#"{"First": {"w": 9}}"#,
        &default,
        [(Pane::Main, size(9, 2))].into(),
    );
    reads(
        r#"{"Side": {"w": 9, "h": 8}}"#,
        &default,
        [(Pane::Side, size(9, 8))].into(),
    );
    is_refused(
        r#"{"Main": {"w": 9}, "Side": {"w": 9}}"#,
        &default,
        "missing field `h`",
    );

    reads(
        r#"{"-7": {"w": 9}}"#,
        &BTreeMap::from([(-7, size(1, 2))]),
        [(-7, size(9, 2))].into(),
    );
    reads(
        r#"{"true": {}}"#,
        &BTreeMap::from([(true, size(1, 2))]),
        [(true, size(1, 2))].into(),
    );
}

#[test]
fn a_field_added_under_an_alias_is_filled() {
    stored! {
        struct Desk {
            #[serde(alias = "win")]
            window: Pane,
            #[serde(default, alias = "popup")]
            dialog: Option<Size>,
            shape: Shape,
        }
        struct Pane {
            #[serde(alias = "dims")]
            size: Size,
            zoom: Option<u8>,
        }
        enum Shape {
            #[serde(alias = "Box")]
            Square(Size),
        }
    }
    let desk = |w| Desk {
        window: Pane {
            size: size(w, 2),
            zoom: Some(3),
        },
        dialog: Some(size(w, 4)),
        shape: Shape::Square(size(w, 5)),
    };
    let json = r#"{"retired": {"w": 7}, "win": {"dims": {"w": 9}}, "popup": {"w": 9},
        "shape": {"Box": {"w": 9}}}"#;
    reads(json, &desk(1), desk(9));
    reads(r#"{"retired": {"w": 7}}"#, &desk(1), desk(1));
}

#[test]
fn a_field_added_inside_a_tuple_is_filled() {
    stored! {
        enum Layout {
            Split(Size, Size),
        }
    }
    let json = r#"[{"w": 9}, {"h": 8}]"#;
    reads(json, &(size(1, 2), size(3, 4)), (size(9, 2), size(3, 8)));
    let default = Layout::Split(size(1, 2), size(3, 4));
    reads(
        &format!(r#"{{"Split": {json}}}"#),
        &default,
        Layout::Split(size(9, 2), size(3, 8)),
    );
}

#[test]
fn a_field_added_to_the_defaults_own_untagged_variant_is_filled() {
    stored! {
        #[serde(untagged)]
        enum Window {
            Named(String),
            Image { w: u32, url: String, alt: String },
            Sized(Size),
        }
        struct Two {
            first: Window,
            second: Window,
        }
    }
    let sized = |w, h| Window::Sized(size(w, h));
    reads(r#"{"w": 9}"#, &sized(1, 2), sized(9, 2));
    reads(r#""big""#, &sized(1, 2), Window::Named("big".into()));
    let two = |w| Two {
        first: sized(w, 2),
        second: sized(w, 3),
    };
    reads(
        r#"{"first": {"w": 9}, "second": {"w": 9}}"#,
        &two(1),
        two(9),
    );

    // This is an `Image` that lacks a field, and must not pass for a `Sized`.
    is_refused(
        r#"{"w": 9, "url": "a.png"}"#,
        &sized(1, 2),
        "did not match any variant",
    );
    is_refused(
        r#"{"w": "wide"}"#,
        &sized(1, 2),
        "did not match any variant",
    );
}

#[test]
fn an_untagged_variant_that_gained_a_field_does_not_fall_to_a_smaller_one() {
    stored! {
        #[serde(untagged)]
        enum Shape {
            Solid { w: u32, h: u32, depth: u32, zoom: Option<u8> },
            Line { w: u32, zoom: Option<u8> },
        }
    }
    let solid = |w, h| Shape::Solid {
        w,
        h,
        depth: 3,
        zoom: Some(4),
    };
    reads(r#"{"w": 9, "h": 8}"#, &solid(1, 2), solid(9, 8));
    reads(
        r#"{"w": 9}"#,
        &solid(1, 2),
        Shape::Line { w: 9, zoom: None },
    );
}

#[test]
fn a_field_added_under_a_flattened_option_is_filled() {
    stored! {
        struct Prefs {
            name: String,
            #[serde(flatten)]
            size: Option<Size>,
            #[serde(flatten)]
            extra: Option<Extra>,
        }
        struct Extra {
            margin: Size,
        }
    }
    let prefs = |size, margin: Option<Size>| Prefs {
        name: "a".into(),
        size,
        extra: margin.map(|margin| Extra { margin }),
    };
    let default = prefs(Some(size(1, 2)), Some(size(3, 4)));
    reads(
        r#"{"name": "a", "w": 9}"#,
        &default,
        prefs(Some(size(9, 2)), None),
    );
    reads(
        r#"{"w": 9, "retired": 1}"#,
        &default,
        prefs(Some(size(9, 2)), None),
    );
    reads(
        r#"{"margin": {"w": 9}}"#,
        &default,
        prefs(None, Some(size(9, 4))),
    );
    reads(
        r#"{"h": 8, "margin": {}}"#,
        &default,
        prefs(Some(size(1, 8)), Some(size(3, 4))),
    );
    reads(r#"{"name": "a"}"#, &default, prefs(None, None));

    is_refused(r#"{"name": "a", "w": "wide", "h": 2}"#, &default, "at `w`");
}

#[test]
fn a_flattened_option_is_never_emptied_in_silence() {
    stored! {
        struct Prefs<T> {
            #[serde(flatten)]
            inner: Option<T>,
        }
        #[serde(tag = "kind")]
        enum Server {
            Http { port: u16 },
            Ssh { user: String },
        }
        struct Tags {
            #[serde(default, skip_serializing_if = "Vec::is_empty")]
            tags: Vec<u8>,
        }
    }
    fn some<T>(inner: T) -> Prefs<T> {
        Prefs { inner: Some(inner) }
    }
    is_refused(r#"{"w": null}"#, &some(size(1, 2)), "at `w`");
    is_refused(
        r#"{"kind": "Ssh"}"#,
        &some(Server::Http { port: 80 }),
        "at `kind`",
    );
    let tags = |tags: &[u8]| some(Tags { tags: tags.into() });
    reads(r#"{"tags": []}"#, &tags(&[1]), tags(&[]));
}

#[test]
fn another_variant_takes_nothing_from_the_default() {
    stored! {
        struct Address {
            port: Option<u16>,
        }
        #[serde(tag = "kind")]
        enum Internal {
            #[serde(alias = "Web")]
            Http { port: Option<u16> },
            Ssh { port: Option<u16> },
            Ftp { port: u16 },
            Git(Address),
        }
        #[serde(tag = "kind", content = "at")]
        enum Adjacent {
            Http(Address),
            Ssh(Address),
        }
    }
    let port = Some(80);
    let default = Internal::Http { port };
    reads(r#"{"kind": "Ssh"}"#, &default, Internal::Ssh { port: None });
    reads(
        r#"{"kind": "Git"}"#,
        &default,
        Internal::Git(Address { port: None }),
    );
    is_refused(r#"{"kind": "Ftp"}"#, &default, "missing field `port`");
    for own in [r#"{"kind": "Http"}"#, r#"{"kind": "Web"}"#, "{}"] {
        reads(own, &default, default.clone());
    }

    let default = Adjacent::Http(Address { port });
    reads(
        r#"{"kind": "Ssh", "at": {}}"#,
        &default,
        Adjacent::Ssh(Address { port: None }),
    );
    reads(r#"{"kind": "Http", "at": {}}"#, &default, default.clone());
    is_refused(r#"{"kind": "Ssh"}"#, &default, "missing field `at`");
}

#[test]
fn the_fields_around_a_flattened_enum_are_filled_whatever_its_variant() {
    stored! {
        #[serde(tag = "kind")]
        enum Server {
            Http { port: Option<u16> },
            Ssh { port: Option<u16> },
        }
        struct Account {
            before: Option<u8>,
            #[serde(flatten)]
            server: Server,
            after: Option<u8>,
            #[serde(flatten)]
            size: Size,
        }
    }
    let account = |server| Account {
        before: Some(1),
        server,
        after: Some(2),
        size: size(3, 4),
    };
    let default = account(Server::Http { port: Some(80) });
    reads(
        r#"{"kind": "Ssh"}"#,
        &default,
        account(Server::Ssh { port: None }),
    );
}

#[test]
fn a_field_that_only_looks_like_a_tag_does_not_stop_the_filling() {
    use serde::ser::SerializeStruct;

    #[derive(Clone, Debug, PartialEq, Deserialize)]
    struct ByHand {
        kind: String,
        port: u16,
    }
    impl Serialize for ByHand {
        fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            let mut fields = to.serialize_struct("ByHand", 2)?;
            fields.serialize_field("kind", self.kind.as_str())?;
            fields.serialize_field("port", &self.port)?;
            fields.end()
        }
    }
    let by_hand = |kind: &str| ByHand {
        kind: kind.into(),
        port: 80,
    };
    reads(r#"{"kind": "Ssh"}"#, &by_hand("Http"), by_hand("Ssh"));

    stored! {
        enum Kind { Http, Ssh }
        struct Plain { kind: Kind, port: Option<u16> }
    }
    let plain = |kind| Plain {
        kind,
        port: Some(80),
    };
    reads(r#"{"kind": "Ssh"}"#, &plain(Kind::Http), plain(Kind::Ssh));
}

#[test]
fn any_value_comes_back_whatever_the_default() {
    stored! {
        struct All {
            #[serde(skip_serializing_if = "Option::is_none")]
            note: Option<u32>,
            #[serde(flatten)]
            size: Option<Size>,
            #[serde(flatten)]
            tagged: Tagged,
            loose: Loose,
            pair: (Option<Size>, Tagged),
            map: BTreeMap<u32, Loose>,
        }
        #[serde(tag = "kind")]
        enum Tagged {
            A { port: Option<u32> },
            B { #[serde(skip_serializing_if = "Option::is_none")] port: Option<u32> },
        }
        #[serde(untagged)]
        enum Loose {
            Two(Size),
            One { w: u32 },
            Other(BTreeMap<String, u32>),
        }
    }
    let mut rng = fastrand::Rng::with_seed(11);
    let mut any = || {
        let mut n = || rng.u32(..4);
        let some = |n| (n > 1).then_some(n);
        let tagged = |a, b| {
            if a > 1 {
                Tagged::A { port: some(b) }
            } else {
                Tagged::B { port: some(b) }
            }
        };
        let loose = |n| match n {
            0 => Loose::Two(size(5, 6)),
            1 => Loose::One { w: 7 },
            2 => Loose::Other([("h".into(), 8)].into()),
            _ => Loose::Other([].into()),
        };
        All {
            note: some(n()),
            size: some(n()).map(|w| size(w, n())),
            tagged: tagged(n(), n()),
            loose: loose(n()),
            pair: (some(n()).map(|w| size(w, n())), tagged(n(), n())),
            map: (0..n()).map(|_| (n(), loose(n()))).collect(),
        }
    };
    for _ in 0..400 {
        let (default, value) = (any(), any());
        reads(&serde_json::to_string(&value).unwrap(), &default, value);
    }
}

#[test]
fn a_flattened_variant_takes_no_field_from_another_variant() {
    stored! {
        struct Account<S> {
            name: String,
            #[serde(flatten)]
            server: S,
            after: u8,
            #[serde(flatten)]
            size: Size,
        }
        struct Address { port: u16 }
        #[serde(tag = "kind")]
        enum Internal {
            Local,
            Http { secure: bool, port: u16 },
            Ftp { port: u16 },
            Git(Address),
        }
        #[serde(tag = "kind")]
        enum Nested { Http { at: Address }, Ftp { at: Address } }
        #[serde(tag = "kind", content = "at")]
        enum Adjacent { Local, Http(Address), Ftp(Address) }
    }
    fn account<S>(server: S) -> Account<S> {
        let (name, size) = ("a".to_owned(), size(1, 2));
        Account {
            name,
            server,
            after: 3,
            size,
        }
    }
    let (port, secure) = (80, true);
    let default = account(Internal::Http { secure, port });
    is_refused(r#"{"kind": "Ftp"}"#, &default, "missing field `port`");
    is_refused(r#"{"kind": "Git"}"#, &default, "missing field `port`");
    reads(r#"{"kind": "Http"}"#, &default, default.clone());
    reads(r#"{"kind": "Local"}"#, &default, account(Internal::Local));
    let ftp = account(Internal::Ftp { port: 21 });
    reads(r#"{"kind": "Ftp", "port": 21}"#, &default, ftp.clone());
    reads(
        r#"{"kind": "Ftp", "port": 21}"#,
        &account(Internal::Local),
        ftp,
    );

    let default = account(Some(Internal::Http { secure, port }));
    reads(
        r#"{"kind": "Local"}"#,
        &default,
        account(Some(Internal::Local)),
    );
    is_refused(r#"{"kind": "Ftp"}"#, &default, "at `kind`");

    let at = Address { port };
    let default = account(Nested::Http { at: at.clone() });
    is_refused(
        r#"{"kind": "Ftp", "at": {}}"#,
        &default,
        "missing field `port`",
    );

    let default = account(Adjacent::Http(at));
    is_refused(
        r#"{"kind": "Ftp", "at": {}}"#,
        &default,
        "missing field `port`",
    );
    is_refused(r#"{"kind": "Ftp"}"#, &default, "missing field `at`");
    reads(r#"{"kind": "Http", "at": {}}"#, &default, default.clone());
    let ftp = account(Adjacent::Ftp(Address { port: 21 }));
    reads(
        r#"{"kind": "Ftp", "at": {"port": 21}}"#,
        &account(Adjacent::Local),
        ftp,
    );
}
