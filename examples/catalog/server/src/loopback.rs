use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use composables::hooks::{HttpBody, HttpRequest, HttpResponse};
use tiny_http::{Header, Request, Response, Server};

use crate::LATENCY;
use crate::library::Library;

const MAX_BODY: u64 = 16 * 1024;

/// The web front end: each URL, its file and its type. Only a snippet can be asked for too.
const SITE: [(&str, &str, &str); 4] = [
    ("/", "index.html", "text/html; charset=utf-8"),
    ("/style.css", "style.css", "text/css"),
    ("/catalog.js", "catalog.js", "text/javascript"),
    ("/catalog_bg.wasm", "catalog_bg.wasm", "application/wasm"),
];

/// Serves on 127.0.0.1 until the process ends, and gives the URL. Port 0 is any free one. `site`
/// is the folder of the built web front end, if that is wanted too.
pub fn serve(port: u16, site: Option<PathBuf>) -> io::Result<String> {
    let server = Server::http(("127.0.0.1", port))
        .map_err(|error| io::Error::other(format!("cannot listen on port {port}: {error}")))?;
    let url = format!("http://{}", server.server_addr());
    let library = Arc::new(Mutex::new(Library::new()));
    thread::spawn(move || {
        for request in server.incoming_requests() {
            let (library, site) = (library.clone(), site.clone());
            // An error here is a client that has gone, as one does when a search is overtaken.
            thread::spawn(move || respond(request, &library, site.as_deref()));
        }
    });
    Ok(url)
}

fn respond(mut request: Request, library: &Mutex<Library>, site: Option<&Path>) -> io::Result<()> {
    let answer = match site.and_then(|site| file(site, request.url())) {
        Some(file) => file,
        None => {
            let asked = read(&mut request)?;
            thread::sleep(LATENCY);
            library.lock().expect("no answer panics").answer(&asked)
        }
    };
    let mut response = Response::from_data(answer.body).with_status_code(answer.status);
    for (name, value) in answer.headers.iter() {
        response.add_header(Header::from_bytes(name, value).expect("our headers are ASCII"));
    }
    request.respond(response)
}

fn file(site: &Path, url: &str) -> Option<HttpResponse> {
    let path = url.split('?').next()?;
    let (name, content_type) = match SITE.into_iter().find(|(known, ..)| *known == path) {
        Some((_, name, content_type)) => (name, content_type),
        None if is_snippet(path) => (&path[1..], "text/javascript"),
        None => return None,
    };
    let mut response = HttpResponse::new(200, fs::read(site.join(name)).ok()?);
    response.headers.set("Content-Type", content_type);
    Some(response)
}

/// Whether it names one of the scripts that wasm-bindgen writes for a crate, as it does for Dioxus.
fn is_snippet(path: &str) -> bool {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "/-_".contains(it);
    (path.strip_prefix("/snippets/"))
        .and_then(|rest| rest.strip_suffix(".js"))
        .is_some_and(|stem| stem.chars().all(is_plain))
}

fn read(request: &mut Request) -> io::Result<HttpRequest> {
    let mut asked = HttpRequest::new(request.method().as_str(), request.url());
    for Header { field, value } in request.headers() {
        asked.headers.set(field.as_str(), value.as_str());
    }
    let mut body = Vec::new();
    request.as_reader().take(MAX_BODY).read_to_end(&mut body)?;
    asked.body = HttpBody::bytes(body);
    Ok(asked)
}
