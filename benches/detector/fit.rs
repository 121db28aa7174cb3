//! Fits the detector's model, and writes it as source code.

use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;

use lobewatch_dynamics::vibration::chatter::Feature::{self, *};
use lobewatch_dynamics::vibration::chatter::{Cause, EvidenceFilter};

use crate::for_each_recording;
use crate::regression::{self, Example, Inputs};
use crate::windows::Window;

const SEEDS: Range<u64> = 100..340;
/// Windows overlap, so only one in so many is used. Those without a prominent line say little, and are thinned more.
const STRIDE: usize = 3;
const FAINT_STRIDE: usize = 18;
const FAINT_DB: f32 = 22.0;
const FILE: &str = "crates/dynamics/src/vibration/chatter/fitted.rs";

/// For each cause, the features that can only speak for it, and those that can only speak against it. These signs are
/// physics, and keep the model sensible on sounds that the simulator does not make.
const TERMS: [(Cause, &[Feature], &[Feature]); 7] = [
    (
        Cause::Ringing,
        &[],
        &[ProminenceDb, GrowthScore, PredictionGainDb, MeanGrowth, MeanSidebands, HeldCutS, OverAllTonesDb],
    ),
    (
        Cause::Noise,
        &[],
        &[
            GrowthScore,
            MeanGrowth,
            SwellDb,
            HeldCutS,
            OverAirDb,
            Sidebands,
            RecentSidebands,
            MeanSidebands,
            OverAllTonesDb,
        ],
    ),
    (Cause::Forced, &[ToothOrder], &[HeldCutS, LogOffHarmonic, LogSlip, SpeedMargin, PredictionGainDb, OverAllTonesDb]),
    (Cause::Alias, &[AliasMatch, LogSpeedChange], &[LogSampledOrders, SwellDb]),
    (
        Cause::Tone,
        &[AirUnknown],
        &[
            HeldCutS,
            Sidebands,
            RecentSidebands,
            MeanSidebands,
            OverHarmonicsDb,
            LogLevelChange,
            GrowthScore,
            OverAllTonesDb,
        ],
    ),
    (Cause::OtherSpeed, &[OtherSeries], &[SpeedMargin, Sidebands, OverAirDb]),
    (
        Cause::RunOut,
        &[],
        &[OverHarmonicsDb, HeldCutS, SwellDb, LogSlip, RecentSidebands, MeanSidebands, OverAirDb, OverAllTonesDb],
    ),
];

/// One weight of the model.
struct Term {
    cause: Cause,
    /// `None` for the intercept.
    feature: Option<Feature>,
    sign: f64,
}

/// The mean and the standard deviation of each feature. The fit works on standardised ones.
struct Scales([[f32; 2]; Feature::ALL.len()]);

impl Scales {
    fn of(recordings: &[Vec<Window>]) -> Self {
        let lines = Vec::from_iter(recordings.iter().flatten().step_by(STRIDE).flat_map(|window| &window.lines));
        Self(std::array::from_fn(|feature| {
            let moment = |power: i32| lines.iter().map(|it| f64::from(it.features[feature]).powi(power)).sum::<f64>();
            let mean = moment(1) / moment(0);
            [mean as f32, (moment(2) / moment(0) - mean * mean).sqrt() as f32]
        }))
    }
}

