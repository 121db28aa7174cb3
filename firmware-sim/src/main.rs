//! The command line: `record`, `serve` and `limits`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, Parser, Subcommand, ValueEnum};
use firmware_sim::{
    Contact, Cut, Device, Direction, Environment, GrblSettings, Mill, Port, Protocol, Scenario, ServeOptions, Truth,
};

const MAX_SPEEDS: f64 = 100_000.0;

/// A simulated milling machine: controller, cutting dynamics and vibration sensor
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// A scenario file [default: a 10 mm three-flute tool in aluminium]
    #[arg(short, long, global = true, value_name = "TOML")]
    scenario: Option<PathBuf>,
    /// Draw a random scenario
    #[arg(long, global = true, value_name = "SEED")]
    random: Option<u64>,
    /// A ringing housing, axis drives and a pump: a file, or `random` for one that suits the scenario [default: none]
    #[arg(short, long, global = true, value_name = "TOML")]
    environment: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program as fast as possible, and write a recording with the truth beside it
    Record(Record),
    /// Run in real time behind a controller's and a sensor's outputs, until interrupted
    #[command(after_help = "A PORT is `pty`, a TCP port on loopback (0 for any), `tcp://ADDRESS:PORT` or \
                            `mqtt://HOST[:PORT]/TOPIC`. With no output named: --grbl pty --raw 0.")]
    Serve(Serve),
    /// Print the true stability limits as CSV
    Limits(Limits),
}

#[derive(Args)]
struct Record {
    /// The G-code to run
    program: PathBuf,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    /// Also write limits.csv, for climb cuts along +X of these widths
    #[arg(long, value_name = "AE_MM", value_delimiter = ',')]
    limits: Vec<f64>,
}

#[derive(Args)]
struct Serve {
    /// G-code to run; without it, the machine waits for a sender
    program: Option<PathBuf>,
    /// The controller as Grbl 1.1
    #[arg(long, value_name = "PORT")]
    grbl: Vec<Port>,
    /// The controller's positions as JSON
    #[arg(long, value_name = "PORT")]
    json: Vec<Port>,
    /// The sensor as interleaved s16le
    #[arg(long, value_name = "PORT")]
    raw: Vec<Port>,
    /// The sensor in packets with a sequence number and a CRC
    #[arg(long, value_name = "PORT")]
    framed: Vec<Port>,
    /// Another controller or sensor, such as fluidnc, duet or haas-agent=8082. With no PORT, any that is free
    #[arg(long, value_name = "NAME=PORT", value_parser = device)]
    device: Vec<(Device, Port)>,
    /// Grbl's $10: 1 for MPos or 0 for WPos, plus 2 for Bf
    #[arg(long, value_name = "MASK", default_value_t = 1)]
    status_mask: u8,
    /// Report in inches, as with Grbl's $13=1
    #[arg(long)]
    inches: bool,
    /// Report line numbers (Ln)
    #[arg(long)]
    line_numbers: bool,
    /// Wait this long before starting the program
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = duration)]
    delay: Duration,
    /// Exit when the program has finished
    #[arg(long, requires = "program")]
    exit: bool,
}

