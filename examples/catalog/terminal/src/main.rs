use catalog_logic::ServerUrl;
use catalog_terminal::Screen;
use composables::hooks::{Storage, use_hotkey};
use composables::prelude::*;
use composables_ratatui::Host;
use ratatui::crossterm::event::Event;

fn main() -> std::io::Result<()> {
    let url = catalog_server::serve(0, None)?;
    let mut host = Host::open(App::new())?;
    let quit = host.app().run(|| signal(false));
    let mut screen = host.app().run(|| {
        provide(ServerUrl(url));
        provide(Storage::for_app("composables-catalog"));
        use_hotkey("ctrl+c", move || quit.set(true));
        Screen::mount()
    });
    while !quit.get() {
        host.draw(|frame| screen.draw(frame))?;
        if let Some(Event::Key(key)) = host.wait()? {
            screen.press(key);
        }
    }
    Ok(())
}
