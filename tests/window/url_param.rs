use composables::hooks::*;
use composables::prelude::*;

fn query() -> String {
    HostWindow::current().query()
}

#[composables::test]
fn two_parameters_set_in_one_batch_both_land_in_one_change() {
    let (page, sort) = (use_url_param("page", 1), use_url_param("sort", 'a'));
    let seen = signal(Vec::new());
    watch(query, move |new, _| {
        seen.update(|seen| seen.push(new.clone()))
    });
    batch(|| {
        page.set(2);
        page.update(|page| *page += 1);
        sort.set('z');
        assert_eq!((page.get(), sort.get()), (3, 'z'));
    });
    assert_eq!(seen.get(), ["page=3&sort=z"]);
}

#[composables::test]
fn hooks_on_one_name_share_it_whatever_their_types() {
    let page = mount(|| use_url_param("page", 1));
    let text = use_url_param("page", String::new());
    page.set(4);
    assert_eq!(text.get(), "4");
    text.set("7".into());
    assert_eq!(page.get(), 7);

    page.unmount();
    page.set(8);
    assert_eq!(use_url_param("page", 1_u8).get(), 7);
}

#[composables::test]
fn the_others_keep_their_bytes_and_places() {
    HostWindow::current().set_query("?a=%7e+x&page=2&flag&b=1&page=5&b=2&bad=%zz");
    let page = use_url_param("page", 1);
    assert_eq!(page.get(), 2);
    page.set(3);
    assert_eq!(query(), "a=%7e+x&page=3&flag&b=1&b=2&bad=%zz");
    page.set(1);
    assert_eq!(query(), "a=%7e+x&flag&b=1&b=2&bad=%zz");
}

#[composables::test]
fn a_value_that_cannot_be_parsed_gives_the_default_and_stays() {
    let page = use_url_param("page", 1_u8);
    for bad in [
        "page=abc", "page=", "page", "page=256", "page=-1", "page=%FF",
    ] {
        HostWindow::current().set_query(bad);
        assert_eq!((page.get(), query()), (1, bad.to_owned()));
    }
}

#[composables::test]
fn an_empty_value_is_not_a_missing_one() {
    let search = use_url_param("q", "all".to_owned());
    search.set(String::new());
    assert_eq!((search.get(), query()), (String::new(), "q=".to_owned()));
}

#[composables::test]
fn it_reads_what_browsers_and_people_write() {
    let value = use_url_param("a b", String::new());
    let cases = [
        ("a+b=c+d", "c d"),
        ("a%20b=%c3%A9%2b", "é+"),
        ("a+b=x=y?", "x=y?"),
        ("&&a+b=100%", "100%"),
        ("a+b=%é%4", "%é%4"),
        ("a+b=%+1", "% 1"),
        ("a+b=%FF", "\u{fffd}"),
    ];
    for (written, read) in cases {
        HostWindow::current().set_query(written);
        assert_eq!(value.get(), read);
    }
}

#[composables::test]
fn any_name_and_value_come_back_and_touch_no_other() {
    let odd: Vec<char> = "&=+%#? /;'\"<\\\0\n2Fé😀".chars().collect();
    let mut random = fastrand::Rng::with_seed(15);
    let mut text = || -> String {
        (0..random.usize(..5))
            .map(|_| odd[random.usize(..odd.len())])
            .collect()
    };
    for _ in 0..500 {
        HostWindow::current().set_query("x=1");
        let (name, value) = (text(), text());
        let param = mount(|| use_url_param(&name, "default".to_owned()));
        param.set(value.clone());
        assert_eq!(param.get(), value);

        let query = query();
        let pair = query.strip_prefix("x=1&").unwrap().replacen('=', "", 1);
        let is_plain = |it: char| it.is_ascii_alphanumeric() || "%+".contains(it);
        assert!(pair.chars().all(is_plain), "{query}");
        param.unmount();
    }
}

#[composables::test]
fn a_reader_wakes_for_its_own_parameter_alone() {
    let (zoom, other, runs) = (
        use_url_param("zoom", 1.0),
        use_url_param("on", false),
        stored(0),
    );
    watch(zoom, move |_, _| runs.update(|runs| *runs += 1));
    zoom.set(f64::NAN);
    other.set(true);
    HostWindow::current().set_query("zoom=nan");
    assert_eq!((runs.get(), other.get()), (1, false));
}

#[composables::test]
fn an_effect_may_correct_it_and_a_store_may_keep_it() {
    #[store]
    fn use_page() -> Signal<u32> {
        let page = use_url_param("page", 1);
        effect(move || page.set(page.get().min(9)));
        page
    }
    HostWindow::current().set_query("page=50");
    mount(use_page).unmount();
    assert_eq!(query(), "page=9");
    use_page().set(12);
    assert_eq!(query(), "page=9");
}
