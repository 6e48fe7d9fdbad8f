//! `stored_by_0.1.0.json` is what that version wrote for `sample()`. Never change either.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::folder::Folder;

const STORED: &str = include_str!("stored_by_0.1.0.json");

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Sample {
    text: String,
    numbers: (u128, i64, f64, f32),
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<u8>,
    empty: (Vec<u8>, BTreeMap<u8, u8>, Option<u8>),
    by_number: BTreeMap<i8, Vec<Shape>>,
    #[serde(flatten)]
    server: Option<Server>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Point,
    Line(u8, u8),
    Area {
        w: u8,
    },
    #[serde(untagged)]
    Other(bool),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Server {
    Ssh { port: Option<u16> },
}

fn sample() -> Sample {
    let shapes = vec![
        Shape::Point,
        Shape::Line(1, 2),
        Shape::Area { w: 3 },
        Shape::Other(true),
    ];
    Sample {
        text: "Zoë 🦀 \"\\\n\0".to_owned(),
        numbers: (u128::MAX, i64::MIN, 0.1 + 0.2, 1e-7),
        by_number: [(-1, shapes)].into(),
        server: Some(Server::Ssh { port: None }),
        ..Sample::default()
    }
}

#[test]
fn what_the_first_version_stored_opens_whole_and_unchanged() {
    let folder = Folder::holding(STORED);
    assert_eq!(folder.open(Sample::default()), (sample(), None));
    assert_eq!(folder.text("prefs.json"), STORED);
    assert_eq!(folder.names(), ["prefs.json"]);
}

#[test]
fn the_same_bytes_are_written_today() {
    let folder = Folder::new();
    assert_eq!(folder.save(Sample::default(), sample()), None);
    assert_eq!(folder.text("prefs.json"), STORED);
}
