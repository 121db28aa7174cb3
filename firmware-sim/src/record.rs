//! A recording that the monitor can replay, with the truth beside it.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::control::State;
use crate::cutting::Contact;
use crate::environment::Environment;
use crate::mill::{Mill, Truth};
use crate::scenario::Scenario;
use crate::stability::{Cut, Direction, limit_in};

const BLOCK_S: f64 = 0.25;
/// The sizes in a WAV header have 32 bits.
const MAX_SAMPLES: usize = 2_000_000_000;
const POSITION_COLUMNS: &str = "t,x,y,z,rpm,tool";
const TRUTH_COLUMNS: &str =
    "t_start,t_end,line,rpm,true_rpm,feed,ap_mm,ae_mm,direction,feed_angle,steady,vibration_ratio,chatters";
const LIMIT_COLUMNS: &str = "rpm,ae_mm,direction,feed_angle,limit_mm,chatter_hz";

/// Runs a program to its end, and gives the truth.
///
/// Writes `machine.toml`, `positions.csv`, `vibration.wav`, `program.nc`, `scenario.toml` and `truth.csv` to a folder,
/// which is made if need be.
pub fn record(scenario: &Scenario, program: &str, folder: &Path) -> Result<Vec<Truth>> {
    record_in(&Environment::default(), scenario, program, folder)
}

/// As [`record`], with the sensor in an environment. Unless that is the default, it is written as `environment.toml`.
pub fn record_in(environment: &Environment, scenario: &Scenario, program: &str, folder: &Path) -> Result<Vec<Truth>> {
    let mill = Mill::new_in(environment, scenario, program)?;
    let write = || {
        fs::create_dir_all(folder)?;
        if *environment != Environment::default() {
            fs::write(folder.join("environment.toml"), toml::to_string(environment)?)?;
        }
        write_recording(mill, scenario, program, folder)
    };
    write().with_context(|| format!("cannot record to {}", folder.display()))
}

fn write_recording(mut mill: Mill, scenario: &Scenario, program: &str, folder: &Path) -> Result<Vec<Truth>> {
    fs::write(folder.join("machine.toml"), scenario.machine_toml())?;
    fs::write(folder.join("scenario.toml"), scenario.to_toml()?)?;
    fs::write(folder.join("program.nc"), program)?;
    let format = hound::WavSpec {
        channels: scenario.sensor.channels as u16,
        sample_rate: scenario.sensor.rate_hz,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut sound = hound::WavWriter::create(folder.join("vibration.wav"), format)?;
    let mut positions = table(File::create(folder.join("positions.csv"))?, POSITION_COLUMNS)?;
    let mut truth = Vec::new();
    let mut finished = false;
    // One block more after the end, so that the last position is reported and the ringing heard.
    while !finished {
        finished = mill.state().finished;
        let output = mill.advance(BLOCK_S);
        ensure!(sound.len() as usize + output.samples.len() <= MAX_SAMPLES, "the program is too long for a WAV file");
        let mut block = sound.get_i16_writer(output.samples.len() as u32);
        output.samples.iter().for_each(|&sample| block.write_sample(sample));
        block.flush()?;
        output.positions.iter().try_for_each(|state| positions.write_record(position_row(state)))?;
        truth.extend(output.truth);
    }
    sound.finalize()?;
    positions.flush()?;
    let mut rows = table(File::create(folder.join("truth.csv"))?, TRUTH_COLUMNS)?;
    truth.iter().try_for_each(|interval| rows.write_record(truth_row(interval)))?;
    rows.flush()?;
    Ok(truth)
}

/// Writes the limit of each cut as the table `limits.csv`.
pub fn write_limits(scenario: &Scenario, cuts: impl IntoIterator<Item = Cut>, out: impl Write) -> Result<()> {
    write_limits_in(&Environment::default(), scenario, cuts, out)
}

/// As [`write_limits`], with an environment's process damping.
pub fn write_limits_in(
    environment: &Environment,
    scenario: &Scenario,
    cuts: impl IntoIterator<Item = Cut>,
    out: impl Write,
) -> Result<()> {
    let mut rows = table(out, LIMIT_COLUMNS)?;
    for cut in cuts {
        let limit = limit_in(environment, scenario, &cut)?;
        rows.write_record([
            cut.rpm.to_string(),
            cut.ae_mm.to_string(),
            if cut.direction == Direction::Climb { "climb" } else { "conventional" }.into(),
            cut.feed_angle_deg.to_string(),
            format!("{:.4}", limit.depth_mm),
            limit.chatter_hz.map_or(String::new(), |hz| format!("{hz:.1}")),
        ])?;
        rows.flush()?;
    }
    Ok(())
}

fn table<W: Write>(out: W, columns: &str) -> Result<csv::Writer<W>> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(columns.split(','))?;
    Ok(table)
}

fn position_row(state: &State) -> [String; 6] {
    let [x, y, z] = state.position_mm.map(|mm| format!("{mm:.4}"));
    [format!("{:.4}", state.time_s), x, y, z, state.rpm.to_string(), state.tool.to_string()]
}

fn truth_row(truth: &Truth) -> [String; 13] {
    let contact = match truth.contact {
        Contact::Air => "air",
        Contact::Climb => "climb",
        Contact::Conventional => "conventional",
        Contact::Slot => "slot",
        Contact::Mixed => "mixed",
        Contact::Plunge => "plunge",
    };
    [
        format!("{:.4}", truth.t_start_s),
        format!("{:.4}", truth.t_end_s),
        truth.line.to_string(),
        truth.rpm.to_string(),
        format!("{:.2}", truth.true_rpm),
        format!("{:.1}", truth.feed_mm_min),
        format!("{:.4}", truth.ap_mm),
        format!("{:.4}", truth.ae_mm),
        contact.into(),
        format!("{:.1}", truth.feed_angle_deg),
        truth.steady.to_string(),
        format!("{:.4}", truth.vibration_ratio),
        truth.chatters().to_string(),
    ]
}
