//! Views over random graphs. One is due exactly when what it drew no longer holds.

use composables::prelude::*;
use fastrand::Rng;

use crate::tiny_ui::View;

/// Reads its first input, and by that one of the other two.
fn choose(inputs: [usize; 3], mut read: impl FnMut(usize) -> u32) -> Vec<u32> {
    let selector = read(inputs[0]);
    vec![selector, read(inputs[1 + selector as usize % 2])]
}

fn run(seed: u64) {
    let (mut rng, app) = (Rng::with_seed(seed), App::new());
    let signals = app.run(|| [(); 4].map(|()| signal(0_u32)));
    let mut values = Vec::from(signals.map(Signal::readonly));
    for _ in 0..8 {
        let (inputs, earlier) = ([(); 3].map(|()| rng.usize(..values.len())), values.clone());
        let formula = move || choose(inputs, |at| earlier[at].get()).iter().sum::<u32>() % 3;
        values.push(app.run(|| computed(formula)));
    }
    let eager = values[rng.usize(..values.len())];
    app.run(|| effect(move || _ = eager.get()));

    let draw = |view: &View, inputs| view.draw(|| choose(inputs, |at| values[at].get()));
    let new_view = |rng: &mut Rng| {
        let (view, inputs) = (View::new(), [(); 3].map(|()| rng.usize(..values.len())));
        let drawn = draw(&view, inputs);
        (view, inputs, drawn, 0)
    };
    let mut views = [(); 5].map(|()| new_view(&mut rng));
    for _ in 0..60 {
        batch(|| {
            for _ in 0..rng.u32(1..4) {
                signals[rng.usize(..4)].set(rng.u32(..3));
            }
        });
        rng.shuffle(&mut views);
        for (view, inputs, drawn, missed) in &mut views {
            if rng.u32(..4) == 0 {
                *missed += 1;
                continue;
            }
            let is_due = view.is_due();
            let differs = *drawn != choose(*inputs, |at| values[at].peek());
            // Over several batches a value may have changed and changed back.
            assert!(is_due == differs || is_due && *missed > 0, "seed {seed}");
            *missed = 0;
            if is_due {
                *drawn = draw(view, *inputs);
            }
        }
        if rng.u32(..8) == 0 {
            views[0] = new_view(&mut rng);
        }
    }
}

#[test]
fn a_view_is_due_exactly_when_what_it_drew_has_changed() {
    (0..300).for_each(run);
}
