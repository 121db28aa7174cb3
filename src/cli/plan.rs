//! `plan`: the next test cut, or a classic test.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use lobewatch_core::program::{TestPass, TestProgram};
use lobewatch_dynamics::lobes::{Fit, TestCut};
use lobewatch_geometry::stock::Blank;
use serde_json::json;

use super::cut_args::{CutArgs, LearnedTool, Speeds};
use super::{between, output};
use crate::config::Length;
use crate::config::MillingDirection;
use crate::console::terminal::say;
use crate::store::Store;

const CLASSIC_SPEEDS: usize = 6;
/// Below this expected gain, another test is hardly worth its material.
const MIN_USEFUL_GAIN: f64 = 0.02;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    cut: CutArgs,
    /// The cuts so far. It need not exist yet
    #[arg(long, value_name = "DB", default_value = "lobewatch.db")]
    store: PathBuf,
    /// The direction of feed in degrees from +X
    #[arg(long, value_name = "DEG", default_value_t = 0.0, allow_negative_numbers = true, value_parser = between(-360.0..=360.0))]
    feed_angle: f64,
    /// The highest chance of chatter to accept
    #[arg(long, value_name = "P", default_value_t = 0.3, value_parser = between(0.01..=0.9))]
    max_risk: f64,
    /// Print the cut as JSON
    #[arg(long, conflicts_with = "test")]
    json: bool,
    /// Write G-code for the configured stock
    #[arg(long, value_name = "NC")]
    out: Option<PathBuf>,
    /// Write a classic test in place of the next cut. These are meant to chatter
    #[arg(long, value_enum, requires_all = ["out", "ap"])]
    test: Option<ClassicTest>,
    /// The depth of a sweep, or that which the ramps reach
    #[arg(long, value_name = "MM", requires = "test")]
    ap: Option<Length>,
    /// The speeds of a classic test [default: six over the machine's range]
    #[arg(long, value_name = "FROM:TO:STEP", requires = "test")]
    rpm: Option<Speeds>,
    /// The feed per tooth [default: 1/200 of the diameter]
    #[arg(long, value_name = "MM")]
    chip: Option<Length>,
    /// The depth that earlier tests of this width have taken from the edge. The cut goes on below them
    #[arg(long, value_name = "MM", default_value = "0", conflicts_with = "test")]
    used: Length,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ClassicTest {
    /// Passes of rising depth, one at each speed
    Ramps,
    /// Passes of one depth, one at each speed
    Sweep,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let store = Some(args.store.as_path()).filter(|store| Store::is_at(store));
    if store.is_none() {
        tracing::warn!("{}: there is no such store yet, so no cuts count", args.store.display());
    }
    let learned = args.cut.learn(store)?;
    let program = args.out.as_ref().map(|_| test_program(&args, &learned)).transpose()?;
    let passes = match args.test.zip(args.ap) {
        Some((test, depth)) => classic_passes(test, depth.mm, args.rpm.clone(), &learned)?,
        None => {
            let deepest_mm = program.as_ref().map_or(learned.tool.cutting_length_mm(), TestProgram::deepest_mm);
            ensure!(
                deepest_mm > 0.01,
                "earlier tests have used all the depth there is; take fresh stock, and leave out --used"
            );
            let test = learned.fit.diagram.next_test(
                &args.cut.setting(&learned, args.feed_angle),
                &learned.fit.segments,
                args.max_risk,
                deepest_mm,
            );
            let test = test.context("no cut of 0.01 mm or more is within that risk; raise --max-risk or lower --ae")?;
            describe(&args, &learned, &test);
            vec![TestPass { rpm: test.rpm, depths_mm: [test.depth_mm; 2] }]
        }
    };
    if let Some((program, path)) = program.zip(args.out) {
        let text = program.write(&passes)?;
        output::create_program(&path)?
            .write_all(text.as_bytes())
            .with_context(|| format!("writing {}", path.display()))?;
        let used_mm = program.used_mm + passes[0].depths_mm[1];
        let next =
            if args.test.is_none() { format!("; after this cut, give --used {used_mm:.2}") } else { String::new() };
        tracing::info!("wrote {}{next}", path.display());
    }
    Ok(ExitCode::SUCCESS)
}

