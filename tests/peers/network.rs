//! The focus and the network, as they come and go.

use composables::{hooks::*, prelude::*};

use crate::probe::*;
use crate::server::*;

#[test]
fn a_slow_answer_gets_through_a_network_that_blips_every_forty_seconds() {
    let data = for_each_kind(|kind| {
        let read = Read::new(kind, Server::up(45_000));
        every(40_000, 60 * MINUTE, || blip(10));
        read.data.get()
    });
    assert_eq!(data, [Some(1_000); 5]);
}

#[composables::test]
fn a_key_loads_soon_after_the_network_has_stopped_flapping() {
    let server = Server::down(50);
    let page = use_cached(server.cache(), || 1);
    let data = Log::of(move || page.data.get().is_some());
    for _ in 0..8 {
        pass(2_000);
        blip(2_000);
    }
    server.is_down.set(false);
    pass(MINUTE);
    // The last return was at 32 s.
    assert_eq!(data.take_times()[1], 32_050);
}

#[composables::test]
fn the_networks_return_restarts_the_page_that_hangs_and_keeps_the_others() {
    let server = Server::up(50);
    let list = server.list();
    pass(50);
    server.delay.set(FOR_EVER);
    list.load_more();
    pass(50);
    server.delay.set(50);
    blip(100);
    pass(50);
    assert_eq!(
        (list.items.get(), server.asked.take()),
        (vec![1_000, 2_000], vec![1, 2, 2])
    );
}

#[composables::test]
fn the_networks_return_loads_once_for_a_hook_that_waits_for_it() {
    let (keys, runs) = (Server::up(500), Server::up(500));
    use_cached_with(keys.cache(), || 1, CachedOptions::new().ready(use_online()));
    runs.resource(ResourceOptions::new().ready(use_online()));
    pass(100);
    blip(100);
    pass(MINUTE);
    assert_eq!([keys.times(), runs.times()], [[0, 200]; 2]);
}

#[composables::test]
fn a_load_that_begins_as_the_network_returns_is_not_made_twice() {
    let (keys, runs) = (Server::up(500), Server::up(500));
    HostWindow::current().set_online(false);
    use_cached_with(keys.cache(), || 1, CachedOptions::new().ready(use_online()));
    runs.resource(ResourceOptions::new().ready(use_online()));
    blip(100);
    pass(MINUTE);
    assert_eq!([keys.times(), runs.times()], [[100]; 2]);
}

#[composables::test]
fn the_networks_return_sends_nothing_for_a_load_whose_reader_has_gone() {
    let server = Server::up(5_000);
    let cache = server.cache();
    let page = mount(|| use_cached(cache, || 1));
    pass(100);
    page.unmount();
    blip(100);
    pass(MINUTE);
    assert_eq!(server.times(), [0]);
}

#[composables::test]
fn a_restart_does_not_undo_a_mutation() {
    let page = Server::up(500).resource(ResourceOptions::new());
    pass(500);
    page.refresh();
    pass(100);
    page.mutate(|data| *data = Some(7));
    blip(100);
    pass(MINUTE);
    assert_eq!(page.data.get(), Some(7));
}

#[composables::test]
fn writes_made_offline_go_out_in_order_before_the_key_reloads() {
    let server = Server::up(50);
    let cache = server.cache();
    let save = server.request(
        RequestOptions::new()
            .overlap(Overlap::Queue)
            .ready(use_online()),
    );
    use_cached(cache, || 1);
    pass(50);
    HostWindow::current().set_online(false);
    for row in [7, 8] {
        let (draft, call) = (cache.optimistic(1, |n| *n += 1), save.call(row));
        spawn(async move { (_ = call.await, draft.commit()) });
    }
    blip(950);
    pass(MINUTE);
    assert_eq!(
        server.asked.take_timed(),
        [(0, 1), (1_000, 7), (1_050, 8), (1_100, 1)]
    );
}

#[composables::test]
fn focus_visibility_and_the_network_together_load_once() {
    let (server, window) = (Server::up(500), HostWindow::current());
    use_cached(server.cache(), || 1);
    for is_back in [false, true] {
        pass(1_000);
        window.set_online(is_back);
        pass(1);
        window.set_visible(is_back);
        pass(1);
        window.set_focused(is_back);
    }
    pass(MINUTE);
    assert_eq!(server.times(), [0, 2_002]);
}

#[composables::test]
fn the_focus_loads_only_the_new_key_when_both_change_together() {
    let (server, window, id) = (Server::up(50), HostWindow::current(), signal(1));
    use_cached(server.cache(), id);
    window.set_focused(false);
    pass(1_000);
    batch(|| (window.set_focused(true), id.set(2)));
    pass(1_000);
    assert_eq!(server.asked.take(), [1, 2]);
}

#[composables::test]
fn the_networks_return_ends_the_wait_of_a_key_that_does_not_reload_for_it() {
    let server = Server::down(50);
    let page = use_cached(
        server.cache_with(CacheOptions::new().reload_on_reconnect(false)),
        || 1,
    );
    on_failure(page.error, move || page.refresh());
    pass(40_000);
    server.is_down.set(false);
    blip(100);
    pass(50);
    assert_eq!(page.data.get(), Some(1_000));
}

#[composables::test]
fn a_resource_that_failed_offline_loads_when_the_network_returns() {
    let (server, online) = (Server::down(50), use_online());
    let page = server.resource(ResourceOptions::new().retry(1).ready(online));
    pass(100);
    server.is_down.set(false);
    blip(10_000);
    pass(50);
    assert_eq!(page.data.get(), Some(1_000));
}
