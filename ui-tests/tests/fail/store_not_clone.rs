use composables::prelude::*;

struct Socket;

#[store]
fn use_socket() -> Socket {
    Socket
}

fn main() {
    use_socket();
}
