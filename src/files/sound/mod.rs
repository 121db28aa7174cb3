//! Recordings of sound or vibration, whatever their format, as a stream of frames.

mod compressed;
mod log;
mod source;
mod wav;

use std::io::Seek;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;

use self::source::{Block, Format, HOW_TO_CONVERT, Opened, RATES_HZ, Source};
use super::error::{file_error, io_error};
use super::open::open_seekable;
use super::text;

const CHANNELS: RangeInclusive<usize> = 1..=8;

/// A recording: WAV, compressed audio or a text log.
pub struct Sound {
    pub rate_hz: f64,
    pub channels: usize,
    /// The length, gaps included, where the file states it. For lossy formats it may be an estimate.
    pub frames: Option<u64>,
    /// The magnitude at which the format clips: 1 for integer PCM and compressed audio, none for float WAV and logs.
    pub full_scale: Option<f32>,
    /// The median of a log's column of spindle speeds, without the rows where the spindle stands still.
    pub logged_rpm: Option<f64>,
    /// One sentence for each decision about a log that its user should know, such as a column that is left out.
    pub notes: Vec<String>,
    path: PathBuf,
    source: Box<dyn Source>,
    block: Block,
    /// How many frames of `block` are handed out or skipped.
    used_frames: usize,
    /// The frame that would continue the previous chunk.
    next_frame: u64,
}

/// Consecutive frames.
#[derive(Debug)]
pub struct Chunk {
    /// Seconds from the first frame of the file.
    pub t: f64,
    /// Interleaved and finite. Integer PCM is scaled to ±1.
    pub samples: Vec<f32>,
    /// Frames were lost just before this chunk.
    pub after_gap: bool,
}

impl Sound {
    /// `rate_hz` is the user's `--rate`: needed for logs with no time column, and overriding otherwise.
    pub fn open(path: &Path, rate_hz: Option<f64>) -> Result<Sound> {
        let (min_hz, max_hz) = RATES_HZ.into_inner();
        let rates = format!("{min_hz} to {max_hz} Hz");
        if let Some(rate_hz) = rate_hz.filter(|rate_hz| !RATES_HZ.contains(rate_hz)) {
            return Err(file_error(path, format!("--rate {rate_hz} is outside {rates}"), "give samples per second"));
        }
        let Opened { format, source, logged_rpm, notes } = open_by_content(path, rate_hz)?;
        let Format { rate_hz: file_rate_hz, channels, frames, full_scale } = format;
        tracing::debug!(path = %path.display(), file_rate_hz, channels, ?frames, ?full_scale, "opened a sound file");
        if !CHANNELS.contains(&channels) {
            let (min, max) = CHANNELS.into_inner();
            return Err(file_error(
                path,
                format!("{channels} channels, but {min} to {max} are read"),
                "export only the sensor's",
            ));
        }
        let rate_hz = rate_hz.unwrap_or(file_rate_hz);
        if !RATES_HZ.contains(&rate_hz) {
            let remedy = "record at a rate in that range, or give --rate if the file is wrong";
            return Err(file_error(path, format!("the sample rate of {rate_hz:.1} Hz is outside {rates}"), remedy));
        }
        let path = path.into();
        let block = Block::default();
        Ok(Sound {
            rate_hz,
            channels,
            frames,
            full_scale,
            logged_rpm,
            notes,
            path,
            source,
            block,
            used_frames: 0,
            next_frame: 0,
        })
    }

    /// The next `max_frames` frames (at least one), or fewer before a gap or the end.
    pub fn read(&mut self, max_frames: usize) -> Result<Option<Chunk>> {
        let Some(first_frame) = self.find_frame()? else {
            if self.next_frame == 0 {
                return Err(file_error(&self.path, "no readable samples", "record or copy the file again"));
            }
            return Ok(None);
        };
        let after_gap = first_frame != self.next_frame;
        self.next_frame = first_frame;
        let mut samples = Vec::new();
        let mut wanted_frames = max_frames.max(1);
        while wanted_frames > 0 && self.find_frame()? == Some(self.next_frame) {
            let rest = &self.block.samples[self.used_frames * self.channels..];
            let rest = &rest[..rest.len().min(wanted_frames.saturating_mul(self.channels))];
            let frames = rest.iter().position(|sample| !sample.is_finite()).unwrap_or(rest.len()) / self.channels;
            samples.extend_from_slice(&rest[..frames * self.channels]);
            self.used_frames += frames;
            self.next_frame += frames as u64;
            wanted_frames -= frames;
        }
        Ok(Some(Chunk { t: first_frame as f64 / self.rate_hz, samples, after_gap }))
    }

    /// Moves to the next frame that is not lost, and returns its number.
    fn find_frame(&mut self) -> Result<Option<u64>> {
        loop {
            let mut frames = self.block.samples.chunks_exact(self.channels).skip(self.used_frames);
            if let Some(lost) = frames.position(|frame| frame.iter().all(|sample| sample.is_finite())) {
                self.used_frames += lost;
                return Ok(Some(self.block.first_frame + self.used_frames as u64));
            }
            let Some(block) = self.source.next_block()? else { return Ok(None) };
            self.block = block;
            self.used_frames = 0;
        }
    }
}

fn open_by_content(path: &Path, rate_hz: Option<f64>) -> Result<Opened> {
    let mut file = open_seekable(path)?;
    let start = text::read_start(&mut file).and_then(|start| file.rewind().map(|()| start));
    let start = start.map_err(|cause| io_error(path, &cause))?;
    if start.is_empty() {
        Err(file_error(path, "the file is empty", "record or copy it again"))
    } else if wav::recognises(&start) {
        wav::open(path, file)
    } else if compressed::recognises(&start) {
        compressed::open(path, file)
    } else if start.starts_with(b"#!AMR") || text::is_binary(&start) {
        Err(file_error(path, "not WAV, FLAC, MP3, AAC, MP4, Ogg Vorbis or a text log", HOW_TO_CONVERT))
    } else {
        log::open(path, rate_hz)
    }
}