#[derive(Args)]
struct Limits {
    /// Widths of cut [default: a slot]
    #[arg(long, value_name = "MM", value_delimiter = ',')]
    ae: Vec<f64>,
    /// Commanded speeds, or a single one [default: the machine's range in 100 steps]
    #[arg(long, value_name = "FROM:TO:STEP")]
    rpm: Option<String>,
    /// Conventional rather than climb cuts
    #[arg(long)]
    conventional: bool,
    /// The direction of feed, anticlockwise from +X
    #[arg(long, value_name = "DEG", default_value_t = 0.0, allow_negative_numbers = true)]
    feed_angle: f64,
    /// Let the spindle droop under the load of this feed
    #[arg(long, value_name = "MM_MIN")]
    feed: Option<f64>,
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn run(cli: Cli) -> Result<()> {
    let scenario = match (cli.scenario, cli.random) {
        (Some(_), Some(_)) => bail!("give either --scenario or --random, not both"),
        (Some(path), None) => Scenario::load(&path)?,
        (None, Some(seed)) => Scenario::random(seed),
        (None, None) => Scenario::default(),
    };
    let environment = match cli.environment {
        Some(path) if path.as_os_str() == "random" => Environment::random(&scenario),
        Some(path) => Environment::load(&path)?,
        None => Environment::default(),
    };
    match cli.command {
        Command::Record(arguments) => record(&environment, &scenario, arguments),
        Command::Serve(arguments) => serve(&environment, &scenario, arguments),
        Command::Limits(arguments) => limits(&environment, &scenario, arguments),
    }
}

fn record(environment: &Environment, scenario: &Scenario, Record { program, out, limits }: Record) -> Result<()> {
    let truth = firmware_sim::record_in(environment, scenario, &read_program(scenario, &program)?, &out)?;
    if !limits.is_empty() {
        let (path, speeds) = (out.join("limits.csv"), speeds(scenario, None)?);
        let cuts = limits.iter().flat_map(|&ae_mm| speeds.iter().map(move |&rpm| Cut::climb(rpm, ae_mm)));
        let write = || firmware_sim::write_limits_in(environment, scenario, cuts, File::create(&path)?);
        write().with_context(|| path.display().to_string())?;
    }
    let seconds = |counts: fn(&&Truth) -> bool| {
        truth.iter().filter(counts).fold(0.0, |sum, interval| sum + interval.t_end_s - interval.t_start_s)
    };
    let (all_s, cutting_s) = (seconds(|_| true), seconds(|interval| interval.contact != Contact::Air));
    let chatter_s = seconds(|interval| interval.chatters());
    eprintln!("recorded {all_s:.1} s, with {cutting_s:.1} s of cutting and {chatter_s:.1} s of chatter");
    Ok(())
}

fn serve(environment: &Environment, scenario: &Scenario, arguments: Serve) -> Result<()> {
    let Serve { program, grbl, json, raw, framed, device, status_mask, inches, line_numbers, delay, exit } = arguments;
    let program = program.map_or(Ok(String::new()), |path| read_program(scenario, &path))?;
    let mut outputs: Vec<(Protocol, Port)> =
        [(Protocol::Grbl, grbl), (Protocol::Json, json), (Protocol::Raw, raw), (Protocol::Framed, framed)]
            .into_iter()
            .flat_map(|(protocol, ports)| ports.into_iter().map(move |port| (protocol, port)))
            .collect();
    if outputs.is_empty() && device.is_empty() {
        outputs = vec![(Protocol::Grbl, Port::Pty), (Protocol::Raw, Port::loopback(0))];
    }
    let options = ServeOptions { outputs, grbl: GrblSettings { status_mask, inches, line_numbers } };
    let server = firmware_sim::serve_in(environment, scenario, &program, &options)?;
    for ((protocol, _), address) in options.outputs.iter().zip(server.addresses()) {
        writeln!(io::stdout(), "{} {address}", format!("{protocol:?}").to_lowercase())?;
    }
    for (device, port) in device {
        writeln!(io::stdout(), "{} {}", name(&device), server.attach(device, &port)?)?;
    }
    eprintln!("the sensor has {} channels at {} Hz", scenario.sensor.channels, scenario.sensor.rate_hz);
    std::thread::sleep(delay);
    server.start();
    // There is nothing to save, so a signal may simply end the process.
    while !(exit && server.finished()) {
        std::thread::sleep(Duration::from_millis(100));
    }
    Ok(())
}

fn limits(
    environment: &Environment,
    scenario: &Scenario,
    Limits { ae, rpm, conventional, feed_angle, feed }: Limits,
) -> Result<()> {
    let widths = if ae.is_empty() { vec![scenario.tool.diameter_mm] } else { ae };
    let speeds = speeds(scenario, rpm.as_deref())?;
    let direction = if conventional { Direction::Conventional } else { Direction::Climb };
    let cut = |rpm, ae_mm| Cut { rpm, ae_mm, direction, feed_angle_deg: feed_angle, feed_mm_min: feed };
    let cuts = widths.iter().flat_map(|&ae_mm| speeds.iter().map(move |&rpm| cut(rpm, ae_mm)));
    firmware_sim::write_limits_in(environment, scenario, cuts, io::stdout())
}

/// Reads and checks a program, so that an error can name the file.
fn read_program(scenario: &Scenario, path: &Path) -> Result<String> {
    const MAX_BYTES: u64 = 400 << 20;
    let read = || {
        let mut bytes = Vec::new();
        let length = fs::File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        anyhow::ensure!(length as u64 <= MAX_BYTES, "larger than 400 MiB; check that this is the right file");
        let program = String::from_utf8_lossy(&bytes).into_owned();
        Mill::new(scenario, &program).map(|_| program)
    };
    read().with_context(|| path.display().to_string())
}

fn speeds(scenario: &Scenario, range: Option<&str>) -> Result<Vec<f64>> {
    let (min, max) = (scenario.machine.rpm_min, scenario.machine.rpm_max);
    let numbers = range.map(|range| range.split(':').map(str::parse).collect::<Result<Vec<f64>, _>>());
    let (from, to, step) = match numbers.as_ref().map(|numbers| numbers.as_deref()) {
        None => (min, max, ((max - min) / 100.0).max(1.0)),
        Some(Ok(&[only])) => (only, only, 1.0),
        Some(Ok(&[from, to, step])) => (from, to, step),
        Some(_) => bail!("--rpm needs one speed, or FROM:TO:STEP"),
    };
    let steps = (to - from) / step + 1e-9;
    ensure!((0.0..MAX_SPEEDS).contains(&steps), "--rpm must lead from FROM to TO in fewer than {MAX_SPEEDS} steps");
    Ok((0..=steps as usize).map(|index| from + index as f64 * step).collect())
}

fn duration(seconds: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(seconds.parse()?)?)
}

fn device(text: &str) -> Result<(Device, Port)> {
    let (name, port) = text.split_once('=').unwrap_or((text, "0"));
    Ok((Device::from_str(name, true).ok().with_context(devices)?, port.parse()?))
}

fn devices() -> String {
    format!("NAME is one of: {}", Vec::from_iter(Device::value_variants().iter().map(name)).join(", "))
}

fn name(device: &Device) -> String {
    device.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
