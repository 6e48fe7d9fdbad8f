//! `docs/hosts.md` shows the code that is tested, and no other.

const PAGE: &str = include_str!("../../../docs/hosts.md");

/// In the page's order.
const FILES: [&str; 8] = [
    "src/lib.rs",
    "examples/iced/main.rs",
    "examples/iced/host.rs",
    "examples/slint/main.rs",
    "examples/slint/host.slint",
    "examples/slint/host.rs",
    "examples/dom/page.rs",
    "examples/tokio.rs",
];

/// All of a file but its heading and its tests.
fn code(file: &str) -> String {
    let path = format!("{}/{file}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let lines = text
        .lines()
        .skip_while(|line| line.starts_with("//!") || line.starts_with("#!["));
    let lines: Vec<_> = lines.take_while(|line| *line != "#[cfg(test)]").collect();
    lines.join("\n").trim().to_owned()
}

#[test]
fn each_block_is_a_tested_file() {
    let blocks: Vec<_> = PAGE.split("```").skip(1).step_by(2).collect();
    assert_eq!(blocks.len(), FILES.len());
    for (block, file) in blocks.into_iter().zip(FILES) {
        let (_language, block) = block.split_once('\n').unwrap();
        let code = code(file);
        assert!(
            block.trim() == code,
            "the page should quote {file}:\n{code}"
        );
    }
}
