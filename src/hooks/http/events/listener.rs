//! One response, from its request to the events in it.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use super::ServerEvent;
use super::parser::{Parser, TooLong};
use crate::hooks::http::connection::{Attempt, Ending, HangUp, Protocol};
use crate::hooks::http::headers::LAST_EVENT_ID;
use crate::hooks::http::sink::Part;
use crate::hooks::shared::race;
use crate::hooks::{ConnectionError, HttpClient, HttpRequest, HttpResponse, HttpSink};
use crate::prelude::*;

const EVENT_STREAM: &str = "text/event-stream";

/// A stream cannot be pinged. If it is silent for this long after the network has come back, it
/// may well be dead.
const DOUBT: Duration = Duration::from_secs(20);

#[derive(Clone, Copy)]
pub(super) struct Listener {
    pub(super) client: Stored<HttpClient>,
    pub(super) parser: Stored<Parser>,
    pub(super) max_message: usize,
    pub(super) latest: Signal<Option<ServerEvent>>,
    pub(super) on_event: Stored<Option<OnEvent>>,
    pub(super) close_when: Stored<CloseWhen>,
}

pub(super) type OnEvent = Box<dyn FnMut(ServerEvent)>;
pub(super) type CloseWhen = Box<dyn Fn(&ServerEvent) -> bool>;

impl Protocol for Listener {
    async fn converse(self, attempt: &Attempt<'_>) -> Ending {
        let listening = async { self.listen(attempt).await.err().unwrap_or(Ending::Paused) };
        // With no id to go on from, a new connection could miss events or repeat them.
        let has_id = |parser: &Parser| parser.last_id.as_ref().is_some_and(|id| !id.is_empty());
        let doubting = async {
            loop {
                attempt.silent_since_a_return(DOUBT).await;
                if self.parser.with(has_id) {
                    return Ending::Paused;
                }
            }
        };
        race(listening, doubting).await
    }

    fn hang_up(self, _: HangUp) {
        self.parser.update(Parser::drop_draft);
    }

    fn forget(self) {
        self.parser.set(Parser::default());
        self.latest.set(None);
    }

    fn asked_wait(self) -> Option<Duration> {
        self.parser.with(|parser| parser.retry)
    }
}

impl Listener {
    async fn listen(self, attempt: &Attempt<'_>) -> Result<(), Ending> {
        let (client, sink) = (self.client.get(), HttpSink::new());
        let mut sending = pin!(client.send(self.request(attempt, sink.clone())));
        let (mut outcome, mut has_started) = (None, false);
        loop {
            let part = poll_fn(|cx| {
                if outcome.is_none()
                    && let Poll::Ready(result) = sending.as_mut().poll(cx)
                {
                    outcome = Some(result);
                }
                match sink.0.poll_next(cx) {
                    Poll::Pending if outcome.is_some() => Poll::Ready(None),
                    part => part,
                }
            });
            match part.await {
                Some(Part::Head(head)) => {
                    has_started = true;
                    self.start(attempt, head).await?;
                }
                Some(Part::Chunk(_)) if !has_started => {
                    let reason = "the transport wrote to the sink before it called `start`";
                    return Err(Ending::Failed(ConnectionError::protocol(
                        attempt.url,
                        reason,
                    )));
                }
                Some(Part::Chunk(bytes)) => self.read(attempt, &bytes).await?,
                None => break,
            }
        }
        let response = outcome.expect("the parts end only when the request has");
        let response = response
            .map_err(|error| Ending::Failed(ConnectionError::from_fetch(attempt.url, error)))?;
        // From a transport that does not stream, this is all of it.
        if !has_started || !response.is_success() {
            self.start(attempt, response.clone()).await?;
        }
        self.read(attempt, &response.body).await
    }

    fn request(self, attempt: &Attempt<'_>, sink: HttpSink) -> HttpRequest {
        let mut request = HttpRequest::new("GET", attempt.url);
        request.headers = attempt.headers.clone();
        request.headers.default_to("accept", EVENT_STREAM);
        if let Some(id) = self.parser.with(|parser| parser.last_id.clone()) {
            request.headers.remove(LAST_EVENT_ID);
            // No header can carry a control character.
            if !id.is_empty() && !id.contains(|c: char| c.is_ascii_control() && c != '\t') {
                request.headers.set(LAST_EVENT_ID, id);
            }
        }
        request.max_body = request.max_body.max(self.max_message);
        request.sink = Some(sink);
        request
    }

    async fn start(self, attempt: &Attempt<'_>, head: HttpResponse) -> Result<(), Ending> {
        let declared = head.headers.get("content-type").unwrap_or_default();
        let essence = declared.split(';').next().unwrap_or_default().trim();
        let error = match head.status {
            200 if essence.eq_ignore_ascii_case(EVENT_STREAM) => {
                self.parser.update(Parser::drop_draft);
                attempt.open(|| (), || ()).await;
                return Ok(());
            }
            200 => {
                let reason = format!("its content type is {essence:?}, and not {EVENT_STREAM:?}");
                ConnectionError::protocol(attempt.url, reason)
            }
            204 => return Err(Ending::Finished),
            _ => ConnectionError::refused(attempt.url, head),
        };
        Err(Ending::Failed(error))
    }

    async fn read(self, attempt: &Attempt<'_>, mut bytes: &[u8]) -> Result<(), Ending> {
        let limit = self.max_message;
        let refuse = |too_long| {
            Ending::Failed(match too_long {
                TooLong::Data => ConnectionError::TooLarge { limit },
                TooLong::Field { name, limit } => ConnectionError::protocol(
                    attempt.url,
                    format_args!("a line with the field `{name}` is longer than {limit} bytes"),
                ),
            })
        };
        let mut next = || self.parser.with_mut(|it| it.next(&mut bytes, limit));
        while let Some(event) = next().map_err(refuse)? {
            let is_last = Cell::new(false);
            let hand_over = || {
                is_last.set(self.close_when.with(|is_last| is_last(&event)));
                self.on_event.update(|on_event| match on_event {
                    Some(on_event) => {
                        self.latest.update(|latest| *latest = Some(event.clone()));
                        on_event(event);
                    }
                    None => self.latest.update(|latest| *latest = Some(event)),
                });
            };
            attempt.count_as_served();
            attempt.deliver(self.latest, hand_over).await;
            if is_last.get() {
                return Err(Ending::Finished);
            }
        }
        attempt.hear().await;
        Ok(())
    }
}
