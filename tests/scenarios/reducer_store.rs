//! A global reducer store, with logging middleware and combined reducers.

use composables::hooks::{List, Reducer, combine_reducers, use_list, use_reducer};
use composables::prelude::*;

#[derive(Clone, Debug, Default, PartialEq)]
struct State {
    count: i32,
    todos: Vec<&'static str>,
}

#[derive(Clone, Debug)]
enum Action {
    Increment,
    AddTodo(&'static str),
    Clear,
}

fn count(count: &i32, action: Action) -> i32 {
    match action {
        Action::Increment => count + 1,
        Action::Clear => 0,
        Action::AddTodo(_) => *count,
    }
}

fn todos(todos: &[&'static str], action: Action) -> Vec<&'static str> {
    match action {
        Action::AddTodo(todo) => [todos, &[todo]].concat(),
        Action::Clear => Vec::new(),
        Action::Increment => todos.to_vec(),
    }
}

#[store]
fn use_log() -> List<String> {
    use_list(Vec::new())
}

#[store]
fn use_app_state() -> Reducer<State, Action> {
    let reducer = combine_reducers!(State { count, todos });
    use_reducer(reducer, State::default()).with_middleware(|action, next| {
        next.dispatch(action.clone());
        let State { count, todos } = next.state.get();
        use_log().push(format!("{action:?} -> {count}, {todos:?}"));
    })
}

#[composables::test]
fn components_share_one_state_and_every_action_is_logged() {
    let (toolbar, sidebar) = (mount(use_app_state), mount(use_app_state));
    toolbar.dispatch(Action::Increment);
    toolbar.unmount();
    sidebar.dispatch(Action::AddTodo("shop"));
    assert_eq!(sidebar.state.get().count, 1);

    sidebar.dispatch(Action::Clear);
    assert_eq!(sidebar.state.get(), State::default());
    let expected = [
        "Increment -> 1, []",
        r#"AddTodo("shop") -> 1, ["shop"]"#,
        "Clear -> 0, []",
    ];
    assert_eq!(use_log().items.get(), expected);
}
