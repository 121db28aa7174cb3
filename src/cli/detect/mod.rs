//! `detect`: chatter in one sound or vibration file.

mod summary;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use lobewatch_dynamics::vibration::{Analyser, Clip, Findings, SpeedPlan, SpeedSurvey, Spindle, TooShort};
use summary::Summary;

use super::feature_table::FeatureTable;
use super::{FINDINGS, between, output};
use crate::config::Machine;
use crate::console::terminal::{self, say};
use crate::files::{Chunk, Sound};
use crate::plot::{self, Detection};

const CHUNK_FRAMES: usize = 256;
/// A recording whose speed is unknown is still drawn, with the windows of this speed.
const NOMINAL_RPM: f64 = 6000.0;

#[derive(clap::Args)]
pub struct Args {
    /// A WAV, MP3, M4A, AAC, FLAC or Ogg file, or a CSV log
    file: PathBuf,
    /// The spindle speed that was set. It is checked against the sound, and found from the sound if it is left out
    #[arg(long, value_name = "N", value_parser = between(200.0..=200_000.0))]
    rpm: Option<f64>,
    /// The tool's number of teeth, which the advice needs
    #[arg(long, value_name = "Z", value_parser = clap::value_parser!(u32).range(1..=32))]
    teeth: Option<u32>,
    /// The lowest speed to advise
    #[arg(long, value_name = "N", default_value_t = 200.0, value_parser = between(0.0..=200_000.0))]
    rpm_min: f64,
    /// The highest speed to advise
    #[arg(long, value_name = "N", default_value_t = 60_000.0, value_parser = between(0.0..=200_000.0))]
    rpm_max: f64,
    /// Samples a second, for a log with no time column
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// Multiplies the odds of chatter. Above 1 finds fainter chatter, at some risk of false alarms
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = between(Machine::SENSITIVITIES))]
    sensitivity: f64,
    /// Draw the spectrogram, and the reason for each window's verdict, to a .png or .svg file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write the detector's features and probabilities for each window to this table
    #[arg(long, value_name = "CSV")]
    features: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    ensure!(args.rpm_min <= args.rpm_max, "--rpm-min is above --rpm-max; swap them");
    let outputs = [&args.plot, &args.features].into_iter().flatten().map(PathBuf::as_path);
    output::ensure_apart([args.file.as_path()].into_iter(), outputs)?;

    let mut sound = Sound::open(&args.file, args.rate)?;
    let notes = std::mem::take(&mut sound.notes);
    let given_rpm = args.rpm.or(sound.logged_rpm.filter(|&rpm| Spindle { rpm, teeth: None }.turns()));
    let mut survey = SpeedSurvey::new(sound.rate_hz, sound.channels, given_rpm, args.teeth);
    read(sound, "Finding the speed", |chunk| {
        survey.push(chunk.t, &chunk.samples, chunk.after_gap);
        Ok(())
    })?;
    let plan = survey.finish();
    let heard_rpm = plan.median_rpm();
    let findings = judge(&args, heard_rpm.or(given_rpm), plan)?;

    if let Some(path) = &args.plot {
        let title = args.file.file_name().unwrap_or_default().to_string_lossy();
        let picture =
            Detection { title: &title, findings: &findings, teeth: args.teeth, sensitivity: args.sensitivity };
        plot::save(&picture, path)?;
    }
    let advised_rpm = args.rpm_min..=args.rpm_max;
    let summary = Summary { findings: &findings, given_rpm, heard_rpm, teeth: args.teeth, advised_rpm, notes };
    if args.json {
        say(summary.as_json());
    } else {
        summary.lines().into_iter().for_each(say);
    }
    Ok(if findings.episodes.is_empty() { ExitCode::SUCCESS } else { FINDINGS.into() })
}

fn judge(args: &Args, rpm: Option<f64>, plan: SpeedPlan) -> Result<Findings> {
    let sound = Sound::open(&args.file, args.rate)?;
    let analyser = Analyser::new(sound.rate_hz, sound.channels, sound.full_scale, args.sensitivity);
    let mut clip = Clip::new(analyser, Spindle { rpm: rpm.unwrap_or(NOMINAL_RPM), teeth: args.teeth }, plan);
    let mut features = args.features.as_deref().map(FeatureTable::create).transpose()?;
    read(sound, "Listening", |chunk| {
        let readings = clip.push(chunk.t, &chunk.samples, chunk.after_gap);
        let windows = readings.iter().filter(|_| rpm.is_some()).map(|it| it.to_judged_window(it.t_end.0));
        features.as_mut().map_or(Ok(()), |table| table.write(windows))
    })?;
    features.map(FeatureTable::finish).transpose()?;
    match clip.finish() {
        Ok(findings) if rpm.is_some() => Ok(findings),
        Ok(findings) => Ok(findings.without_speed()),
        Err(TooShort { min_s }) => {
            bail!("{}: too short to judge; record at least {min_s:.1} s without a break", args.file.display())
        }
    }
}

fn read(mut sound: Sound, task: &'static str, mut handle: impl FnMut(&Chunk) -> Result<()>) -> Result<()> {
    let progress = terminal::progress(task, sound.frames.map(|frames| frames as f64 / sound.rate_hz));
    while let Some(chunk) = sound.read(CHUNK_FRAMES)? {
        handle(&chunk)?;
        progress.set_position(chunk.t as u64);
    }
    Ok(())
}
