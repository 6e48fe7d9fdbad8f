use std::io::{self, IsTerminal};
use std::{env, thread};

use catalog_logic::ServerUrl;
use catalog_terminal::{Host, Message};
use composables::hooks::{HostWindow, Storage};
use composables::prelude::*;
use ratatui::crossterm::event;

fn main() -> io::Result<()> {
    if !io::stdout().is_terminal() {
        return Err(io::Error::other("the output is not a terminal"));
    }
    let app = App::new();
    let url = catalog_server::serve(0, None)?;
    app.run(|| {
        provide(ServerUrl(url));
        provide(Storage::for_app("composables-catalog"));
    });
    // Some terminals name their background here, where 7 and 15 are white. Most others are dark.
    let colors = env::var("COLORFGBG").unwrap_or_default();
    HostWindow::of(&app).set_dark(!matches!(colors.rsplit(';').next(), Some("7" | "15")));

    let (mut host, input) = Host::new(app);
    ratatui::run(|terminal| {
        thread::spawn(move || while input.send(Message::Input(event::read())).is_ok() {});
        host.draw(terminal)?;
        while host.wait()?.is_continue() {
            host.draw(terminal)?;
        }
        Ok(())
    })
}
