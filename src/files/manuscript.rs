//! A program as its very bytes, so that it can be written again with only some lines changed.

use std::path::Path;

use anyhow::Result;
use encoding_rs::{Encoding, UTF_16BE, WINDOWS_1252};

use super::text::{START_BYTES, utf16};
use super::{io_error, read_program};

pub struct Manuscript {
    /// As `read_program` gives it.
    pub text: String,
    mark: Vec<u8>,
    /// The bytes of each line, and those of its end.
    lines: Vec<[Vec<u8>; 2]>,
    utf16: Option<&'static Encoding>,
}

impl Manuscript {
    pub fn read(path: &Path) -> Result<Self> {
        let (text, bytes) = (read_program(path)?, std::fs::read(path).map_err(|cause| io_error(path, &cause))?);
        let utf16 = utf16(&bytes[..bytes.len().min(START_BYTES as usize)]);
        let (mark, mut rest) = bytes.split_at(Encoding::for_bom(&bytes).map_or(0, |(_, length)| length));
        let mut manuscript = Self { text, mark: mark.into(), lines: Vec::new(), utf16 };
        let ends = ["\r\n", "\n", "\r"].map(|end| manuscript.encoded(end, b""));
        while !rest.is_empty() {
            let end_at = |at: usize| Some((at, ends.iter().find(|end| rest[at..].starts_with(end))?.len()));
            let (at, length) = (0..rest.len()).step_by(ends[1].len()).find_map(end_at).unwrap_or((rest.len(), 0));
            manuscript.lines.push([rest[..at].into(), rest[at..at + length].into()]);
            rest = &rest[at + length..];
        }
        Ok(manuscript)
    }

    /// Each new line names the line, from 1, that it comes from. It takes that one's encoding and end.
    pub fn rewritten<'a>(&self, lines: impl Iterator<Item = (&'a str, u32)>) -> Vec<u8> {
        let (old, mut bytes, mut lines) = (Vec::from_iter(self.text.lines()), self.mark.clone(), lines.peekable());
        let usual_end = self.lines.first().map(|line| line[1].clone()).filter(|end| !end.is_empty());
        let usual_end = usual_end.unwrap_or_else(|| self.encoded("\n", b""));
        while let Some((text, origin)) = lines.next() {
            let index = origin as usize - 1;
            let Some([own, end]) = self.lines.get(index) else { continue };
            bytes.extend(if old.get(index) == Some(&text) { own.clone() } else { self.encoded(text, own) });
            bytes.extend(if end.is_empty() && lines.peek().is_some() { &usual_end } else { end });
        }
        bytes
    }

    fn encoded(&self, text: &str, like: &[u8]) -> Vec<u8> {
        match self.utf16 {
            Some(order) if order == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Some(_) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            None if str::from_utf8(like).is_ok() => text.into(),
            None => WINDOWS_1252.encode(text).0.into(),
        }
    }
}
