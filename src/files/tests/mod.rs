mod compressed;
mod log;
mod log_columns;
mod log_timing;
mod robustness;
mod table;
mod text;
mod wav;

use std::fmt::Debug;
use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use tempfile::NamedTempFile;

use super::{Chunk, Sound};

fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

fn fixture(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sound").join(name)).unwrap()
}

#[track_caller]
fn assert_refused<T: Debug>(outcome: Result<T>, words: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

#[track_caller]
fn assert_noted(decoded: &DecodedSound, words: &str) {
    assert!(decoded.notes.iter().any(|note| note.contains(words)), "{:?} lack {words:?}", decoded.notes);
}

/// A whole recording.
#[derive(Debug)]
struct DecodedSound {
    rate_hz: f64,
    channels: usize,
    frames: Option<u64>,
    full_scale: Option<f32>,
    logged_rpm: Option<f64>,
    notes: Vec<String>,
    samples: Vec<f32>,
    /// When the samples resume after each gap.
    gaps_s: Vec<f64>,
}

/// Reads to the end, and checks what every chunk promises.
fn read_sound(bytes: impl AsRef<[u8]>, rate_hz: Option<f64>) -> Result<DecodedSound> {
    const MAX_FRAMES: usize = 300;
    let file = file(bytes);
    let mut sound = Sound::open(file.path(), rate_hz)?;
    let Sound { rate_hz, channels, frames, full_scale, logged_rpm, .. } = sound;
    let notes = sound.notes.clone();
    let mut decoded = DecodedSound {
        rate_hz,
        channels,
        frames,
        full_scale,
        logged_rpm,
        notes,
        samples: Vec::new(),
        gaps_s: Vec::new(),
    };
    let (mut end_frame, mut was_short) = (0.0, false);
    while let Some(Chunk { t, samples, after_gap }) = sound.read(MAX_FRAMES)? {
        let (frame, frames) = ((t * rate_hz).round(), samples.len() / channels);
        assert!((1..=MAX_FRAMES).contains(&frames) && samples.len() == frames * channels);
        assert!(samples.iter().all(|sample| sample.is_finite()));
        assert!(if after_gap { frame > end_frame } else { frame == end_frame && !was_short });
        (end_frame, was_short) = (frame + frames as f64, frames < MAX_FRAMES);
        decoded.gaps_s.extend(after_gap.then_some(t));
        decoded.samples.extend(samples);
    }
    Ok(decoded)
}
