//! `demo`: the real monitor beside a simulated machine, joined by pseudo-terminals.

use std::io::Write;
use std::net::{SocketAddr, TcpStream};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use firmware_sim::{Cut, Port, Protocol, Scenario, ServeOptions, Server, limit, serve};

use super::learner::Learner;
use super::run::{Args as Monitoring, watch};
use super::terminal::say;
use crate::config::Config;
use crate::lobes::{Lesson, Setting, Visit};
use crate::plot::{self, LobesPlot};
use crate::store::Store;

/// Light slots of an ordinary job, as speed and depth.
const PRODUCTION: [(f64, f64); 6] =
    [(9000.0, 0.45), (12000.0, 0.55), (16500.0, 0.45), (10800.0, 0.9), (14000.0, 0.4), (17500.0, 0.55)];
const TOO_DEEP: (f64, f64) = (13500.0, 1.0);
const LANE_MM: f64 = 12.0;

#[derive(clap::Args)]
pub struct Args {
    /// Where the configuration, the store and the pictures go
    #[arg(long, value_name = "DIR", default_value = "lobewatch-demo")]
    out: PathBuf,
    /// Where the operator's screen is served
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8080")]
    listen: SocketAddr,
    /// Serve no screen
    #[arg(long)]
    no_web: bool,
    /// Go on after the last cut, until Ctrl-C, to leave time for the screen
    #[arg(long)]
    stay: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut scenario = Scenario::default();
    scenario.stock.max_mm[1] = LANE_MM * (PRODUCTION.len() + 3) as f64;
    let outputs = vec![(Protocol::Grbl, Port::Pty), (Protocol::Framed, Port::Pty), (Protocol::Grbl, Port::loopback(0))];
    let server = serve(&scenario, "", &ServeOptions { outputs, ..Default::default() })?;
    server.start();
    let monitor = prepare(&args, &scenario, server.addresses())?;
    let config = Config::load(&monitor.config)?;
    let (stopped, watched) = (AtomicBool::new(false), AtomicBool::new(false));
    let operator = Operator {
        sender: TcpStream::connect(server.addresses()[2].trim_start_matches("tcp://"))?,
        learner: Learner::new(&config, config.named_tool(scenario.tool.number)?)
            .context("the simulated tool has no teeth")?,
        store: Store::open_or_create(&monitor.store)?,
        server,
        scenario,
        folder: &args.out,
        slots: 0,
        stopped: &stopped,
        watched: &watched,
    };
    say("A simulated mill cuts slots in real time. The monitor sees only its positions and its vibration.");
    thread::scope(|scope| {
        let story = scope.spawn(|| operator.work());
        let uninterrupted = watch(&monitor, |monitor| {
            watched.fetch_or(monitor.status().tip.is_some(), Ordering::Relaxed);
            args.stay || !story.is_finished()
        });
        stopped.store(true, Ordering::Relaxed);
        let told = story.join().ok().context("the demonstration broke off")?;
        if uninterrupted? { told.map(drop) } else { Ok(()) }
    })?;
    Ok(ExitCode::SUCCESS)
}

/// Writes the monitor's configuration, and clears away the store of an earlier demonstration.
fn prepare(args: &Args, scenario: &Scenario, addresses: &[String]) -> Result<Monitoring> {
    let folder = &args.out;
    let (config, store, sensor) = (folder.join("demo.toml"), folder.join("demo.db"), &scenario.sensor);
    let links = format!(
        "\n[controller]\naddress = {:?}\npoll_hz = 20\n\n[sensor]\naddress = {:?}\nframing = \"packets\"\nrate = {}\n\
         channels = {}\naxes = [\"x\", \"y\"]\n\n[web]\nlisten = \"{}\"\n",
        addresses[0], addresses[1], sensor.rate_hz, sensor.channels, args.listen
    );
    let written = fs::create_dir_all(folder).and_then(|()| fs::write(&config, scenario.machine_toml() + &links));
    written.with_context(|| format!("{}: cannot write here; name another folder with --out", folder.display()))?;
    for name in ["demo.db", "demo.db-wal", "demo.db-shm"] {
        fs::remove_file(folder.join(name)).ok();
    }
    Ok(Monitoring { config, store, record: None, program: None, no_web: args.no_web, consent: Default::default() })
}

/// Sends the machine its G-code, as a person with a sender would.
struct Operator<'a> {
    server: Server,
    scenario: Scenario,
    sender: TcpStream,
    learner: Learner,
    store: Store,
    folder: &'a Path,
    slots: u32,
    stopped: &'a AtomicBool,
    /// The monitor has seen the machine, so a program that begins now begins on a whole stock.
    watched: &'a AtomicBool,
}

