//! The network's return, for work that hangs or waits to try again.
//!
//! This is plain data and no signal, so that a request does not bring the whole window with it.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use composables_runtime::__private::app_local;

use super::backoff::Backoff;
use super::race::race;
use crate::{Instant, now, sleep, sleep_until};

/// So many returns in quick succession are each passed on at once. Later ones wait.
const PROMPT_RETURNS: u32 = 3;

/// What one app knows of its network.
#[derive(Default)]
pub(crate) struct Network {
    /// What the host last said. Once it has spoken, a page's own events do not count.
    reported: Cell<Option<bool>>,
    returns: Cell<u64>,
    due: Cell<Option<Due>>,
    waiters: RefCell<BTreeMap<u64, Waker>>,
    next_waiter: Cell<u64>,
    sensor: RefCell<Option<page::Sensor>>,
}

/// When a return is passed on.
#[derive(Clone, Copy)]
struct Due {
    at: Instant,
    /// The count of returns that it serves.
    returns: u64,
    /// How many were passed on in quick succession before it.
    quick: u32,
}

impl Network {
    /// That of the app that owns the current scope.
    pub(crate) fn current() -> Rc<Self> {
        app_local()
    }

    /// Takes the host's word.
    pub(crate) fn report(&self, is_online: bool) {
        let was_online = (self.reported.replace(Some(is_online))).unwrap_or_else(page::is_online);
        if is_online && !was_online {
            self.note_return();
        }
    }

    /// Ends when the network next comes back. While the network flaps, its returns are passed on no
    /// faster than the default backoff, and the last is never lost.
    pub(crate) fn next_return(self: &Rc<Self>) -> impl Future<Output = ()> + use<> {
        let (network, seen) = (self.clone(), self.returns.get());
        async move {
            let id = network.next_waiter.replace(network.next_waiter.get() + 1);
            Return {
                network: &network,
                id,
                seen,
            }
            .await;
            let due = network.due_after(network.due.get());
            network.due.set(Some(due));
            if due.at > now() {
                sleep_until(due.at).await;
            }
        }
    }

    /// Waits for `duration`, or until the network comes back if that is sooner.
    pub(crate) fn sleep(self: &Rc<Self>, duration: Duration) -> impl Future<Output = ()> + use<> {
        race(sleep(duration), self.next_return())
    }

    /// A waiter works this out, since a report may come from where the app's clock cannot be read.
    fn due_after(&self, last: Option<Due>) -> Due {
        let (now, returns) = (now(), self.returns.get());
        let gap = |quick: u32| Backoff::default().wait(quick.saturating_sub(PROMPT_RETURNS - 1));
        let (at, quick) = match last {
            Some(last) if last.returns == returns || last.at > now => (last.at, last.quick),
            Some(Due { at, quick, .. }) if now < at + gap(quick) => {
                let is_prompt = quick + 1 < PROMPT_RETURNS;
                (if is_prompt { now } else { at + gap(quick) }, quick + 1)
            }
            _ => (now, 0),
        };
        Due { at, returns, quick }
    }

    fn note_return(&self) {
        self.returns.set(self.returns.get() + 1);
        let waiters = Vec::from_iter(self.waiters.borrow().values().cloned());
        waiters.into_iter().for_each(Waker::wake);
    }
}

struct Return<'a> {
    network: &'a Rc<Network>,
    id: u64,
    seen: u64,
}

impl Future for Return<'_> {
    type Output = ();

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        let Self { network, id, seen } = *self;
        if network.returns.get() != seen {
            return Poll::Ready(());
        }
        network.waiters.borrow_mut().insert(id, cx.waker().clone());
        (network.sensor.borrow_mut()).get_or_insert_with(|| page::listen(network));
        Poll::Pending
    }
}

impl Drop for Return<'_> {
    fn drop(&mut self) {
        let mut waiters = self.network.waiters.borrow_mut();
        waiters.remove(&self.id);
        if waiters.is_empty() {
            // An empty `BTreeMap` keeps a node, and a page would keep its listener.
            *waiters = BTreeMap::new();
            self.network.sensor.take();
        }
    }
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod page {
    use std::rc::Rc;

    use super::Network;
    use crate::hooks::shared::dom::{self, Mode, SharedListener};

    pub(super) type Sensor = Option<SharedListener>;

    pub(super) fn is_online() -> bool {
        dom::window().is_none_or(|window| window.navigator().on_line())
    }

    pub(super) fn listen(network: &Rc<Network>) -> Sensor {
        let network = Rc::downgrade(network);
        let heard = move |_| {
            if let Some(network) = network.upgrade().filter(|it| it.reported.get().is_none()) {
                network.note_return();
            }
        };
        Some(SharedListener::new(
            dom::window()?.as_ref(),
            "online",
            Mode::default(),
            heard,
        ))
    }
}

/// With no page, only the host knows.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod page {
    pub(super) type Sensor = ();

    pub(super) fn is_online() -> bool {
        true
    }

    pub(super) fn listen(_: &super::Network) -> Sensor {}
}
