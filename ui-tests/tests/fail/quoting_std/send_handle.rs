use composables::prelude::*;

fn send(_: impl Send) {}

fn main() {
    send(signal(0_i32));
}
