use std::fmt;
use std::rc::Rc;

use super::WebSocketPeer;
use crate::hooks::http::client::use_built_in_transport;
use crate::prelude::*;

/// What makes the connections of [`use_websocket`](super::use_websocket). Each app has one built
/// in; [`provide`] another to replace it.
#[derive(Clone)]
pub struct WebSocketClient(pub(super) Rc<dyn Fn(WebSocketPeer)>);

impl WebSocketClient {
    /// A client that hands the far end of each attempt to `connect`, which keeps it, or moves it to
    /// a task or a thread, and plays the server or relays to one.
    ///
    /// ```
    /// use composables::{hooks::*, prelude::*, testing};
    ///
    /// testing::app().run(|| {
    ///     provide(WebSocketClient::from_fn(|peer| {
    ///         spawn(async move {
    ///             peer.accept();
    ///             while let Some(message) = peer.receive().await {
    ///                 peer.send(message);
    ///             }
    ///         });
    ///     }));
    ///
    ///     let echo = use_websocket("wss://example.com/echo");
    ///     echo.send_text("hello").unwrap();
    ///     testing::advance(std::time::Duration::ZERO);
    ///     assert_eq!(echo.latest.get(), Some("hello".into()));
    /// });
    /// ```
    #[must_use]
    pub fn from_fn(connect: impl Fn(WebSocketPeer) + 'static) -> Self {
        Self(Rc::new(connect))
    }

    pub(super) fn current() -> Self {
        inject().unwrap_or_else(|| {
            let transport = use_built_in_transport();
            Self::from_fn(move |peer| transport.connect(peer))
        })
    }
}

impl fmt::Debug for WebSocketClient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WebSocketClient").finish_non_exhaustive()
    }
}
