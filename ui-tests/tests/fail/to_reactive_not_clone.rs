use composables::prelude::*;

#[derive(PartialEq)]
struct File;

#[derive(Reactive)]
struct Editor {
    file: File,
}

fn main() {
    let _ = to_reactive(signal(Editor { file: File }));
}
