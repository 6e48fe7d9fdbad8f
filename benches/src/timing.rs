//! Timing on a machine that has other things to do.

use std::time::{Duration, Instant};

/// The best time of `round` in ten milliseconds of short samples, after one round to warm up.
/// Noise only ever adds, so the best is the truest.
pub fn best_time(round: &mut dyn FnMut()) -> Duration {
    let mut time = |rounds: u32| {
        let start = Instant::now();
        (0..rounds).for_each(|_| round());
        start.elapsed() / rounds
    };
    let rounds = (100_000 / time(1).as_nanos().max(1)).max(1) as u32;
    let start = Instant::now();
    let mut best = time(rounds);
    while start.elapsed() < Duration::from_millis(10) {
        best = best.min(time(rounds));
    }
    best
}

pub fn micros(time: Duration) -> f64 {
    time.as_secs_f64() * 1e6
}
