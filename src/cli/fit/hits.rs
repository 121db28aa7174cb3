//! Reads recordings of hammer hits, and averages them into a frequency response function (FRF).

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use lobewatch_dynamics::mechanics::tap::{FrfUnit, Hits, Recording, Response};

use crate::cli::between;
use crate::files::Sound;

/// Over five minutes of two channels at 48 kHz.
const MAX_SAMPLES: usize = 1 << 25;
const METRES_PER_S2_N: FrfUnit = FrfUnit { mm_n: 1000.0, derivative: 2 };

#[derive(clap::Args)]
#[group(id = "hits")]
#[command(next_help_heading = "Raw hits")]
pub struct Args {
    /// The hammer's channel, from 1 [default: the one with the shortest pulses]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=8))]
    hammer_channel: Option<u8>,
    /// The sensor's channel, where there are more than two
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=8))]
    sensor_channel: Option<u8>,
    /// The force that a sample of 1 (or full scale) stands for
    #[arg(long, value_name = "FACTOR", value_parser = between(1e-9..=1e9))]
    hammer_scale: Option<f64>,
    /// The motion that a sample of 1 (or full scale) stands for
    #[arg(long, value_name = "FACTOR", value_parser = between(1e-9..=1e9))]
    sensor_scale: Option<f64>,
    /// Samples a second, for a log with no time column
    #[arg(long, value_name = "HZ")]
    pub rate: Option<f64>,
}

pub fn response(paths: &[&Path], unit: Option<FrfUnit>, args: &Args) -> Result<Response> {
    let mut recordings = Vec::new();
    let mut first_rate_hz = None;
    for path in paths {
        let sound = Sound::open(path, args.rate)?;
        for note in &sound.notes {
            tracing::info!("{}: {note}", path.display());
        }
        let rate_hz = sound.rate_hz;
        let first_hz = *first_rate_hz.get_or_insert(rate_hz);
        ensure!(
            (rate_hz / first_hz - 1.0).abs() < 1e-3,
            "{}: {rate_hz:.0} samples a second, but the first file has {first_hz:.0}; fit them apart",
            path.display()
        );
        recordings.push(read(sound, path, args)?);
    }
    let hits = Hits::find(&recordings, first_rate_hz.context("no recording of hits")?);
    let faults = [
        (hits.double, "double (tap more lightly, or with a lighter hammer)"),
        (hits.clipped, "clipped (lower the gain)"),
        (hits.cut_short, "cut short (let the tool ring out)"),
    ];
    let faults = faults.iter().filter(|(count, _)| *count > 0).map(|(count, fault)| format!("{count} {fault}"));
    let faults = Vec::from_iter(faults).join(", ");

    let scale = args.sensor_scale.unwrap_or(1.0) / args.hammer_scale.unwrap_or(1.0);
    let stated = unit.unwrap_or(METRES_PER_S2_N);
    let Some(response) = hits.response(FrfUnit { mm_n: scale * stated.mm_n, ..stated }) else {
        let cause =
            if faults.is_empty() { "no pulse stands out; check the cable and --hammer-channel" } else { &faults };
        bail!("{}: no usable hit: {cause}", paths[0].display());
    };
    match hits.count() {
        1 => tracing::info!("1 hit; five or more would average out noise and show which frequencies to trust"),
        count => tracing::info!("averaged {count} hits"),
    }
    if !faults.is_empty() {
        tracing::warn!("hits left out: {faults}");
    }
    let is_scaled = args.hammer_scale.is_some() && args.sensor_scale.is_some();
    if !is_scaled && recordings.iter().any(|recording| recording.full_scale.is_some()) {
        tracing::warn!("the samples have no unit, so the stiffness is wrong without --hammer-scale and --sensor-scale");
    } else if unit.is_none() {
        tracing::info!("took the hits as N and m/s²; if they are not, give --unit");
    }
    Ok(response)
}

fn read(mut sound: Sound, path: &Path, args: &Args) -> Result<Recording> {
    let name = path.display();
    let count = sound.channels;
    ensure!(count >= 2, "{name}: one channel, but hits need the hammer's and the sensor's; record both");
    let mut samples = Vec::new();
    while let Some(chunk) = sound.read(1 << 16)? {
        ensure!(!chunk.after_gap, "{name}: samples are missing before {:.3} s; record the hits again", chunk.t);
        samples.extend(chunk.samples);
        ensure!(samples.len() <= MAX_SAMPLES, "{name}: too long for a tap test; cut out the part with the hits");
    }
    let channel = |at: usize| Vec::from_iter(samples.iter().skip(at).step_by(count).copied());
    let [hammer, sensor] = [args.hammer_channel, args.sensor_channel].map(|number| number.map(|n| usize::from(n) - 1));
    let others = |taken: Option<usize>| (0..count).filter(move |&at| Some(at) != taken);
    let hammer = hammer.or_else(|| others(sensor).min_by_key(|&at| count_loud_samples(&channel(at))));
    match hammer.zip(sensor.or(others(hammer).next().filter(|_| count == 2))) {
        Some((hammer, sensor)) if hammer != sensor && hammer.max(sensor) < count => {
            Ok(Recording { force: channel(hammer), motion: channel(sensor), full_scale: sound.full_scale })
        }
        _ => bail!("{name}: {count} channels; name two of them with --hammer-channel and --sensor-channel"),
    }
}

/// The hammer's channel has the fewest, because it is silent while the tool rings.
fn count_loud_samples(samples: &[f32]) -> usize {
    let mean = samples.iter().copied().map(f64::from).sum::<f64>() / samples.len() as f64;
    let deviations = samples.iter().map(|&sample| (f64::from(sample) - mean).abs());
    let loud = 0.05 * deviations.clone().fold(0.0, f64::max);
    deviations.filter(|&deviation| deviation >= loud).count()
}
