//! Text as editors save it.

use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 or UTF-32, with a byte-order mark or without.
///
/// JSON starts with an ASCII character and holds no NUL, so its zero bytes show the encoding.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let wide = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => return utf8(bytes).and_then(trim).map(Cow::Borrowed),
    };
    let wide = wide.ok_or("its UTF-16 or UTF-32 text is damaged or cut short")?;
    Ok(Cow::Owned(trim(&wide)?.to_owned()))
}

/// A tool that adds a byte-order mark may add a second one.
fn trim(text: &str) -> Result<&str, String> {
    let text = text.trim_start_matches('\u{FEFF}');
    if text.trim().is_empty() {
        return Err("it is empty".to_owned());
    }
    Ok(text)
}

/// A legacy code page does not say which it is, and a guess would change people's text.
fn utf8(bytes: &[u8]) -> Result<&str, String> {
    str::from_utf8(bytes).map_err(|error| {
        let (good, bad) = bytes.split_at(error.valid_up_to());
        let line = good.split(|&byte| byte == b'\n').count();
        format!(
            "the byte 0x{:02X} on line {line} is not UTF-8: save the file as UTF-8",
            bad[0]
        )
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    let chars = char::decode_utf16(units.iter().copied().map(unit));
    chars.map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    units.iter().map(|&at| char::from_u32(unit(at))).collect()
}
