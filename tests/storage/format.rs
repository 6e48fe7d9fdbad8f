//! The stored format. People's files depend on these names and bytes: never change them.

use std::collections::HashSet;
use std::fs;

use composables::hooks::{Storage, use_local_storage};
use composables::prelude::*;

use crate::folder::{Folder, prefs};

#[test]
fn a_key_is_a_file_of_plain_indented_json() {
    let folder = Folder::new();
    folder.save(prefs("", 0), prefs("Zoë", 14));
    assert_eq!(folder.names(), ["prefs.json"]);
    assert_eq!(
        fs::read(folder.file("prefs.json")).unwrap(),
        b"{\n  \"name\": \"Zo\xC3\xAB\",\n  \"size\": 14\n}\n"
    );
}

#[test]
fn each_key_has_its_documented_file_name() {
    let longest = "a".repeat(120);
    let table = [
        ("prefs", "prefs.json"),
        ("app.window-size_2", "app.window-size_2.json"),
        ("prefs.json", "prefs.json.json"),
        ("darkMode", "dark%4Dode.json"),
        ("user/7", "user%2F7.json"),
        ("../up", "%2E.%2Fup.json"),
        ("..", "%2E..json"),
        (r"c:\x", "c%3A%5Cx.json"),
        ("50% off", "50%25%20off.json"),
        ("é", "%C3%A9.json"),
        ("e\u{301}", "e%CC%81.json"),
        ("\0", "%00.json"),
        ("", "%.json"),
        ("con", "%63on.json"),
        ("nul.txt", "%6Eul.txt.json"),
        ("lpt1", "%6Cpt1.json"),
        ("console", "console.json"),
        (&longest, &format!("{longest}.json")),
        (
            &"a".repeat(121),
            "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa~e9615320128cc7a3d6078e9af05603188e5ccbf0d07d8b735d3df5e8e0c1281f.json",
        ),
    ];
    for (key, name) in table {
        let folder = Folder::new();
        folder.session(|| use_local_storage(key, 0).value.set(1));
        assert_eq!(folder.names(), [name], "for the key {key:?}");
    }
}

#[test]
fn any_keys_are_distinct_without_case_and_stay_in_the_folder() {
    let parts = [
        "a", "A", ".", "..", "/", "\\", "%", "%41", "~", " ", "con", "é", "É", ":", ".json",
    ];
    let mut rng = fastrand::Rng::with_seed(5);
    let keys: HashSet<String> = (0..150)
        .map(|_| {
            let tail = (0..rng.usize(0..4)).map(|_| parts[rng.usize(..parts.len())]);
            let tail: String = tail.collect();
            "x".repeat([0, 0, 117, 5000][rng.usize(..4)]) + &tail
        })
        .collect();

    let outer = Folder::new();
    let in_folder = |f: &dyn Fn(usize, &str)| {
        App::new().run(|| {
            provide(Storage::at(outer.file("inner")));
            keys.iter().zip(1..).for_each(|(key, n)| f(n, key));
        });
    };
    in_folder(&|n, key| use_local_storage(key, 0).value.set(n));
    in_folder(&|n, key| assert_eq!(use_local_storage(key, 0_usize).value.get(), n, "{key:?}"));

    assert_eq!(outer.names(), ["inner"]);
    let folded: HashSet<_> = fs::read_dir(outer.file("inner"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().to_ascii_lowercase())
        .collect();
    assert_eq!(folded.len(), keys.len());
    assert!(folded.iter().all(|name| name.is_ascii()));
}

#[test]
fn a_file_as_editors_save_it_reads_like_a_clean_one() {
    let text = "\r\n{\r\n\t\"name\": \"Zoë 🦀\",\r\n\t\"size\": 14\r\n}\r\n";
    for text in [text.to_owned(), format!("\u{FEFF}{text}")] {
        let (utf16, utf32) = (text.encode_utf16(), text.chars().map(u32::from));
        let encodings: [Vec<u8>; 5] = [
            text.clone().into_bytes(),
            utf16.clone().flat_map(u16::to_le_bytes).collect(),
            utf16.flat_map(u16::to_be_bytes).collect(),
            utf32.clone().flat_map(u32::to_le_bytes).collect(),
            utf32.flat_map(u32::to_be_bytes).collect(),
        ];
        for bytes in encodings {
            let folder = Folder::holding(&bytes);
            assert_eq!(folder.open(prefs("", 0)), (prefs("Zoë 🦀", 14), None));
            folder.save(prefs("", 0), prefs("new", 1));
            assert_eq!(folder.names(), ["prefs.json"]);
        }
    }
    assert_eq!(Folder::holding(b"\xFF\xFE7\0").open(0), (7, None));
}

#[test]
fn opening_a_key_writes_nothing() {
    let folder = Folder::new();
    App::new().run(|| {
        provide(Storage::at(folder.file("not/yet")));
        assert_eq!(use_local_storage("prefs", 3).error.get(), None);
    });
    assert_eq!(folder.names(), [""; 0]);

    for text in [r#"{ "size":3 }"#, "{ broken"] {
        let folder = Folder::holding(text);
        folder.open(prefs("", 0));
        assert_eq!(folder.names(), ["prefs.json"]);
        assert_eq!(folder.text("prefs.json"), text);
    }
}

#[test]
fn numbers_come_back_exactly() {
    let mut rng = fastrand::Rng::with_seed(7);
    let floats = (0..2000).map(|_| f64::from_bits(rng.u64(..)));
    let numbers = (
        floats.filter(|x| x.is_finite()).collect(),
        u128::MAX,
        i64::MIN,
    );
    let (folder, default) = (Folder::new(), (Vec::new(), 0, 0));
    assert_eq!(folder.save(default.clone(), numbers.clone()), None);
    assert_eq!(folder.open(default), (numbers, None));
}

#[test]
fn remove_deletes_the_file_and_restores_the_default() {
    let folder = Folder::holding("9");
    folder.session(|| {
        let stored = use_local_storage("prefs", 1);
        stored.value.set(10);
        stored.remove();
        assert_eq!(stored.value.get(), 1);
    });
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn a_change_after_remove_is_saved_even_in_the_same_batch() {
    let folder = Folder::holding("9");
    folder.session(|| {
        let stored = use_local_storage("prefs", 1);
        batch(|| {
            stored.remove();
            stored.value.set(9);
        });
    });
    assert_eq!(folder.text("prefs.json"), "9\n");
}

#[cfg(unix)]
#[test]
fn a_private_file_stays_private() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::holding("broken");
    fs::set_permissions(folder.file("prefs.json"), fs::Permissions::from_mode(0o600)).unwrap();
    folder.save(0, 1);
    for name in ["prefs.json", "prefs.json.1.bak"] {
        let mode = folder.file(name).metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o600);
    }
}
