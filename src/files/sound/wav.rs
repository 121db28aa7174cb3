//! WAV and RF64, including the files that a recorder never finished.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Take};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::source::{BLOCK_FRAMES, Block, Format, HOW_TO_CONVERT, Opened, Source};
use crate::failure::Failure;
use crate::files::error::{in_file, io_error};

const PCM: u64 = 1;
const FLOAT: u64 = 3;
const EXTENSIBLE: u64 = 0xfffe;

pub(super) fn recognises(start: &[u8]) -> bool {
    matches!(start.get(..4), Some(b"RIFF" | b"RF64" | b"BW64")) && start.get(8..12) == Some(b"WAVE")
}

pub(super) fn open(path: &Path, file: File) -> Result<Opened> {
    let opened = Riff::new(file).and_then(|riff| riff.into_source(path));
    opened.map_err(|error| match error.downcast::<Failure>() {
        Ok(failure) => in_file(path, failure),
        Err(error) => anyhow!("{}: {error}", path.display()),
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    U8,
    I16,
    I24,
    /// 24 bits in the low three of four bytes, as `arecord -f S24_LE` writes them.
    I24Padded,
    I32,
    F32,
    F64,
}

impl Encoding {
    fn decode(self, bytes: &[u8]) -> Vec<f32> {
        fn each<const N: usize>(bytes: &[u8], decode: impl Fn([u8; N]) -> f32) -> Vec<f32> {
            bytes.as_chunks().0.iter().copied().map(decode).collect()
        }
        let scaled = |bytes| i32::from_le_bytes(bytes) as f32 / -(i32::MIN as f32);
        match self {
            Encoding::U8 => each(bytes, |[a]| scaled([0, 0, 0, a ^ 0x80])),
            Encoding::I16 => each(bytes, |[a, b]| scaled([0, 0, a, b])),
            Encoding::I24 => each(bytes, |[a, b, c]| scaled([0, a, b, c])),
            Encoding::I24Padded => each(bytes, |[a, b, c, _]| scaled([0, a, b, c])),
            Encoding::I32 => each(bytes, scaled),
            Encoding::F32 => each(bytes, f32::from_le_bytes),
            Encoding::F64 => each(bytes, |bytes| f64::from_le_bytes(bytes) as f32),
        }
    }
}

/// The `fmt ` chunk.
struct FormatChunk {
    encoding: Encoding,
    channels: usize,
    rate_hz: f64,
    frame_bytes: usize,
}

impl FormatChunk {
    fn parse(chunk: &[u8]) -> Result<FormatChunk> {
        let tag = little_endian(chunk, 0, 2);
        let channels = little_endian(chunk, 2, 2);
        let rate_hz = little_endian(chunk, 4, 4);
        let stated_frame_bytes = little_endian(chunk, 12, 2);
        let bits = little_endian(chunk, 14, 2);
        let codec = if tag == EXTENSIBLE { little_endian(chunk, 24, 2) } else { tag };
        // Some writers forget to multiply the frame size by the channels.
        let sample_bytes = bits.div_ceil(8).max(stated_frame_bytes.checked_div(channels).unwrap_or(0));
        let encoding = match (codec, bits.div_ceil(8), sample_bytes) {
            (PCM, 1, 1) => Encoding::U8,
            (PCM, 2, 2) => Encoding::I16,
            (PCM, 3, 3) => Encoding::I24,
            (PCM, 3, 4) if tag == PCM => Encoding::I24Padded,
            (PCM, 3 | 4, 4) => Encoding::I32,
            (FLOAT, 4, 4) => Encoding::F32,
            (FLOAT, 8, 8) => Encoding::F64,
            _ => bail!(Failure::new(
                format!("WAV encoding {codec:#x} with {bits} bits is not plain integer or float"),
                HOW_TO_CONVERT
            )),
        };
        let frame_bytes = (sample_bytes * channels) as usize;
        Ok(FormatChunk { encoding, channels: channels as usize, rate_hz: rate_hz as f64, frame_bytes })
    }
}

/// A little-endian number, or zero if `bytes` ends before it.
fn little_endian(bytes: &[u8], offset: usize, length: usize) -> u64 {
    bytes.get(offset..offset + length).unwrap_or_default().iter().rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Where the samples are in the file, and how they are encoded.
struct DataChunk {
    fmt: FormatChunk,
    start: u64,
    bytes: u64,
}

/// The RIFF container: a sequence of named chunks.
struct Riff {
    file: File,
    file_bytes: u64,
}

impl Riff {
    fn new(file: File) -> Result<Riff> {
        Ok(Riff { file_bytes: file.metadata()?.len(), file })
    }

    fn into_source(mut self, path: &Path) -> Result<Opened> {
        let DataChunk { mut fmt, start: data_start, bytes: data_bytes } = self.find_data()?;
        if fmt.encoding == Encoding::I24Padded {
            // Other writers use the high three bytes and leave the low one zero.
            let samples = self.bytes_at(data_start, data_bytes.min(1 << 20))?;
            if samples.as_chunks::<4>().0.iter().all(|sample| sample[0] == 0) && samples.iter().any(|&byte| byte != 0) {
                fmt.encoding = Encoding::I32;
            }
        }
        let format = Format {
            rate_hz: fmt.rate_hz,
            channels: fmt.channels,
            frames: data_bytes.checked_div(fmt.frame_bytes as u64),
            full_scale: (!matches!(fmt.encoding, Encoding::F32 | Encoding::F64)).then_some(1.0),
        };
        if format.frames == Some(0) {
            bail!(Failure::new("a WAV header with no samples", "record or copy the file again"));
        }
        self.file.seek(SeekFrom::Start(data_start))?;
        let data = BufReader::with_capacity(1 << 16, self.file).take(data_bytes);
        Ok(Opened::new(format, WavSource { path: path.into(), fmt, data, next_frame: 0 }))
    }

    /// Walks the chunks until it has found the format and the samples.
    fn find_data(&mut self) -> Result<DataChunk> {
        let damaged = |chunk| {
            Failure::new(format!("the WAV file is cut short or damaged: no {chunk} chunk"), "copy or export it again")
        };
        let mut riff_bytes = little_endian(&self.bytes_at(0, 8)?, 4, 4);
        let mut fmt = None;
        let mut data = None;
        let mut long_data_bytes = None;
        let mut offset = 12;
        while fmt.is_none() || data.is_none() {
            let Some((id, mut length)) = self.chunk_at(offset)? else { break };
            let body = offset + 8;
            match &id {
                b"fmt " if length >= 16 => fmt = Some(self.bytes_at(body, length.min(40))?),
                b"ds64" => {
                    let sizes = self.bytes_at(body, 16)?;
                    riff_bytes = little_endian(&sizes, 0, 8);
                    long_data_bytes = Some(little_endian(&sizes, 8, 8));
                }
                b"data" => {
                    let stated_bytes = long_data_bytes.filter(|_| length == u64::from(u32::MAX)).unwrap_or(length);
                    length = self.data_bytes(body, stated_bytes, riff_bytes.saturating_add(8))?;
                    data = Some((body, length));
                }
                _ => {}
            }
            offset = self.skip_pad(body + length, length)?;
        }
        let (start, bytes) = data.ok_or_else(|| damaged("data"))?;
        let fmt = FormatChunk::parse(&fmt.ok_or_else(|| damaged("format"))?)?;
        Ok(DataChunk { fmt, start, bytes })
    }

    /// A recorder that was killed or wrote to a pipe leaves a zero, stale or placeholder length. Then the samples
    /// run to the end of the file.
    fn data_bytes(&mut self, start: u64, stated_bytes: u64, riff_end: u64) -> io::Result<u64> {
        let rest_bytes = self.file_bytes.saturating_sub(start);
        if stated_bytes >= rest_bytes {
            return Ok(rest_bytes);
        }
        let end = self.skip_pad(start + stated_bytes, stated_bytes)?;
        let chunk_follows = self.chunk_at(end)?.is_some_and(|(id, length)| {
            let is_tag = id.starts_with(b"ID3") || id.starts_with(b"TAG");
            is_tag || end + 8 + length <= self.file_bytes.max(riff_end)
        });
        let is_finished = stated_bytes > 0 && (end == self.file_bytes || riff_end == self.file_bytes);
        Ok(if chunk_follows || is_finished { stated_bytes } else { rest_bytes })
    }

    /// A chunk of odd length should be padded by a byte, which some writers omit.
    fn skip_pad(&mut self, end: u64, length: u64) -> io::Result<u64> {
        let is_padded = length % 2 == 1 && !self.bytes_at(end, 1)?.iter().any(u8::is_ascii_alphabetic);
        Ok(end + u64::from(is_padded))
    }

    /// The name and length of the chunk at `offset`, if it looks like one.
    fn chunk_at(&mut self, offset: u64) -> io::Result<Option<([u8; 4], u64)>> {
        let header = self.bytes_at(offset, 8)?;
        let id = header.first_chunk::<4>().filter(|id| header.len() == 8 && id[..3].iter().all(u8::is_ascii_graphic));
        Ok(id.map(|id| (*id, little_endian(&header, 4, 4))))
    }

    fn bytes_at(&mut self, offset: u64, max_bytes: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(offset))?;
        (&self.file).take(max_bytes).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

struct WavSource {
    path: PathBuf,
    fmt: FormatChunk,
    data: Take<BufReader<File>>,
    next_frame: u64,
}

impl Source for WavSource {
    fn next_block(&mut self) -> Result<Option<Block>> {
        let block_bytes = BLOCK_FRAMES * self.fmt.frame_bytes;
        let mut bytes = Vec::with_capacity(block_bytes);
        let read = self.data.by_ref().take(block_bytes as u64).read_to_end(&mut bytes);
        let frames = read.map_err(|cause| io_error(&self.path, &cause))? / self.fmt.frame_bytes;
        let samples = self.fmt.encoding.decode(&bytes[..frames * self.fmt.frame_bytes]);
        let block = Block { first_frame: self.next_frame, samples };
        self.next_frame += frames as u64;
        Ok((frames > 0).then_some(block))
    }
}
