//! A long run keeps no more than a short one.

use composables::{hooks::*, prelude::*};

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

/// The bytes of one load of a cache and one of a resource, if the loader holds `N` across an await.
fn bytes_of_a_load<const N: usize>() -> [usize; 2] {
    [false, true].map(|is_resource| {
        alone(|| {
            let load = async |key: u32| {
                let buffer = [0_u8; N];
                sleep(ms(50)).await;
                Ok::<_, ()>(key + u32::from(std::hint::black_box(&buffer)[0]))
            };
            let cache = use_cache(load);
            let used = allocation_counter::measure(|| {
                for key in 0..100 {
                    if is_resource {
                        use_resource(move || key, load);
                    } else {
                        cache.prefetch(key);
                    }
                }
                pass(1);
            });
            used.bytes_current as usize / 100
        })
    })
}

#[composables::test]
fn hanging_loads_that_nobody_wants_keep_nothing() {
    let (server, id) = (Server::up(FOR_EVER), signal(0));
    use_cached(server.cache_with(CacheOptions::new().capacity(10)), id);
    let kept = kept_by(|| {
        (
            every(10_000, 10 * MINUTE, || id.update(|n| *n += 1)),
            server.count(),
        )
            .0
    });
    assert_eq!(kept, 0);
}

#[composables::test]
fn refreshes_of_a_queue_that_never_pause_keep_nothing() {
    let server = Server::up(2_000);
    let page = server.resource(ResourceOptions::new().overlap(Overlap::Queue));
    assert_eq!(
        kept_by(|| (every(100, 100_000, || page.refresh()), server.count()).0),
        0
    );
}

#[test]
fn a_load_under_way_takes_a_few_times_its_loaders_size() {
    let ([a, b], [c, d]) = (bytes_of_a_load::<8>(), bytes_of_a_load::<1_032>());
    at_most([a, b, c, d], 16_384);
}

#[test]
fn a_loader_of_four_kilobytes_does_not_overflow_the_stack() {
    at_most(bytes_of_a_load::<4_096>(), 65_536);
}
