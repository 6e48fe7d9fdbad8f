/// A test in a process of its own, since Slint allows each process one event loop.
macro_rules! alone {
    (fn $name:ident() $body:block) => {
        #[test]
        fn $name() {
            let path = concat!(module_path!(), "::", stringify!($name));
            crate::tests::event_loop::run_alone(path, || $body);
        }
    };
}

mod event_loop;
mod program;
mod screen;
mod user;
