use std::error::Error;

use catalog_desktop::Window;
use catalog_logic::ServerUrl;
use composables::hooks::Storage;
use composables::prelude::*;
use eframe::egui::ViewportBuilder;

fn main() -> Result<(), Box<dyn Error>> {
    let app = App::new();
    let url = catalog_server::serve(0, None)?;
    app.run(|| {
        provide(ServerUrl(url));
        provide(Storage::for_app("composables-catalog"));
    });
    let viewport = ViewportBuilder::default().with_inner_size([900.0, 600.0]);
    let options = eframe::NativeOptions {
        viewport: viewport.with_min_inner_size([380.0, 420.0]),
        ..Default::default()
    };
    Ok(eframe::run_native(
        "Catalog",
        options,
        Box::new(|creation| Ok(Box::new(Window::new(app, &creation.egui_ctx)))),
    )?)
}
