"""Prints a test target made of the doc examples, under the folder given, that need a page.

rustdoc cannot run them in a browser: wasm-bindgen's runner calls no `main`, and passes such a
program unrun. So an example stops natively at a hidden line, whose comment says what a user does:

    /// # return; // In a browser: click(10, 10).await;
    /// assert!(clicked.get());

Here that code takes the `return`'s place. It may use all of tests/browser_examples/scene.rs.
"""

import re
import sys
from pathlib import Path

STEP = "return; // In a browser:"
OPENING = "App::new().run(|| {"

HEAD = """//! Written by scripts/browser/examples.py.
#![cfg(all(target_family = "wasm", target_os = "unknown", feature = "web"))]
#![allow(dead_code, unused_imports)]

#[path = "../browser/page.rs"]
mod page;
mod scene;
#[path = "../browser_window/stage.rs"]
mod stage;
#[path = "../browser_window/user.rs"]
mod user;

use scene::*;
"""


def examples(path):
    """Each example's first line number and its code, with the hidden lines shown."""
    start = None
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if not (doc := re.match(r"\s*//[/!] ?(.*)", line)):
            continue
        if not doc[1].startswith("```"):
            if start:
                code.append(doc[1].removeprefix("# "))
        elif start:
            yield start, "\n".join(code)
            start = None
        else:
            start, code = number, []


def as_test(path, line, code):
    if code.count(OPENING) != 1 or not code.endswith("});") or "assert" not in code.rpartition(STEP)[2]:
        sys.exit(f"{path}:{line}: wrap the example in `{OPENING} .. }});`, and assert after its last step")
    body = code.replace(STEP, "").replace(OPENING, "play(async {").removesuffix(";")
    return f"#[wasm_bindgen_test::wasm_bindgen_test]\nasync fn {path.stem}_line_{line}() {{\n{body}.await;\n}}\n"


def main(folder):
    found = [(path, *example) for path in sorted(Path(folder).rglob("*.rs")) for example in examples(path)]
    tests = [as_test(path, line, code) for path, line, code in found if STEP in code]
    if not tests:
        sys.exit(f"{folder}: no example has `{STEP}`")
    print(HEAD, *tests, sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
