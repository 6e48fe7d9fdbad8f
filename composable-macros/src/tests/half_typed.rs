//! An editor can complete only code that reaches the expansion.

use crate::expand::composable;
use crate::parse::args::Macro;

/// The expansion of a function with `body`, without its white space.
fn expand(body: &str) -> String {
    let item = format!("fn use_counter() -> Counter {{ {body} }}");
    let tokens = composable::expand(Macro::Composable, Default::default(), item.parse().unwrap());
    tokens.to_string().replace(' ', "")
}

#[track_caller]
fn assert_keeps(body: &str, parts: &[&str]) {
    let expansion = expand(body);
    for part in parts {
        assert!(expansion.contains(part), "no `{part}` in {expansion}");
    }
}

#[test]
fn a_broken_body_passes_through_with_no_error_of_ours() {
    let body = "let x = count. ; if let = expose! { count: i32 }";
    assert_keeps(body, &["letx=count.;iflet=", "structCounter"]);
    assert!(!expand(body).contains("compile_error"));
}

/// The two bodies are what rust-analyzer makes of `count.` on the line above `expose!`.
#[test]
fn the_expansion_starts_the_same_when_the_editor_loses_expose() {
    let lost = expand("count.expose; !fixup");
    let found = expand("count.marker; expose! { count: i32 }");
    assert_eq!(lost.find("count.").unwrap(), found.find("count.").unwrap());
}

#[test]
fn an_unfinished_value_stays_in_the_body() {
    let body = "expose! { fn reset() = move || count., double: i32 }";
    assert_keeps(body, &["(move||count.)", "pubdouble:"]);
}

#[test]
fn an_unfinished_value_does_not_swallow_the_next_entry() {
    assert_keeps("expose! { a: u8 = count. b: u8 }", &["(count.)", "pubb:"]);
    assert_keeps(
        "expose! { a: u8 = count.re fn b() }",
        &["(count.re)", "pubfnb("],
    );
    assert_keeps(
        "expose! { a: u8 = count.re mut b: u8 }",
        &["(count.re)", "pubb:"],
    );
}

#[test]
fn a_name_being_typed_is_kept_as_an_expression() {
    assert_keeps("expose! { a: u8, cou }", &["&(cou)", "puba:"]);
    assert_keeps("expose! { cou fn b() }", &["&(cou)", "pubfnb("]);
    assert_keeps("expose! { mut cou:, b: u8 }", &["&(cou)", "pubb:"]);
}

#[test]
fn a_broken_signature_keeps_its_value_and_the_other_entries() {
    let body = "expose! { fn add(n: ) = move |n, m| count.set(n), b: u8 }";
    assert_keeps(body, &["move|n,m|count.set(n)", "pubb:"]);
}

#[test]
fn an_unfinished_value_does_not_swallow_any_kind_of_method() {
    for entry in [
        "get fn use_b()",
        "async fn use_b()",
        "#[composable] fn use_b()",
    ] {
        let body = format!("expose! {{ a: u8 = count. {entry} }}");
        assert_keeps(&body, &["(count.)", "pubfnuse_b("]);
    }
}

#[test]
fn a_broken_getter_or_async_action_keeps_its_value() {
    let body =
        "expose! { get fn a(n: ) = move |n| x(n), async fn b(s: &str) = async |s| y(s), c: u8 }";
    assert_keeps(body, &["move|n|x(n)", "async|s|y(s)", "pubc:"]);
}
