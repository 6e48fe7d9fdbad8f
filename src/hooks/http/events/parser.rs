//! The format `text/event-stream` (HTML, section 9.2.6).
//!
//! Lines are found in the bytes and decoded whole. No other character's UTF-8 holds a CR or an LF,
//! so that equals decoding first, wherever the chunks are split.

use std::mem;
use std::time::Duration;

use super::ServerEvent;

/// Enough of a line to tell its field: a byte order mark, the longest name and a colon.
const HEAD: usize = "\u{FEFF}retry:".len();

/// How much longer than the limit on data a line may be.
const SLACK: usize = 1024;

/// The lines `event`, `id` and `retry` have to be kept, so they too need a limit. It is this, or
/// the limit on a line of data if that is more.
const LONGEST_FIELD: usize = 64 * 1024;

pub(super) enum TooLong {
    Data,
    Field { name: &'static str, limit: usize },
}

/// Reads the responses of one URL, one after another.
#[derive(Default)]
pub(super) struct Parser {
    /// As of the last event that was complete.
    pub(super) last_id: Option<String>,
    pub(super) retry: Option<Duration>,
    draft: Draft,
}

/// What is forgotten when a response ends.
#[derive(Default)]
struct Draft {
    /// Only the head, of a comment or an unknown field.
    line: Vec<u8>,
    is_past_first_line: bool,
    follows_cr: bool,
    name: String,
    /// With a line feed after each field.
    data: String,
    id: Option<String>,
}

impl Draft {
    fn extend_line(&mut self, text: &[u8], limit: usize) -> Result<(), TooLong> {
        let (head, rest) = text.split_at(HEAD.saturating_sub(self.line.len()).min(text.len()));
        self.line.extend_from_slice(head);
        let (length, limit) = (self.line.len() + rest.len(), limit.saturating_add(SLACK));
        match self.field() {
            None => return Ok(()),
            Some("data") if length > limit => return Err(TooLong::Data),
            Some(name) if length > limit.max(LONGEST_FIELD) => {
                let limit = limit.max(LONGEST_FIELD);
                return Err(TooLong::Field { name, limit });
            }
            Some(_) => self.line.extend_from_slice(rest),
        }
        Ok(())
    }

    /// The line's field, if that is a known one and has a value.
    fn field(&self) -> Option<&'static str> {
        let line = match self.line.strip_prefix("\u{FEFF}".as_bytes()) {
            Some(line) if !self.is_past_first_line => line,
            _ => &self.line,
        };
        let starts = |name: &&str| matches!(line.strip_prefix(name.as_bytes()), Some([b':', ..]));
        ["data", "event", "id", "retry"].into_iter().find(starts)
    }
}

impl Parser {
    pub(super) fn drop_draft(&mut self) {
        self.draft = Draft::default();
    }

    /// Consumes `input` up to the end of the next event, or else all of it.
    pub(super) fn next(
        &mut self,
        input: &mut &[u8],
        limit: usize,
    ) -> Result<Option<ServerEvent>, TooLong> {
        while let Some(&first) = input.first() {
            let draft = &mut self.draft;
            if mem::take(&mut draft.follows_cr) && first == b'\n' {
                *input = &input[1..];
                continue;
            }
            let end = input.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            let (text, rest) = input.split_at(end.unwrap_or(input.len()));
            draft.extend_line(text, limit)?;
            *input = rest;
            let Some(&ending) = input.split_off_first() else {
                break;
            };
            draft.follows_cr = ending == b'\r';
            if let Some(event) = self.end_line() {
                return Ok(Some(event));
            }
            if self.draft.data.len().saturating_sub(1) > limit {
                return Err(TooLong::Data);
            }
        }
        Ok(None)
    }

    fn end_line(&mut self) -> Option<ServerEvent> {
        let draft = &mut self.draft;
        let bytes = mem::take(&mut draft.line);
        let mut line = &*String::from_utf8_lossy(&bytes);
        if !mem::replace(&mut draft.is_past_first_line, true) {
            line = line.strip_prefix('\u{FEFF}').unwrap_or(line);
        }
        if line.is_empty() {
            return self.end_event();
        }
        let (field, value) = line.split_once(':').unwrap_or((line, ""));
        let value = value.strip_prefix(' ').unwrap_or(value);
        match field {
            "event" => value.clone_into(&mut draft.name),
            "data" => draft.data.extend([value, "\n"]),
            "id" if !value.contains('\0') => draft.id = Some(value.to_owned()),
            "retry" if !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.retry = Some(Duration::from_millis(value.parse().unwrap_or(u64::MAX)));
            }
            _ => {}
        }
        None
    }

    fn end_event(&mut self) -> Option<ServerEvent> {
        let Draft { name, data, id, .. } = &mut self.draft;
        let (name, mut data) = (mem::take(name), mem::take(data));
        if id.is_some() {
            self.last_id = id.take();
        }
        data.pop()?;
        Some(ServerEvent {
            name: if name.is_empty() {
                "message".into()
            } else {
                name
            },
            data,
            id: self.last_id.clone().unwrap_or_default(),
        })
    }
}
