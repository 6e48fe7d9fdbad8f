//! No option of a socket may end a connection before its time limit. A real stall takes a minute,
//! so this reads the options.

use std::fs;
use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::time::Duration;

use composables::hooks::*;
use composables::testing::until;
use socket2::Socket;

use crate::child::in_children;
use crate::server::Server;

/// A copy of each of the process's connections to `port`.
fn connections(port: u16) -> Vec<Socket> {
    let files = Vec::from_iter(fs::read_dir("/proc/self/fd").unwrap().flatten());
    let is_socket = |target: PathBuf| target.to_string_lossy().starts_with("socket:");
    let sockets = (files.iter()).filter(|file| fs::read_link(file.path()).is_ok_and(is_socket));
    let numbers = Vec::from_iter(sockets.flat_map(|file| file.file_name().to_str()?.parse().ok()));
    let copies = numbers.into_iter().map(|number| {
        // SAFETY: the test has the process to itself, and no socket closes while this runs.
        let socket = unsafe { BorrowedFd::borrow_raw(number) };
        Socket::from(socket.try_clone_to_owned().unwrap())
    });
    let peer = |socket: &Socket| Some(socket.peer_addr().ok()?.as_socket()?.port());
    copies.filter(|socket| peer(socket) == Some(port)).collect()
}

#[test]
fn a_connection_outlasts_half_an_hour_with_no_answer() {
    in_children(&[(&[], "")], async |_| {
        let server = Server::always(Vec::new());
        use_fetch_text(server.url("/"));
        use_event_source(server.url("/"));
        #[cfg(feature = "websocket")]
        use_websocket(server.url("/"));
        let count = 2 + usize::from(cfg!(feature = "websocket"));
        until(|| server.requests().len() == count).await;

        let sockets = connections(server.port);
        assert_eq!(sockets.len(), count);
        for socket in sockets {
            assert_eq!(socket.tcp_user_timeout().unwrap(), None);
            assert!(socket.keepalive().unwrap());
            let probes = socket.tcp_keepalive_retries().unwrap();
            let patience = socket.tcp_keepalive_interval().unwrap() * probes;
            assert!(patience > Duration::from_secs(30 * 60), "{patience:?}");
        }
    });
}
