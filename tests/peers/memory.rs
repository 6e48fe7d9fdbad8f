//! A long run keeps no more than a short one.

use composables::prelude::*;

use crate::probe::*;
use crate::server::*;

/// The bytes that a third `round` keeps, in whole kilobytes, after two have grown the tables.
pub fn kept_by(mut round: impl FnMut()) -> i64 {
    round();
    round();
    allocation_counter::measure(round).bytes_current.max(0) / 1_024
}

#[test]
fn hooks_that_fail_and_unmount_keep_nothing() {
    let kept = for_each_kind(|kind| {
        let server = Server::down(50);
        kept_by(|| {
            for _ in 0..100 {
                let page = mount(|| Read::new(kind, server));
                pass(2_000);
                page.unmount();
            }
            server.count();
        })
    });
    assert_eq!(kept, [0; 5]);
}

#[composables::test]
fn fetches_that_are_given_up_on_a_hanging_key_keep_nothing() {
    let cache = Server::up(FOR_EVER).cache();
    let kept = kept_by(|| {
        every(10, 10_000, || {
            mount(|| _ = spawn(async move { cache.fetch(1).await })).unmount()
        })
    });
    assert_eq!(kept, 0);
}
