//! A diagram as JSON, with all that it rests on.

use lobewatch_dynamics::lobes::{Basis, CutSegment, Dynamics, Fit, Missing, Point};
use lobewatch_dynamics::mechanics::{Axis, Mode};
use serde_json::{Value, json};

pub fn report(fit: &Fit, title: &str, points: &[Point]) -> Value {
    let diagram = &fit.diagram;
    let is_known = diagram.basis != Basis::Nothing;
    let point = |Point { rpm, band, risk }: &Point| {
        let known = |value: Option<f64>| value.filter(|_| is_known).map(round);
        json!({
            "rpm": rpm, "limit_mm": known(band.limit_mm), "low_mm": known(Some(band.low_mm)),
            "high_mm": known(Some(band.high_mm)), "chatter_risk": known(*risk),
        })
    };
    let mode_with_intervals = |(index, own): (usize, &Mode)| {
        let mut entry = mode(own);
        if let Some(interval) = diagram.mode_intervals.get(index).filter(|_| diagram.basis != Basis::TapTest) {
            entry["frequency_interval"] = json!(interval.hz.map(round));
            entry["damping_interval"] = json!(interval.damping.map(round));
            entry["stiffness_interval"] = json!(interval.stiffness_n_mm.map(round));
        }
        entry
    };
    json!({
        "cut": title,
        "points": Vec::from_iter(points.iter().map(point)),
        "modes": Vec::from_iter(diagram.modes.iter().enumerate().map(mode_with_intervals)),
        "evidence": evidence(fit),
        "draws": Vec::from_iter(diagram.draws().filter(|_| is_known).map(draw)),
    })
}

fn evidence(fit: &Fit) -> Value {
    let diagram = &fit.diagram;
    let (current, earlier): (Vec<&CutSegment>, Vec<_>) =
        fit.segments.iter().partition(|it| diagram.is_current(&it.cut));
    let samples =
        |unstable: bool| current.iter().filter(|it| it.cut.unstable == unstable).map(|it| it.samples).sum::<u32>();
    let before_change: u32 = earlier.iter().map(|it| it.samples).sum();
    let kept = u64::from(samples(false) + samples(true) + before_change);
    let (basis, spectra) = match diagram.basis {
        Basis::Nothing => ("nothing", 0),
        Basis::TapTest => ("tap-test", 0),
        Basis::Labels => ("labels", 0),
        Basis::Spectra(count) => ("spectra", count),
    };
    let missing = diagram.missing.map(|missing| match missing {
        Missing::Sound => "sound",
        Missing::Hump => "hump",
        Missing::Quiet => "quiet",
        Missing::Variety => "variety",
        Missing::Speeds => "speeds",
    });
    json!({
        "basis": basis,
        "used": { "stable_samples": samples(false), "unstable_samples": samples(true), "spectra": spectra },
        "left_out": {
            "repeats_and_entries": fit.samples.saturating_sub(kept),
            "before_change": before_change,
            "overruled_cuts": diagram.overruled(&fit.segments),
        },
        "missing": missing,
        "remedy": fit.missing(),
        "tool_changed_at": diagram.changed_at,
        "sensor_changed_at": diagram.sensor_changed_at,
    })
}

fn draw(dynamics: &Dynamics) -> Value {
    let (seen, unseen) = dynamics.modes.split_at(dynamics.modes.len() - dynamics.unseen_modes);
    json!({
        "modes": Vec::from_iter(seen.iter().map(mode)),
        "unseen_modes": Vec::from_iter(unseen.iter().map(mode)),
        "process_damping_mm": round(dynamics.process_damping_mm),
        "pitch_swing": round(dynamics.pitch_swing),
    })
}

/// With the keys of `[[tool.mode]]`.
fn mode(mode: &Mode) -> Value {
    json!({
        "axis": if mode.axis == Axis::X { "x" } else { "y" }, "frequency": round(mode.hz), "damping": round(mode.damping),
        "stiffness": round(mode.stiffness_n_mm),
    })
}

fn round(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}
