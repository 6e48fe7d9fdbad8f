use composables::prelude::*;

struct Socket;

#[derive(Reactive)]
struct Link {
    socket: Socket,
}

fn main() {
    reactive(Link { socket: Socket }).get();
}
