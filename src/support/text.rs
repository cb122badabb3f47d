//! Text files as people save them.

use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

/// The largest text file read whole.
const MAX_BYTES: u64 = 256 << 20;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end `\n`.
pub(crate) fn read(path: &Path) -> Result<String> {
    let file = std::fs::File::open(path).map_err(Error::reading(path))?;
    let stated_bytes = file.metadata().map_err(Error::reading(path))?.len();
    let mut bytes = Vec::new();
    if stated_bytes <= MAX_BYTES {
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(Error::reading(path))?;
    }
    if stated_bytes.max(bytes.len() as u64) > MAX_BYTES {
        return Err(Error::invalid(format!(
            "{} is larger than the {} MiB limit for a text file. Check that it is the right file",
            path.display(),
            MAX_BYTES >> 20
        )));
    }
    decode(&bytes).map_err(|error| error.within(path.display()))
}

/// As [`read`], from memory.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] => {
            return Err(not_text("it is UTF-32 or not text at all"));
        }
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => std::str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
            let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&b| b == b'\n').count();
            not_text(&format!("line {line} is not UTF-8; it may be in an old code page"))
        })?,
    };
    // Ctrl-Z closes files from some old Windows tools.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text =
        char::decode_utf16(pairs.iter().map(|pair| unit(*pair))).collect::<Result<String, _>>();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| not_text("its UTF-16 is damaged"))
}

fn not_text(cause: &str) -> Error {
    Error::invalid(format!("{cause}. Save the file as UTF-8 text"))
}

/// The line, counted from 1, that holds byte `offset`.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&b| b == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "name = \"Côte\"\r\nx = 1\r\n";
        let marked = format!("\u{FEFF}{saved}");
        for source in [saved, &marked] {
            let little: Vec<u8> = source.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = source.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [source.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).unwrap(), "name = \"Côte\"\nx = 1\n");
            }
        }
    }

    #[test]
    fn a_code_page_is_refused_with_its_line() {
        let message = decode(b"a = 1\nname = \"C\xF4te\"").unwrap_err().to_string();
        assert!(message.contains("line 2") && message.contains("UTF-8"), "{message}");
    }
}
