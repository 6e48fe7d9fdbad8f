//! Has `slint!` keep what the testing backend needs to find an element.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=SLINT_EMIT_DEBUG_INFO=1");
}
