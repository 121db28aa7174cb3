//! `sld`: a tool's stability lobe diagram.

mod json;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use lobewatch_dynamics::lobes::{Band, Basis, Fit, Setting};
use rayon::prelude::*;

use super::cut_args::{CutArgs, LearnedTool, Speeds};
use super::{between, output};
use crate::config::Length;
use crate::console::terminal::{self, say};
use crate::plot::{self, LobesPlot, SpectraPlot};

const RADIAL_IMMERSIONS: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.1];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    cut: CutArgs,
    /// The cuts to learn from. Without it, the diagram is that of the tool's configured modes
    #[arg(long, value_name = "DB")]
    store: Option<PathBuf>,
    /// The direction of feed in degrees from +X, or "worst" for the lowest limit over all directions
    #[arg(long, value_name = "DEG", default_value = "0", allow_negative_numbers = true, value_parser = parse_feed_angle)]
    feed_angle: FeedAngle,
    /// The speeds [default: all that machine and tool allow]
    #[arg(long, value_name = "FROM:TO:STEP")]
    rpm: Option<Speeds>,
    /// Add the risk of chatter at this depth to the table
    #[arg(long, value_name = "MM")]
    ap: Option<Length>,
    /// A .csv, .svg or .png file. May be given more than once
    #[arg(long, value_name = "FILE", required_unless_present_any = ["json", "spectra"])]
    out: Vec<PathBuf>,
    /// Print the diagram as JSON, with the modes, the evidence and draws from the posterior
    #[arg(long)]
    json: bool,
    /// Plot the noise of some cuts beside the model's, as .svg or .png
    #[arg(long, value_name = "FILE")]
    spectra: Option<PathBuf>,
}

/// In degrees from +X. `None` asks for the worst direction.
#[derive(Clone, Copy)]
struct FeedAngle(Option<f64>);

fn parse_feed_angle(text: &str) -> Result<FeedAngle, String> {
    let angle = || between(-360.0..=360.0)(text).map_err(|remedy| format!("{remedy}, or \"worst\""));
    Ok(FeedAngle(if text.eq_ignore_ascii_case("worst") { None } else { Some(angle()?) }))
}

pub fn run(args: Args) -> Result<ExitCode> {
    for path in &args.out {
        let is_supported = ["csv", "svg", "png"].iter().any(|ending| has_extension(path, ending));
        ensure!(is_supported, "{}: the name must end in .csv, .svg or .png", path.display());
    }
    ensure!(args.ap.is_none_or(|depth| depth.mm > 0.0), "--ap must be above 0");
    let cut = &args.cut;
    let FeedAngle(feed_angle_deg) = args.feed_angle;
    let learned = cut.learn(args.store.as_deref())?;
    ensure!(
        args.store.is_some() || learned.fit.diagram.basis != Basis::Nothing,
        "there is nothing to draw from; name a store with --store, or add [[tool.mode]] entries to {}",
        cut.config.display()
    );
    let angles_deg = match feed_angle_deg {
        Some(angle) => vec![angle],
        None => Setting::feed_angles_rad().map(f64::to_degrees).collect(),
    };
    let settings: Vec<Setting> = angles_deg.into_iter().map(|angle| cut.setting(&learned, angle)).collect();
    let speeds = args.rpm.map_or_else(|| learned.fit.diagram.speeds(), |speeds| speeds.0);
    let progress = terminal::progress("Drawing", Some(speeds.len() as f64));
    let points = learned.fit.diagram.points(&settings, &speeds, args.ap.map(|depth| depth.mm), || progress.inc(1));
    drop(progress);
    let bands: Vec<(f64, Band)> = points.iter().map(|point| (point.rpm, point.band)).collect();

    let title = cut.describe(feed_angle_deg);
    let shown = learned
        .fit
        .segments
        .iter()
        .filter(|segment| settings.iter().any(|setting| setting.is_engaged_like(&segment.cut.setting)));
    let picture = LobesPlot::new(&title, &bands, shown, &learned.fit.diagram);
    for path in &args.out {
        if has_extension(path, "csv") {
            let written =
                plot::write_table(output::create_table(path, "rpm,limit_mm")?, &points, learned.fit.diagram.basis);
            written.with_context(|| format!("writing {}", path.display()))?;
        } else {
            plot::save(&picture, path)?;
        }
    }
    if let Some(path) = &args.spectra {
        let comparisons = &learned.fit.diagram.comparisons;
        ensure!(
            !comparisons.is_empty(),
            "{}: no spectrum was fitted. {}",
            path.display(),
            learned.fit.missing().unwrap_or("Name a store with monitored cuts.")
        );
        plot::save(&SpectraPlot { tool: cut.tool, diameter_mm: learned.tool.diameter_mm, comparisons }, path)?;
    }
    if args.json {
        say(json::report(&learned.fit, &title, &points));
        return Ok(ExitCode::SUCCESS);
    }
    say(title.as_str());
    describe_basis(&learned, &bands);
    for (rpm, safe_mm) in &picture.best {
        let worst = feed_angle_deg.map(|_| learned.fit.diagram.worst_estimate(&settings[0].at(*rpm)).band().low_mm);
        let worst = worst.map(|mm| format!(", or {:.3} mm in the worst direction of feed", mm.min(*safe_mm)));
        say(format!("Best speed: {rpm} rpm, safe to {safe_mm:.3} mm deep{}", worst.unwrap_or_default()));
    }
    if feed_angle_deg.is_some() && learned.fit.diagram.basis != Basis::Nothing {
        describe_safe_cuts(&learned, &settings[0]);
    }
    Ok(ExitCode::SUCCESS)
}

