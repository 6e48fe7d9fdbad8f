//! An HTTP server that says exactly the bytes that a test gives it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread;

use composables::hooks::{FetchError, Resource};

#[derive(Clone)]
pub struct Server {
    pub port: u16,
    requests: Arc<Mutex<Vec<String>>>,
    accepted: Arc<AtomicUsize>,
    closed: Arc<AtomicUsize>,
}

impl Server {
    /// `answer` gets each request's target. The connection stays open unless the answer has
    /// `Connection: close`, so an empty or partial answer leaves the client waiting.
    pub fn new(answer: impl Fn(&str) -> Vec<u8> + Send + Sync + 'static) -> Self {
        Self::over(|stream| stream, answer)
    }

    pub fn always(answer: Vec<u8>) -> Self {
        Self::new(move |_| answer.clone())
    }

    pub fn over<S: Read + Write + Send + 'static>(
        wrap: impl Fn(TcpStream) -> S + Send + 'static,
        answer: impl Fn(&str) -> Vec<u8> + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            port: listener.local_addr().unwrap().port(),
            requests: Arc::default(),
            accepted: Arc::default(),
            closed: Arc::default(),
        };
        let (shared, answer) = (server.clone(), Arc::new(answer));
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (server, answer, stream) = (shared.clone(), answer.clone(), wrap(stream));
                server.accepted.fetch_add(1, SeqCst);
                thread::spawn(move || {
                    _ = server.serve(BufReader::new(stream), &*answer);
                    server.closed.fetch_add(1, SeqCst);
                });
            }
        });
        server
    }

    fn serve(
        &self,
        mut stream: BufReader<impl Read + Write>,
        answer: &dyn Fn(&str) -> Vec<u8>,
    ) -> io::Result<()> {
        loop {
            let mut request = String::new();
            while !request.ends_with("\r\n\r\n") {
                if stream.read_line(&mut request)? == 0 {
                    return Ok(());
                }
            }
            let mut lines = request.lines();
            let length = lines.find_map(|line| line.strip_prefix("content-length: "));
            let length = length.map_or(0, |length| length.parse().unwrap());
            stream.by_ref().take(length).read_to_string(&mut request)?;

            let answer = answer(request.split(' ').nth(1).unwrap());
            self.requests.lock().unwrap().push(request);
            stream.get_mut().write_all(&answer)?;
            stream.get_mut().flush()?;
            if answer.windows(17).any(|part| part == b"Connection: close") {
                return Ok(());
            }
        }
    }

    pub fn url(&self, target: &str) -> String {
        format!("http://127.0.0.1:{}{target}", self.port)
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    pub fn accepted(&self) -> usize {
        self.accepted.load(SeqCst)
    }

    pub fn closed(&self) -> usize {
        self.closed.load(SeqCst)
    }
}

/// A URL that refuses connections: its port is bound, so that it stays this test's, but not listening.
pub fn closed_port() -> (tokio::net::TcpSocket, String) {
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let url = format!("http://{}/", socket.local_addr().unwrap());
    (socket, url)
}

pub fn reply(status: u16, headers: &[&str], body: impl AsRef<[u8]>) -> Vec<u8> {
    let body = body.as_ref();
    let headers: String = headers.iter().flat_map(|line| [line, "\r\n"]).collect();
    let length = body.len();
    let head = format!("HTTP/1.1 {status} X\r\n{headers}Content-Length: {length}\r\n\r\n");
    [head.as_bytes(), body].concat()
}

pub fn ok(body: impl AsRef<[u8]>) -> Vec<u8> {
    reply(200, &[], body)
}

pub async fn outcome<T: Clone + 'static>(fetch: Resource<T, FetchError>) -> Result<T, FetchError> {
    fetch.settled().await;
    match fetch.error.get() {
        Some(error) => Err(error),
        None => Ok(fetch.data.get().unwrap()),
    }
}

pub async fn fails_with<T: Clone + 'static>(
    fetch: Resource<T, FetchError>,
    cause: &str,
) -> FetchError {
    let Err(error) = outcome(fetch).await else {
        panic!("succeeded, and should have said {cause:?}");
    };
    assert!(error.to_string().contains(cause), "{error}");
    error
}
