//! What the reader of each format provides.

use std::ops::RangeInclusive;

use anyhow::Result;

pub(super) const RATES_HZ: RangeInclusive<f64> = 100.0..=768_000.0;
pub(super) const BLOCK_FRAMES: usize = 4096;
pub(super) const HOW_TO_CONVERT: &str = "convert it with `ffmpeg -i FILE -vn -c:a pcm_s24le sound.wav`";

/// What a file says about its frames.
pub(super) struct Format {
    pub rate_hz: f64,
    pub channels: usize,
    pub frames: Option<u64>,
    pub full_scale: Option<f32>,
}

/// Consecutive frames as a file has them. A frame with a non-finite sample counts as lost.
#[derive(Default)]
pub(super) struct Block {
    pub first_frame: u64,
    pub samples: Vec<f32>,
}

pub(super) trait Source: Send {
    /// `None` at the end of the file.
    fn next_block(&mut self) -> Result<Option<Block>>;
}

pub(super) struct Opened {
    pub format: Format,
    pub source: Box<dyn Source>,
    pub logged_rpm: Option<f64>,
    pub notes: Vec<String>,
}

impl Opened {
    /// A file that holds only samples.
    pub fn new(format: Format, source: impl Source + 'static) -> Opened {
        Opened { format, source: Box::new(source), logged_rpm: None, notes: Vec::new() }
    }
}
