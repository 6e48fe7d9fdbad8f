//! A type or a trait is not judged by its name.

#![deny(warnings)]
#![allow(dead_code)]

use composables::prelude::*;

pub trait Format {
    fn show(&self) -> String;
}

impl Format for u8 {
    fn show(&self) -> String {
        format!("#{self}")
    }
}

mod own {
    use super::Format;
    use composables::prelude::*;

    pub struct Cell<V: Format>(pub V);
    pub struct Task<V: Format + Clone>(pub V);
    pub struct Signal<V: Format>(pub V);
    #[derive(Clone, Copy)]
    pub struct Range<T: Ord>(pub T, pub T);
    pub struct Cow<T>(pub T);

    pub mod fixed {
        pub struct Vec<T: Copy>(pub [T; 2]);
    }

    pub trait Hash {
        type Digest;

        fn digest(&self) -> Self::Digest;
    }

    impl Hash for u8 {
        type Digest = char;

        fn digest(&self) -> char {
            char::from(*self)
        }
    }

    #[composable]
    pub fn use_column<V: Format + 'static>(cells: Vec<Cell<V>>) -> Column<V> {
        expose! { cells: Vec<Cell<V>> = signal(cells) }
    }

    #[composable]
    pub fn use_board<V: Format + Copy + Ord + 'static>(first: V) -> Board<V> {
        let tasks = signal(vec![Task(first)]);
        expose! {
            tasks: Vec<Task<V>>,
            mut last: Option<Signal<V>> = signal(None),
            pair: fixed::Vec<V> = signal(fixed::Vec([first; 2])),
            let range: Range<V> = Range(first, first),
            fn add(task: Task<V>) = move |task| tasks.update(|tasks| tasks.push(task)),
            fn show(cell: &Cell<V>) -> String = |cell| cell.0.show(),
        }
    }

    #[composable]
    pub fn use_editor<V: Format + 'static>(
        first: V,
        #[default(None)] cell: Option<Cell<V>>,
        #[default(|_| {})] on_edit: impl Fn(&Cell<V>) + 'static,
        #[default(Cow(1))] herd: Cow<u8>,
    ) -> u8 {
        on_edit(&cell.unwrap_or(Cell(first)));
        herd.0
    }

    #[composable]
    pub fn use_digest<T: Hash + 'static>(value: T) -> Digest<T> {
        expose! { digest: T::Digest = signal(value.digest()) }
    }
}

/// The types of `std` still cost a view's users no bound, and no `..` in a pattern.
mod standard {
    use super::Format;
    use composables::prelude::*;
    use std::cell::Cell;
    use std::ops::Range;

    #[composable]
    pub fn use_slot<V: Format + 'static>(value: V) -> Slot<V> {
        expose! { cell: Cell<V> = signal(Cell::new(value)) }
    }

    impl<V: Copy + 'static> Slot<V> {
        pub fn value(self) -> V {
            let (Slot { cell }, _copy) = (self, self);
            cell.with(Cell::get)
        }
    }

    #[composable]
    pub fn use_span<V: Format + 'static>(#[default(None)] range: Option<Range<V>>) -> Span<V> {
        expose! { fn start(range: Range<V>) -> V = |it| it.start, let is_set: bool = range.is_some() }
    }

    pub fn unbounded<V: 'static>(span: Span<V>, range: Range<V>) -> V {
        span.start(range)
    }

    pub fn options<V>(range: Range<V>) -> SpanOptions<V> {
        SpanOptions::new().range(range)
    }
}

fn main() {
    App::new().run(|| {
        let column: own::Column<u8> = own::use_column(vec![own::Cell(1)]);
        assert_eq!(column.cells.with(|cells| cells[0].0.show()), "#1");

        let board = own::use_board(2);
        board.add(own::Task(3));
        assert_eq!((board.tasks.with(Vec::len), board.range.1), (2, 2));
        assert_eq!(board.show(&own::Cell(4)), "#4");

        let seen = signal(0);
        let options = own::EditorOptions::new().on_edit(move |cell| seen.set(cell.0));
        assert_eq!(own::use_editor_with(5, options.cell(own::Cell(6))), 1);
        assert_eq!(seen.get(), 6);
        assert_eq!(own::use_digest(b'a').digest.get(), 'a');

        assert_eq!(standard::use_slot(7).value(), 7);
        let span = standard::use_span_with(standard::options(0..1));
        assert!(span.is_set);
        assert_eq!(standard::unbounded(span, 8..9), 8);
    });
}
