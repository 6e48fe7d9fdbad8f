//! Undoing gzip and deflate, within a limit.
//!
//! reqwest's own decoding stops after the first member of a gzip stream, and passes the body on as
//! it is unless the header has exactly one name, in lower case.

use std::io::{self, Write};

use flate2::write::GzDecoder;
use flate2::{Decompress, FlushDecompress, Status};

use crate::hooks::FetchError;
use crate::hooks::http::coding;

/// Each layer can multiply the work, and no server has a reason for more.
const MOST_LAYERS: usize = 4;

/// How much is inflated between two looks at the limit.
const STEP: usize = 32 * 1024;

/// A body that is decompressed as it comes.
pub(super) struct Inflater {
    /// The outermost first.
    layers: Vec<Layer>,
    limit: usize,
    body: Vec<u8>,
    is_too_large: bool,
}

impl Inflater {
    pub(super) fn new(compressions: &[String], limit: usize) -> Result<Self, FetchError> {
        if compressions.len() > MOST_LAYERS {
            let reason = format!("it is compressed more than {MOST_LAYERS} times over");
            return Err(FetchError::decode(reason));
        }
        let layers = compressions.iter().enumerate().rev().map(|(depth, name)| {
            let format = match &**name {
                "gzip" | "x-gzip" => Format::Gzip,
                "deflate" => Format::Deflate,
                other => return Err(coding::unsupported(other)),
            };
            // What is still compressed can be a little longer than what it holds.
            let slack = if depth == 0 { 0 } else { limit / 8 + STEP };
            let room = limit.saturating_add(slack);
            Ok(Layer {
                format,
                stream: Stream::Unopened,
                allowance: room,
                room,
            })
        });
        Ok(Self {
            layers: layers.collect::<Result<_, _>>()?,
            limit,
            body: Vec::new(),
            is_too_large: false,
        })
    }

    pub(super) fn push(&mut self, chunk: &[u8]) -> io::Result<()> {
        let mut inflated: Option<Vec<u8>> = None;
        for layer in &mut self.layers {
            let output = layer.inflate(inflated.as_deref().unwrap_or(chunk))?;
            self.is_too_large |= output.len() > layer.room;
            layer.room = layer.room.saturating_sub(output.len());
            inflated = Some(output);
        }
        self.body
            .extend_from_slice(inflated.as_deref().unwrap_or(chunk));
        self.is_too_large |= self.body.len() > self.limit;
        Ok(())
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.is_too_large
    }

    /// Fails if a stream has stopped short of its end.
    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.layers.iter_mut().try_for_each(Layer::close)
    }

    /// The body so far. The limit then counts from here.
    pub(super) fn take_body(&mut self) -> Vec<u8> {
        for layer in &mut self.layers {
            layer.room = layer.allowance;
        }
        std::mem::take(&mut self.body)
    }

    pub(super) fn into_body(self) -> Vec<u8> {
        self.body
    }
}

enum Format {
    Gzip,
    Deflate,
}

enum Stream {
    Unopened,
    Gzip(Box<GzDecoder<Vec<u8>>>),
    Deflate(Decompress),
    Ended,
}

struct Layer {
    format: Format,
    stream: Stream,
    /// Its room at the start.
    allowance: usize,
    /// How many more bytes it may give.
    room: usize,
}

impl Layer {
    /// All that `input` holds, or as much as shows that there is no room for it.
    fn inflate(&mut self, mut input: &[u8]) -> io::Result<Vec<u8>> {
        let mut output = Vec::new();
        while output.len() <= self.room {
            let before = output.len();
            let used = match (&mut self.stream, input.first()) {
                (Stream::Deflate(stream), _) => {
                    let start = stream.total_in();
                    output.reserve(STEP);
                    let status =
                        stream.decompress_vec(input, &mut output, FlushDecompress::None)?;
                    let used = (stream.total_in() - start) as usize;
                    if status == Status::StreamEnd {
                        self.stream = Stream::Ended;
                    } else if used == 0 && output.len() == before {
                        break;
                    }
                    used
                }
                (_, None) => break,
                (Stream::Gzip(member), _) => {
                    let used = member.write(input)?;
                    member.flush()?;
                    output.append(member.get_mut());
                    if used == 0 && output.len() == before {
                        self.close()?;
                    }
                    used
                }
                // Some servers pad the end, or print a line break after it.
                (Stream::Ended, Some(b'\0' | b'\t' | b'\n' | b'\r' | b' ')) => 1,
                (Stream::Unopened | Stream::Ended, Some(&first)) => {
                    self.stream = self.format.open(first);
                    0
                }
            };
            input = &input[used..];
        }
        Ok(output)
    }

    fn close(&mut self) -> io::Result<()> {
        match std::mem::replace(&mut self.stream, Stream::Ended) {
            Stream::Gzip(mut member) => member.try_finish(),
            Stream::Deflate(_) => Err(io::Error::other("the deflate stream has no end")),
            Stream::Unopened | Stream::Ended => Ok(()),
        }
    }
}

impl Format {
    fn open(&self, first_byte: u8) -> Stream {
        match self {
            Self::Gzip => Stream::Gzip(Box::new(GzDecoder::new(Vec::new()))),
            // It should have zlib's header, but some servers leave that out, and browsers let them.
            Self::Deflate => Stream::Deflate(Decompress::new(first_byte & 0x8F == 0x08)),
        }
    }
}