fn test_program(
    args: &Args,
    LearnedTool { config, tool, fit: Fit { diagram, .. } }: &LearnedTool,
) -> Result<TestProgram> {
    let blank = config
        .stock
        .blank()?
        .filter(Blank::is_box)
        .with_context(|| format!("{}: --out needs a [stock] that is a box; add it", config.path.display()))?;
    let chip_mm = args.chip.map_or(tool.usual_chip_mm(), |chip| chip.mm);
    let max_chip_mm = tool.max_chip_mm.unwrap_or(0.1 * tool.diameter_mm);
    ensure!((1e-4..=max_chip_mm).contains(&chip_mm), "--chip must be from 0.0001 to {max_chip_mm} mm");
    ensure!(args.used.mm >= 0.0, "--used cannot be below 0");
    ensure!(
        args.feed_angle % 90.0 == 0.0,
        "--out cuts along an edge of the stock; give a --feed-angle of 0, 90, 180 or 270"
    );
    Ok(TestProgram {
        blank,
        tool: tool.number,
        diameter_mm: tool.diameter_mm,
        flute_length_mm: tool.cutting_length_mm(),
        feed_mm_per_revolution: chip_mm * diagram.tooling.flutes.teeth(),
        width_mm: args.cut.ae.mm,
        climb: args.cut.direction == MillingDirection::Climb,
        is_left_hand: tool.is_left_hand == Some(true),
        quarter_turns: (args.feed_angle.rem_euclid(360.0) / 90.0) as usize,
        used_mm: args.used.mm,
    })
}

fn classic_passes(
    test: ClassicTest,
    depth_mm: f64,
    speeds: Option<Speeds>,
    learned: &LearnedTool,
) -> Result<Vec<TestPass>> {
    let range = &learned.fit.diagram.tooling.speeds;
    let length_mm = learned.tool.cutting_length_mm();
    let all = learned.fit.diagram.speeds();
    let spread = || (0..CLASSIC_SPEEDS).map(|step| all[step * (all.len() - 1) / (CLASSIC_SPEEDS - 1)]).collect();
    let mut speeds = speeds.map_or_else(spread, |speeds| speeds.0);
    speeds.dedup();
    ensure!(
        speeds.iter().all(|rpm| range.contains(rpm)),
        "--rpm must lie within the {} to {:.0} rpm that machine and tool allow",
        range.start(),
        range.end()
    );
    ensure!(depth_mm > 0.0 && depth_mm <= length_mm, "--ap must be above 0 and at most the flutes' {length_mm} mm");
    let depths_mm = [if test == ClassicTest::Ramps { 0.1 * depth_mm } else { depth_mm }, depth_mm];
    Ok(speeds.into_iter().map(|rpm| TestPass { rpm, depths_mm }).collect())
}

fn describe(args: &Args, learned: &LearnedTool, &TestCut { rpm, depth_mm, risk, gain }: &TestCut) {
    let cut = format!("{}\n{}", args.cut.describe(Some(args.feed_angle)), learned.fit.basis());
    let setting = args.cut.setting(learned, args.feed_angle).at(rpm);
    let worst_risk = learned.fit.diagram.worst_estimate(&setting).risk(depth_mm).max(risk);
    if args.json {
        tracing::info!("{cut}");
        let round = |share: f64| (share * 1000.0).round() / 1000.0;
        return say(
            json!({ "rpm": rpm, "ap_mm": depth_mm, "chatter_risk": round(risk), "worst_direction_risk": round(worst_risk), "expected_gain": round(gain) }),
        );
    }
    let surface = learned.tool.surface_m_min(rpm);
    let percent = 100.0 * risk;
    say(format!(
        "{cut}\nNext test: {rpm} rpm ({surface:.0} m/min), {depth_mm:.2} mm deep, with a {percent:.0} % chance of chatter."
    ));
    say(format!("In the worst direction of feed, that chance would be {:.0} %.", 100.0 * worst_risk));
    say(match gain {
        f64::INFINITY => "No such cut is known to be stable yet.".into(),
        ..MIN_USEFUL_GAIN => "It is unlikely to beat the best stable cut so far, so testing can stop here.".into(),
        _ => format!("It is expected to raise the best proven removal rate by {:.0} %.", 100.0 * gain),
    });
}
