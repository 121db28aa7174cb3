//! How the diagram improves with cutting: `cargo bench --bench learning [-- FIRST_SEED WORKSHOPS TESTED_MACHINES]`.
//!
//! It also draws the reliability of `chatter_risk` in production, as `docs/images/reliability.svg`.

#[path = "../tests/support/mod.rs"]
mod support;

use indicatif::ProgressBar;
use plotters::prelude::*;
use rayon::prelude::*;
use support::quantile;
use support::schooling::{Point, School};
use support::workshop::Workshop;

/// The numbers of parts after which the diagram is examined.
const PARTS: [usize; 2] = [1, 3];
/// The numbers of stable test passes that are added before each examination.
const PASSES: [usize; 2] = [3, 9];
/// The risk is asked for at this multiple of the program's first depth.
const ASKED_DEPTH_RATIO: f64 = 1.5;
const RISK_EDGES: [f64; 9] = [0.0, 0.02, 0.05, 0.15, 0.3, 0.5, 0.7, 0.9, 1.01];

/// The seconds of cutting so far, the diagram, and whether a change was reported.
struct Stage {
    cutting_s: f64,
    points: Vec<Point>,
    has_changed: bool,
}

impl Stage {
    /// Every other machine is asked for slots.
    fn of(school: &School, depth_mm: f64) -> Self {
        let (points, said) = school.examine_at([1.0, 0.5][school.scenario.seed as usize % 2], depth_mm);
        Self { cutting_s: school.cutting_s, points, has_changed: said.contains("since sample") }
    }
}

fn in_production(seed: u64) -> [Stage; 2] {
    let workshop = Workshop::new(seed);
    let depth_mm = ASKED_DEPTH_RATIO * workshop.part().operations[0].depth_mm;
    let mut school = School::of(&workshop);
    let mut made = 0;
    PARTS.map(|parts| {
        for _ in made..parts {
            school.make(workshop.part());
        }
        made = parts;
        Stage::of(&school, depth_mm)
    })
}

fn in_tests(seed: u64) -> [Stage; 2] {
    let mut school = School::of(&Workshop::new(seed));
    PASSES.map(|passes| {
        school.cut(passes, 0.3..0.85);
        Stage::of(&school, 1.0)
    })
}

fn main() {
    let mut numbers = std::env::args().filter_map(|word| word.parse::<u64>().ok());
    let [first, workshops, tested] = [2000, 60, 20].map(|default| numbers.next().unwrap_or(default));
    let progress = ProgressBar::new(workshops + tested);
    let run = |count: u64, work: fn(u64) -> [Stage; 2]| -> Vec<_> {
        let seeds = Vec::from_iter(first..first + count).into_par_iter().with_max_len(1);
        seeds.map(work).inspect(|_| progress.inc(1)).collect()
    };
    let (production, tests) = (run(workshops, in_production), run(tested, in_tests));
    progress.finish_and_clear();
    println!("{workshops} workshops and {tested} tested machines from seed {first}");
    println!(
        "| Cuts | Minutes | Known | Median error there | In the band | Below `low_mm` | `low_mm` / truth | Changes reported |"
    );
    for (name, machines, stage) in [
        ("One part", &production, 0),
        ("Three parts", &production, 1),
        ("3 passes", &tests, 0),
        ("12 passes", &tests, 1),
    ] {
        print_row(name, &Vec::from_iter(machines.iter().map(|stages| &stages[stage])));
    }
    let reliability = reliability(&Vec::from_iter(production.iter().flatten().flat_map(|stage| stage.points.clone())));
    println!("Mean risk, and share that chatters: {reliability:.3?}");
    draw(&reliability).unwrap();
}

fn print_row(name: &str, stages: &[&Stage]) {
    let minutes = quantile(stages.iter().map(|stage| stage.cutting_s / 60.0), 0.5);
    let all = Vec::from_iter(stages.iter().flat_map(|stage| &stage.points));
    let share = |test: fn(&Point) -> bool| 100.0 * all.iter().filter(|it| test(it)).count() as f64 / all.len() as f64;
    println!(
        "| {name} | {minutes:.1} | {:.0} % | {:.0} % | {:.0} % | {:.1} % | {:.2} | {} |",
        share(|point| point.error().is_finite()),
        100.0 * quantile(all.iter().map(|point| point.error()).filter(|error| error.is_finite()), 0.5),
        share(Point::is_covered),
        share(|point| point.true_mm < point.low_mm),
        quantile(all.iter().map(|point| (point.low_mm / point.true_mm).max(0.0)), 0.5),
        stages.iter().filter(|stage| stage.has_changed).count(),
    );
}

/// For each range of the risk: its mean, and the share of those cuts that chatter.
fn reliability(points: &[Point]) -> Vec<(f64, f64)> {
    let bin = |[from, to]: &[f64; 2]| {
        let own = Vec::from_iter(points.iter().filter(|point| (*from..*to).contains(&point.risk)));
        let mean = |of: fn(&Point) -> f64| own.iter().map(|point| of(point)).sum::<f64>() / own.len() as f64;
        (!own.is_empty()).then(|| (mean(|point| point.risk), mean(|point| f64::from(point.depth_mm > point.true_mm))))
    };
    RISK_EDGES.array_windows().filter_map(bin).collect()
}

fn draw(reliability: &[(f64, f64)]) -> Result<(), Box<dyn std::error::Error>> {
    const FONT: (&str, i32) = ("sans-serif", 16);
    const LINE: RGBColor = RGBColor(0, 114, 178);
    plotters::style::register_font(FONT.0, FontStyle::Normal, dejavu::sans::regular()).map_err(|_| "no font")?;
    let area = SVGBackend::new("docs/images/reliability.svg", (440, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(15)
        .x_label_area_size(45)
        .y_label_area_size(55)
        .build_cartesian_2d(0.0..1.0, 0.0..1.0)?;
    let mut axes = chart.configure_mesh();
    axes.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style(FONT).x_labels(6).y_labels(6);
    axes.x_desc("chatter_risk").y_desc("Share that chatters").draw()?;
    chart.draw_series(LineSeries::new([(0.0, 0.0), (1.0, 1.0)], BLACK.mix(0.4)))?;
    chart.draw_series(LineSeries::new(reliability.iter().copied(), LINE.filled().stroke_width(2)).point_size(4))?;
    Ok(area.present()?)
}
