//! MP3, AAC, FLAC, ALAC and Vorbis, decoded by symphonia.

use std::fs::File;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use anyhow::Result;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::{Error, Result as Decoded};
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::core::meta::MetadataOptions;
use symphonia::core::units::TimeBase;

use super::source::{Block, Format, HOW_TO_CONVERT, Opened, Source};
use crate::files::error::file_error;

/// A longer jump in the packets' times is damage, not a pause.
const MAX_GAP_S: f64 = 86_400.0;

pub(super) fn recognises(start: &[u8]) -> bool {
    match start {
        [b'f', b'L', b'a', b'C', ..] | [b'O', b'g', b'g', b'S', ..] | [b'I', b'D', b'3', 2..=4, ..] => true,
        // The sync word of MP3 and ADTS. 0xfe would make it a UTF-16 byte-order mark.
        [0xff, 0xe0..=0xfd, ..] => true,
        _ => start.first() == Some(&0) && matches!(start.get(4..8), Some(b"ftyp" | b"moov" | b"mdat" | b"wide")),
    }
}

pub(super) fn open(path: &Path, file: File) -> Result<Opened> {
    let (format, track) = catch_decoder_errors(path, || Track::open(file))?;
    Ok(Opened::new(format, CompressedSource { path: path.into(), track: Some(track) }))
}

/// Turns symphonia's errors, and its panics on corrupt files, into ours.
fn catch_decoder_errors<T>(path: &Path, decode: impl FnOnce() -> Decoded<T>) -> Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(decode)).unwrap_or(Err(Error::DecodeError("the decoder failed")));
    outcome.map_err(|error| match error {
        // symphonia has no error variant for this case, only this text.
        Error::Unsupported(what) if what.contains("missing moov") => {
            file_error(path, "this MP4 file was cut short and lacks its index", "record or copy it again")
        }
        Error::Unsupported(what) => file_error(path, format!("cannot decode this ({what})"), HOW_TO_CONVERT),
        Error::ResetRequired => file_error(path, "the format changes part-way", HOW_TO_CONVERT),
        _ => file_error(path, format!("damaged or cut short ({error})"), format!("copy it again, or {HOW_TO_CONVERT}")),
    })
}

struct CompressedSource {
    path: PathBuf,
    /// `None` after the end or a failure, which may have left the decoder in any state.
    track: Option<Track>,
}

impl Source for CompressedSource {
    fn next_block(&mut self) -> Result<Option<Block>> {
        let Some(mut track) = self.track.take() else { return Ok(None) };
        let block = catch_decoder_errors(&self.path, || track.next_block())?;
        if block.is_some() {
            self.track = Some(track);
        }
        Ok(block)
    }
}

struct Track {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    id: u32,
    time_base: Option<TimeBase>,
    /// The first packet is decoded early, as some containers do not state the rate and the channels.
    first: Option<DecodedPacket>,
    rate_hz: f64,
    channels: usize,
    next_frame: u64,
    /// When the previous packet ended, by the container's clock.
    end_s: Option<f64>,
}

struct DecodedPacket {
    start_s: Option<f64>,
    /// An undecodable packet came just before.
    after_damage: bool,
    rate_hz: f64,
    channels: usize,
    samples: Vec<f32>,
}

impl Track {
    fn open(file: File) -> Decoded<(Format, Track)> {
        let stream = MediaSourceStream::new(Box::new(file), MediaSourceStreamOptions::default());
        let probe = symphonia::default::get_probe();
        let reader = probe.probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())?;
        let no_track = || Error::Unsupported("no sound track in a known codec");
        let track_info = reader.default_track(TrackType::Audio).ok_or_else(no_track)?;
        let codec = track_info.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or_else(no_track)?;
        let decoder = symphonia::default::get_codecs().make_audio_decoder(codec, &AudioDecoderOptions::default());
        let decoder = decoder.map_err(|error| match error {
            Error::Unsupported(_) => Error::Unsupported("the codec is not MP3, AAC-LC, FLAC, ALAC or Vorbis"),
            other => other,
        })?;
        let id = track_info.id;
        let time_base = track_info.time_base;
        let frames = track_info.num_frames.filter(|&frames| frames > 0);
        let mut track = Track {
            reader,
            decoder,
            id,
            time_base,
            first: None,
            rate_hz: 0.0,
            channels: 0,
            next_frame: 0,
            end_s: None,
        };
        let first = track.next_packet()?.ok_or(Error::DecodeError("no sound in it"))?;
        track.rate_hz = first.rate_hz;
        track.channels = first.channels;
        track.first = Some(first);
        Ok((Format { rate_hz: track.rate_hz, channels: track.channels, frames, full_scale: Some(1.0) }, track))
    }

    fn next_block(&mut self) -> Decoded<Option<Block>> {
        let packet = match self.first.take() {
            Some(first) => Some(first),
            None => self.next_packet()?,
        };
        let Some(packet) = packet else { return Ok(None) };
        if (packet.rate_hz, packet.channels) != (self.rate_hz, self.channels) {
            return Err(Error::ResetRequired);
        }
        let frames = packet.samples.len() / self.channels;
        let duration_s = frames as f64 / self.rate_hz;
        let late_s = packet.start_s.zip(self.end_s).map_or(0.0, |(start_s, end_s)| start_s - end_s);
        if late_s > MAX_GAP_S {
            return Err(Error::DecodeError("its times jump"));
        }
        // Phones stamp packets with some jitter, while a loss is at least a whole packet.
        if packet.after_damage || late_s > (duration_s / 2.0).max(0.005) {
            self.next_frame += ((late_s * self.rate_hz).round() as u64).max(1);
        }
        let first_frame = self.next_frame;
        self.next_frame += frames as u64;
        self.end_s = packet.start_s.map(|start_s| start_s + duration_s);
        Ok(Some(Block { first_frame, samples: packet.samples }))
    }

    fn next_packet(&mut self) -> Decoded<Option<DecodedPacket>> {
        let mut after_damage = false;
        loop {
            let packet = match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.id => packet,
                Ok(Some(_)) => continue,
                Ok(None) => return Ok(None),
                Err(Error::IoError(cause)) if cause.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
                Err(error) => return Err(error),
            };
            match self.decoder.decode(&packet) {
                Ok(audio) if audio.samples_interleaved() == 0 => {}
                Ok(audio) => {
                    let mut samples = Vec::new();
                    audio.copy_to_vec_interleaved(&mut samples);
                    let start =
                        self.time_base.and_then(|base| base.calc_time(packet.pts.saturating_add(packet.trim_start)));
                    let rate_hz = audio.spec().rate().into();
                    let channels = audio.num_planes();
                    let start_s = start.map(|time| time.as_secs_f64());
                    return Ok(Some(DecodedPacket { start_s, after_damage, rate_hz, channels, samples }));
                }
                Err(Error::DecodeError(_) | Error::IoError(_)) => after_damage = true,
                Err(error) => return Err(error),
            }
        }
    }
}
