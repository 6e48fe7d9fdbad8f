use composables::prelude::*;

#[composables::test]
fn counts(_app: &App, _start: i32) {}

fn main() {}