impl Operator<'_> {
    /// Returns the machine, which must outlive the monitor.
    fn work(mut self) -> Result<Server> {
        while !self.watched.load(Ordering::Relaxed) {
            self.pause(1.0)?;
        }
        say("\nFirst, ordinary production. None of these cuts chatters.");
        for (index, (rpm, depth_mm)) in PRODUCTION.into_iter().enumerate() {
            self.slot(rpm, depth_mm)?;
            if [0, 1, PRODUCTION.len() - 1].contains(&index) {
                self.draw(&format!("lobes-{}.png", self.slots))?;
            }
        }
        say("\nNow a deeper cut, at a speed that does not suit it.");
        self.slot(TOO_DEEP.0, TOO_DEEP.1)?;
        let diagram = self.learner.learn(Some(&mut self.store))?.diagram;
        let deepest = diagram.peaks(&slot_along_x()).into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let (rpm, safe_mm) = deepest.context("the cuts taught too little; is this computer very busy?")?;
        say(format!("\nThe diagram advises {rpm} rpm, where it calls {safe_mm:.2} mm safe."));
        let chattered = self
            .slot(rpm, safe_mm.min(1.8 * TOO_DEEP.1))?
            .iter()
            .any(|visit| visit.cut.unstable && visit.cut.setting.rpm == rpm);
        ensure!(!chattered, "the advised cut chattered");
        self.draw("lobes.png")?;
        say("");
        Ok(self.server)
    }

    /// Cuts the next slot, says how the monitor labelled it, and returns all cuts so far.
    fn slot(&mut self, rpm: f64, depth_mm: f64) -> Result<Vec<Visit>> {
        self.slots += 1;
        let (y, end_x) = (LANE_MM * f64::from(self.slots), self.scenario.stock.max_mm[0] + 9.0);
        let feed = rpm * self.scenario.tool.teeth as f64 * self.scenario.typical_chip_mm();
        write!(self.sender, "S{rpm} M3\nG0 X-14 Y{y}\nG0 Z-{depth_mm:.2}\nG1 X{end_x} F{feed:.0}\nG0 Z5\n")?;
        while glam::DVec3::from(self.server.state().position_mm).distance([end_x, y, 5.0].into()) > 0.01 {
            self.pause(0.05)?;
        }
        self.pause(0.7)?;
        self.learner.reader.catch_up(&mut self.store)?;
        let visits = self.learner.reader.history.visits();
        say(match visits.iter().rfind(|visit| visit.cut.setting.rpm == rpm).map(|visit| visit.cut) {
            Some(cut) => format!(
                "  {rpm:5} rpm, {:.2} mm deep: {}",
                cut.depth_mm,
                if cut.unstable { "chatter" } else { "stable" }
            ),
            None => format!("  {rpm:5} rpm: no label"),
        });
        Ok(visits)
    }

    /// Saves the learned diagram over the true one.
    fn draw(&mut self, name: &str) -> Result<()> {
        let Lesson { diagram, visits, .. } = self.learner.learn(Some(&mut self.store))?;
        let bands: Vec<_> =
            diagram.speeds().into_iter().map(|rpm| (rpm, diagram.estimate(&slot_along_x().at(rpm)).band())).collect();
        let title = format!("Slots on the simulated mill, after cut {}", self.slots);
        let mut picture = LobesPlot::new(&title, &bands, visits.iter(), &diagram);
        let true_mm = |rpm| {
            limit(&self.scenario, &Cut::climb(rpm, self.scenario.tool.diameter_mm)).map(|limit| (rpm, limit.depth_mm))
        };
        picture.truth = bands.iter().map(|&(rpm, _)| true_mm(rpm)).collect::<Result<_>>()?;
        let path = self.folder.join(name);
        plot::save(&picture, &path)?;
        let errors = bands
            .iter()
            .zip(&picture.truth)
            .map(|((_, band), (_, true_mm))| Some((band.limit_mm? / true_mm - 1.0).abs()));
        let verdict = match errors.sum::<Option<f64>>() {
            Some(sum) => format!("is {:.0} % off the true one on average", 100.0 * sum / bands.len() as f64),
            None => "is not yet known at every speed".into(),
        };
        say(format!("The diagram {verdict}: {}", path.display()));
        Ok(())
    }

    fn pause(&self, seconds: f64) -> Result<()> {
        thread::sleep(Duration::from_secs_f64(seconds));
        ensure!(!self.stopped.load(Ordering::Relaxed), "the monitor has stopped");
        Ok(())
    }
}

fn slot_along_x() -> Setting {
    Setting::side_cut(0.0, 1.0, true, 0.0)
}
