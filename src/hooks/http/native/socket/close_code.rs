//! Finds the server's close code in the bytes, before tungstenite reads them.
//!
//! tungstenite replaces a code that it does not know, and its reason, with 1002. It does not know
//! 1014, which IANA has registered.

use std::io::Cursor;
use std::mem;

use tokio_tungstenite::tungstenite::protocol::frame::FrameHeader;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Control, OpCode};

const BAD_GATEWAY: u16 = 1014;

/// What tungstenite is shown in its place. The two have the same first byte.
const NORMAL: u16 = 1000;

pub(super) enum CloseCodeFinder {
    /// In a frame's header, with its bytes so far.
    Header(Vec<u8>),
    /// In the payload of another frame, with so many bytes to go.
    Payload(u64),
    /// In the code, with its first byte if that has come.
    Code(Option<u8>),
    /// Past a close, which need not have a code.
    Found(Option<u16>),
    /// Past a header that cannot be read.
    Lost,
}

impl CloseCodeFinder {
    pub(super) fn new() -> Self {
        Self::Header(Vec::new())
    }

    pub(super) fn is_found(&self) -> bool {
        matches!(self, Self::Found(_))
    }

    pub(super) fn code(&self) -> Option<u16> {
        match self {
            Self::Found(code) => *code,
            _ => None,
        }
    }

    /// Takes the next bytes from the server.
    pub(super) fn scan(&mut self, mut bytes: &mut [u8]) {
        while let Some(byte) = bytes.first_mut() {
            let mut used = 1;
            match self {
                Self::Header(header) => {
                    header.push(*byte);
                    match FrameHeader::parse(&mut Cursor::new(header)) {
                        Ok(None) => {}
                        Ok(Some((header, length))) => *self = Self::after(&header, length),
                        Err(_) => *self = Self::Lost,
                    }
                }
                Self::Payload(0) => (*self, used) = (Self::new(), 0),
                Self::Payload(left) => {
                    used = bytes.len().min((*left).try_into().unwrap_or(usize::MAX));
                    *left -= used as u64;
                }
                Self::Code(None) => *self = Self::Code(Some(*byte)),
                Self::Code(Some(first)) => {
                    let code = u16::from_be_bytes([*first, *byte]);
                    if code == BAD_GATEWAY {
                        *byte = NORMAL.to_be_bytes()[1];
                    }
                    *self = Self::Found(Some(code));
                }
                Self::Found(_) | Self::Lost => return,
            }
            bytes = &mut mem::take(&mut bytes)[used..];
        }
    }

    fn after(header: &FrameHeader, length: u64) -> Self {
        match header.opcode {
            OpCode::Control(Control::Close) if length < 2 => Self::Found(None),
            OpCode::Control(Control::Close) => Self::Code(None),
            _ => Self::Payload(length),
        }
    }
}
