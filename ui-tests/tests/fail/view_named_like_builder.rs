use composables::prelude::*;

#[composable]
fn use_chart(#[default(1)] scale: u8) -> ChartOptions {
    expose! { let scale: u8 }
}

fn main() {
    let _ = use_chart().scale;
}
