//! Times every shape on every library, interleaved, and prints a Markdown table for each payload.
//!
//! `compare PAYLOAD` prints one table. `compare PAYLOAD LIBRARY SHAPE ROUNDS` runs one case untimed,
//! for a profiler.

use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use benches::libraries::{Alien, Composables, Library, ReactiveGraph, Sycamore};
use benches::payloads::{Newtype, Payload};
use benches::shapes::{self, Measure, Shape};
use benches::timing::{best_time, micros};

const PASSES: usize = 30;

struct Contender {
    name: &'static str,
    cannot_run: &'static [(&'static str, &'static str)],
    shapes: Vec<Shape>,
    run: fn(&Shape, Measure<'_>),
}

fn contender<L: Library, P: Payload>() -> Contender {
    Contender {
        name: L::NAME,
        cannot_run: L::CANNOT_RUN,
        shapes: shapes::all::<L, P>(),
        run: |shape, measure| L::root(|| (shape.build)(measure)),
    }
}

/// The time of one round, or why the library cannot do the shape.
fn time(contender: &Contender, shape: usize) -> Result<Duration, String> {
    if let Some((_, why)) = contender
        .cannot_run
        .iter()
        .find(|case| case.0 == contender.shapes[shape].name)
    {
        return Err((*why).into());
    }
    let mut best = Duration::ZERO;
    let run = || {
        (contender.run)(&contender.shapes[shape], &mut |round| {
            best = best_time(round)
        })
    };
    match panic::catch_unwind(AssertUnwindSafe(run)) {
        Ok(()) => Ok(best),
        Err(panic) => Err(panic
            .downcast::<String>()
            .map_or("panicked".into(), |text| text.replace('\n', ""))),
    }
}

fn compare(payload: &str, contenders: &[Contender]) {
    let names: Vec<&str> = contenders.iter().map(|contender| contender.name).collect();
    println!(
        "| {payload}, µs a round | {} | ours / fastest peer |",
        names.join(" | ")
    );
    println!("| --- |{}", " ---: |".repeat(names.len() + 1));
    let (mut ratios, mut notes) = (Vec::new(), Vec::new());
    for (index, shape) in contenders[0].shapes.iter().enumerate() {
        let mut times: Vec<Result<Duration, String>> = vec![Ok(Duration::MAX); contenders.len()];
        for _ in 0..PASSES {
            for (contender, best) in contenders.iter().zip(&mut times) {
                *best = best
                    .clone()
                    .and_then(|best| Ok(time(contender, index)?.min(best)));
            }
        }
        let ours = times[0]
            .clone()
            .expect("our results and effect counts are right");
        let peer = times[1..]
            .iter()
            .flatten()
            .min()
            .expect("a peer can run the shape");
        ratios.push(micros(ours) / micros(*peer));
        print!("| {} |", shape.name);
        for (name, time) in names.iter().zip(times) {
            match time {
                Ok(time) => print!(" {:.1} |", micros(time)),
                Err(why) => {
                    print!(" fails |");
                    notes.push(format!("{name} fails {}: {why}", shape.name));
                }
            }
        }
        println!(" {:.2} |", ratios[index]);
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("| geometric mean |{} {mean:.2} |", " |".repeat(names.len()));
    notes.iter().for_each(|note| println!("{note}"));
    println!();
}

fn run<P: Payload>(arguments: &[String]) {
    let contenders = [
        contender::<Composables, P>(),
        contender::<Alien, P>(),
        contender::<Sycamore, P>(),
        contender::<ReactiveGraph, P>(),
    ];
    let [_, library, shape, rounds] = arguments else {
        return compare(P::NAME, &contenders);
    };
    let contender = contenders
        .iter()
        .find(|other| other.name == library)
        .expect("no such library");
    let shape = contender
        .shapes
        .iter()
        .find(|other| other.name == shape)
        .expect("no such shape");
    let rounds: u32 = rounds.parse().expect("ROUNDS is a number");
    (contender.run)(shape, &mut |round| (0..rounds).for_each(|_| round()));
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let work = move || match arguments.first().map(String::as_str) {
        None => [run::<Newtype>, run::<i64>, run::<String>]
            .iter()
            .for_each(|run| run(&[])),
        Some(Newtype::NAME) => run::<Newtype>(&arguments),
        Some(i64::NAME) => run::<i64>(&arguments),
        Some(String::NAME) => run::<String>(&arguments),
        Some(other) => panic!("no payload is called {other}: use newtype, number or string"),
    };
    // Two of the peers recurse as deep as the graph is.
    std::thread::Builder::new()
        .stack_size(256 << 20)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}
