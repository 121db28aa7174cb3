//! A program as its very bytes, so that it can be written again with only some lines changed.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use encoding_rs::{Encoding, UTF_16BE, WINDOWS_1252};

use super::text::{read_program_and_bytes, utf16};

pub struct Manuscript {
    /// As `read_program` gives it.
    pub text: String,
    bytes: Arc<[u8]>,
    /// Where each line starts, and where its end does.
    lines: Vec<[usize; 2]>,
    utf16: Option<&'static Encoding>,
}

impl Manuscript {
    pub fn read(path: &Path) -> Result<Self> {
        let (text, bytes) = read_program_and_bytes(path)?;
        let mut manuscript = Self { text, bytes: bytes.clone(), lines: Vec::new(), utf16: utf16(&bytes) };
        let ends = ["\r\n", "\n", "\r"].map(|end| manuscript.encoded(end, b""));
        let end_at = |at: usize| Some((at, ends.iter().find(|end| bytes[at..].starts_with(end))?.len()));
        let mut start = Encoding::for_bom(&bytes).map_or(0, |(_, length)| length);
        while start < bytes.len() {
            let (at, length) = (start..bytes.len()).step_by(ends[1].len()).find_map(end_at).unwrap_or((bytes.len(), 0));
            manuscript.lines.push([start, at]);
            start = at + length;
        }
        Ok(manuscript)
    }

    /// Where a line starts, or else the file's end.
    fn start(&self, index: usize) -> usize {
        self.lines.get(index).map_or(self.bytes.len(), |line| line[0])
    }

    /// The bytes of a line, and those of its end.
    fn line(&self, index: usize) -> Option<[&[u8]; 2]> {
        let [start, end] = *self.lines.get(index)?;
        Some([&self.bytes[start..end], &self.bytes[end..self.start(index + 1)]])
    }

    /// Each new line names the line, from 1, that it comes from. It takes that one's encoding and end.
    pub fn rewritten<'a>(&self, lines: impl Iterator<Item = (&'a str, u32)>) -> Vec<u8> {
        let (old, mut bytes, mut lines) =
            (Vec::from_iter(self.text.lines()), self.bytes[..self.start(0)].to_vec(), lines.peekable());
        let usual_end = self.line(0).map(|line| line[1].to_vec()).filter(|end| !end.is_empty());
        let usual_end = usual_end.unwrap_or_else(|| self.encoded("\n", b""));
        while let Some((text, origin)) = lines.next() {
            let index = origin as usize - 1;
            let Some([own, end]) = self.line(index) else { continue };
            bytes.extend(if old.get(index) == Some(&text) { own.to_vec() } else { self.encoded(text, own) });
            bytes.extend(if end.is_empty() && lines.peek().is_some() { &usual_end[..] } else { end });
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
