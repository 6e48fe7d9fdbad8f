use composables::prelude::*;

#[derive(Reactive, Clone, Debug, PartialEq)]
struct Address<T = u32>
where
    T: Copy,
{
    city: String,
    code: T,
}

#[derive(Reactive, Debug, PartialEq)]
struct User<T: Copy> {
    name: &'static str,
    #[reactive(nested)]
    home: Address<T>,
}

fn user(name: &'static str, city: &str, code: u32) -> User<u32> {
    let city = city.to_owned();
    User {
        name,
        home: Address { city, code },
    }
}

#[composables::test]
fn destructured_fields_stay_live() {
    let signals = reactive(user("Ada", "London", 1));
    let ReactiveUser {
        name,
        home: ReactiveAddress { code, .. },
    } = signals;
    name.set("Grace");
    code.set(2);
    assert_eq!(signals.get(), user("Grace", "London", 2));
}

#[composables::test]
fn set_wakes_only_the_fields_that_differ_and_in_one_batch() {
    let signals = reactive(user("Ada", "London", 1));
    let (city_runs, whole_runs) = (signal(0), signal(0));
    effect(move || signals.home.city.with(|_| city_runs.update(|n| *n += 1)));
    effect(move || {
        let _ = signals.get();
        whole_runs.update(|n| *n += 1);
    });
    signals.set(user("Grace", "London", 2));
    assert_eq!((city_runs.get(), whole_runs.get()), (1, 2));
}

#[composables::test]
fn the_read_only_form_has_the_same_shape_and_can_be_exposed() {
    #[composable]
    fn use_user() -> UserView {
        let user = reactive(user("Ada", "London", 1));
        expose! {
            let user: ReadonlyUser<u32> = user.readonly(),
            fn relocate(code: u32) = move |code| user.home.code.set(code),
        }
    }
    let view = use_user();
    let code: ReadSignal<u32> = view.user.home.code;
    view.relocate(9);
    assert_eq!((code.get(), view.user.get()), (9, user("Ada", "London", 9)));
}

#[composables::test]
fn fields_need_not_be_clone_or_comparable() {
    struct Socket(u8);
    #[derive(Reactive)]
    struct Link {
        socket: Socket,
        next: Option<Box<Self>>,
    }
    let link = reactive(Link {
        socket: Socket(1),
        next: None,
    });
    link.socket.update(|socket| socket.0 += 1);
    assert_eq!(link.socket.with(|socket| socket.0), 2);
    assert!(format!("{link:?}").starts_with("ReactiveLink { socket: "));
}

#[composables::test]
fn tuple_unit_and_const_generic_structs_work() {
    #[derive(Reactive, Debug, PartialEq)]
    struct Unit;
    #[derive(Reactive, Debug, PartialEq)]
    struct Row<const N: usize>([u8; N], #[reactive(nested)] Unit);
    let row = reactive(Row([1], Unit));
    row.0.set([2]);
    assert_eq!(row.get(), Row([2], Unit));
}

#[composables::test]
fn field_attributes_and_raw_names_are_kept() {
    #[derive(Reactive)]
    struct Item {
        r#type: u8,
        #[cfg(any())]
        gone: Missing,
        #[deprecated]
        old: u8,
    }
    #[expect(deprecated)]
    let item = reactive(Item { r#type: 1, old: 2 });
    #[expect(deprecated)]
    let old = item.old;
    assert_eq!((item.r#type.get(), old.get()), (1, 2));
}