fn has_extension(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

fn describe_basis(learned: &LearnedTool, bands: &[(f64, Band)]) {
    let diagram = &learned.fit.diagram;
    say(learned.fit.basis());
    learned.fit.missing().into_iter().for_each(say);
    let unknown = bands.iter().filter(|(_, band)| band.limit_mm.is_none()).count();
    if unknown > 0 {
        say(format!(
            "The limit is not known at {unknown} of {} speeds. `plan` proposes the next test cut.",
            bands.len()
        ));
    }
    if !diagram.is_explained() {
        say("No set of modes explains all the labels, so the diagram holds mostly near the samples.");
    }
    if let overruled @ 1.. = diagram.overruled(&learned.fit.segments) {
        say(format!(
            "Warning: cuts that chattered at a depth shown as safe, and are taken for wrong labels: {overruled}."
        ));
        say("If they are right, the tool may have changed; `exclude --tool` starts it afresh.");
    }
    for mode in &diagram.modes {
        let hz = mode.hz;
        let damping = 100.0 * mode.damping;
        let stiffness = mode.stiffness_n_mm;
        say(format!("Mode along {:?}: {hz:.0} Hz, damping {damping:.1} %, stiffness {stiffness:.0} N/mm", mode.axis));
    }
}

struct SafeCut {
    removal_cm3_min: f64,
    ap_mm: f64,
    ae_mm: f64,
    rpm: f64,
}

/// For several widths, prints the speed and the safe depth with the highest material removal rate (MRR).
fn describe_safe_cuts(LearnedTool { fit: Fit { diagram, .. }, tool, .. }: &LearnedTool, setting: &Setting) {
    let chip_mm = tool.usual_chip_mm();
    let teeth = diagram.tooling.flutes.teeth();
    let best = |width: &f64| {
        let setting = setting.with_width(*width);
        let in_any_direction =
            |(rpm, ap_mm): (f64, f64)| (rpm, ap_mm.min(diagram.worst_estimate(&setting.at(rpm)).band().low_mm));
        let peaks = diagram.peaks(&setting).into_iter().map(in_any_direction);
        let (rpm, ap_mm) = peaks.max_by(|a, b| (a.0 * a.1).total_cmp(&(b.0 * b.1)))?;
        let ae_mm = width * tool.diameter_mm;
        Some(SafeCut { removal_cm3_min: ap_mm * ae_mm * rpm * teeth * chip_mm / 1000.0, ap_mm, ae_mm, rpm })
    };
    let mut safe_cuts: Vec<_> = RADIAL_IMMERSIONS.par_iter().filter_map(best).collect();
    safe_cuts.sort_by(|a, b| b.removal_cm3_min.total_cmp(&a.removal_cm3_min));
    if !safe_cuts.is_empty() {
        say(format!(
            "Safe cuts that remove the most, in any direction of feed, at {chip_mm:.3} mm a tooth:\n  a_p mm  a_e mm     rpm  cm³/min"
        ));
    }
    for SafeCut { removal_cm3_min, ap_mm, ae_mm, rpm } in safe_cuts {
        say(format!("{ap_mm:8.2}{ae_mm:8.2}{rpm:8.0}{removal_cm3_min:9.1}"));
    }
}
