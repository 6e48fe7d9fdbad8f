//! WebSockets: reqwest connects, and tungstenite speaks the protocol, in a tokio task.

mod close_code;
mod handshake;
mod pump;
mod wire;

use composables_runtime::__private::io_runtime;

use super::Transport;
use crate::hooks::WebSocketPeer;
use crate::hooks::shared::race;

impl Transport {
    /// The task ends by itself once the hook has hung up, so that it can close in good order.
    pub(crate) fn connect(&self, peer: WebSocketPeer) {
        let transport = self.clone();
        io_runtime().spawn(async move {
            let given_up = async {
                peer.inbox.closed().await;
                None
            };
            let connecting = async { Some(handshake::connect(&transport, &peer).await) };
            match race(given_up, connecting).await {
                Some(Ok((stream, protocol))) => {
                    peer.open(protocol, true);
                    pump::run(stream, &peer).await;
                }
                Some(Err(error)) => peer.end(error),
                None => {}
            }
        });
    }
}