pub fn run(keep: Option<&PathBuf>) {
    // A third of the machines is heard without positions, and half of those without the tooth count.
    let recordings = for_each_recording(&Vec::from_iter(SEEDS), keep, |recording| {
        let seed = recording.floor.job.scenario.seed;
        if seed.is_multiple_of(3) { recording.detect(!seed.is_multiple_of(2)) } else { recording.replay() }
    });
    let terms = terms();
    let scales = Scales::of(&recordings);
    let mut examples = Vec::new();
    for (index, window) in recordings.iter().flatten().enumerate() {
        let is_faint = window.lines.iter().all(|line| line.features[ProminenceDb as usize] < FAINT_DB);
        let stride = if is_faint && window.label == Some(false) { FAINT_STRIDE } else { STRIDE };
        if window.label.is_some() && !window.lines.is_empty() && index.is_multiple_of(stride) {
            examples.push(Example { count: stride as f64, ..example(window, &terms, &scales) });
        }
    }
    let signs = Vec::from_iter(terms.iter().map(|term| term.sign));
    let (weights, loss) = regression::fit(&examples, &signs, signs.iter().map(|sign| 0.5 * sign).collect());
    println!("{} examples from {} machines; negative log likelihood {loss:.0}", examples.len(), recordings.len());

    let mut examples = Vec::new();
    for windows in &recordings {
        let mut filter = EvidenceFilter::default();
        for window in windows {
            filter.push(example(window, &terms, &scales).log_odds(&weights) as f32, false);
            if let Some(chatters) = window.label.filter(|_| !window.lines.is_empty()) {
                let inputs = Inputs { first: 0, values: vec![-1.0, -filter.window, -filter.recent_mean] };
                examples.push(Example { chatters, count: 1.0, lines: vec![vec![inputs]] });
            }
        }
    }
    let (filter, loss) = regression::fit(&examples, &[0.0, 1.0, 1.0], vec![0.0, 0.5, 0.5]);
    println!("with the recent windows: {loss:.0}");
    std::fs::write(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(FILE), source(&terms, &weights, &scales, &filter))
        .unwrap();
    println!("wrote {FILE}");
}

fn terms() -> Vec<Term> {
    let of_cause = |&(cause, speak_for, speak_against): &(Cause, &'static [Feature], &'static [Feature])| {
        let with = move |sign: f64| move |&feature: &Feature| Term { cause, feature: Some(feature), sign };
        let intercept = Term { cause, feature: None, sign: 0.0 };
        [intercept].into_iter().chain(speak_for.iter().map(with(1.0))).chain(speak_against.iter().map(with(-1.0)))
    };
    TERMS.iter().flat_map(of_cause).collect()
}

fn example(window: &Window, terms: &[Term], scales: &Scales) -> Example {
    let lines = window.lines.iter().map(|line| {
        let standardised = |feature: Feature| {
            let [mean, deviation] = scales.0[feature as usize];
            (line.features[feature as usize] - mean) / deviation
        };
        let mut first = 0;
        let mut causes = Vec::new();
        for own in terms.chunk_by(|a, b| a.cause == b.cause) {
            if own[0].cause.applies(line.is_on_harmonic) {
                causes.push(Inputs {
                    first,
                    values: own.iter().map(|it| it.feature.map_or(1.0, standardised)).collect(),
                });
            }
            first += own.len();
        }
        causes
    });
    Example { chatters: window.label == Some(true), count: 1.0, lines: lines.collect() }
}

fn source(terms: &[Term], weights: &[f64], scales: &Scales, filter: &[f64]) -> String {
    let mut text = format!(
        "//! The fitted weights. `cargo bench --bench detector -- fit` writes this file, from the machines with seeds\n\
         //! {SEEDS:?}. A weight is in log odds of its cause against chatter, for one unit of its feature.\n\n\
         use super::feature::Feature::*;\nuse super::model::{{Cause, CauseWeights, FilterWeights}};\n\n\
         pub(super) const CAUSES: [CauseWeights; {}] = [\n",
        TERMS.len()
    );
    let fitted = Vec::from_iter(terms.iter().zip(weights));
    for own in fitted.chunk_by(|a, b| a.0.cause == b.0.cause) {
        let mut intercept = *own[0].1;
        let mut rows = String::new();
        for (feature, weight) in own.iter().filter_map(|(term, weight)| Some((term.feature?, **weight))) {
            let [mean, deviation] = scales.0[feature as usize].map(f64::from);
            intercept -= weight * mean / deviation;
            writeln!(rows, "        ({feature:?}, {:.4}),", weight / deviation).unwrap();
        }
        let cause = own[0].0.cause;
        writeln!(
            text,
            "    CauseWeights {{ cause: Cause::{cause:?}, intercept: {intercept:.3}, weights: &[\n{rows}    ] }},"
        )
        .unwrap();
    }
    let fields = format!("intercept: {:.3}, window: {:.3}, recent: {:.3}", filter[0], filter[1], filter[2]);
    format!("{text}];\n\npub(super) const FILTER: FilterWeights = FilterWeights {{ {fields} }};\n")
}
