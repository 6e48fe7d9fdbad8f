use composables::prelude::*;

struct Page;

impl Page {
    #[composable]
    fn use_counter(&self) -> Counter {
        let count = signal(0);
        expose! { count: i32 }
    }
}

fn main() {
    let _ = Page.use_counter().count.get();
}
