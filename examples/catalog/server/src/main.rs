//! Serves the web front end beside the books. `web/start` builds it and runs this.

use std::process::ExitCode;
use std::{env, thread};

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let served = match &arguments[..] {
        [site, port] if let Ok(port) = port.parse() => {
            catalog_server::serve(port, Some(site.into())).map_err(|error| error.to_string())
        }
        _ => Err("expected the site's folder, then a port from 0 to 65535".into()),
    };
    match served {
        Ok(url) => println!("Open {url}"),
        Err(reason) => {
            eprintln!("catalog-server: {reason}");
            return ExitCode::FAILURE;
        }
    }
    loop {
        thread::park();
    }
}
