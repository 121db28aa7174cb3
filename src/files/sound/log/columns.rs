//! Which column of a log is its time, and which are channels.

use super::layout::Layout;
use crate::files::Column;

const TIME_WORDS: &[&str] =
    &["time", "timestamp", "datetime", "elapsed", "epoch", "unix", "zeit", "temps", "tiempo", "tempo", "tijd"];
const INDEX_NAMES: &[&str] =
    &["index", "idx", "i", "n", "no", "nr", "id", "row", "seq", "sample", "frame", "count", "counter"];
const DERIVED_WORDS: &[&str] =
    &["abs", "absolute", "magnitude", "norm", "total", "resultant", "rms", "betrag", "tgf", "absolue", "absoluta"];
const OTHER_QUANTITIES: &[&str] =
    &["gyro", "gyroscope", "gyr", "mag", "temp", "temperature", "rpm", "label", "battery", "latitude", "longitude"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    PerSecond(f64),
    Unstated,
    /// An index shows gaps, but not the rate.
    Frames,
}

#[derive(Clone, Copy)]
pub(super) struct TimeColumn {
    pub column: Column,
    pub unit: Unit,
}

pub(super) struct Columns {
    pub time: Option<TimeColumn>,
    pub channels: Vec<Column>,
}

enum Role {
    Time(Unit),
    Derived,
    Channel,
    Other,
}

impl Columns {
    pub fn choose(layout: &Layout) -> Result<Columns, &'static str> {
        if layout.names.iter().any(|name| name.starts_with("psd_")) {
            return Err("this is a Klipper spectrum (resonances or calibration_data), not samples; record raw data \
                        with ACCELEROMETER_MEASURE, or add OUTPUT=raw_data to TEST_RESONANCES");
        }
        if layout.names.first().is_some_and(|name| name.starts_with("freq") || name == "hz" || name == "f_hz") {
            return Err("this is a spectrum, not samples; export the raw signal against time");
        }
        let (mut times, mut channels, mut derived) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (name, values)) in layout.names.iter().zip(&layout.values).enumerate() {
            let column = Column(index);
            match role(name, values, layout.names.len() == 1) {
                Role::Time(unit) => times.push(TimeColumn { column, unit }),
                Role::Derived => derived.push(column),
                Role::Channel => channels.push(column),
                Role::Other => {}
            }
        }
        let channels = if channels.is_empty() { derived } else { channels };
        if channels.is_empty() {
            return Err("no column of samples; export the sensor's readings beside the time");
        }
        let time = times.into_iter().min_by_key(|time| (time.unit == Unit::Frames, time.unit == Unit::Unstated));
        Ok(Columns { time, channels })
    }
}

fn role(name: &str, values: &[f64], is_alone: bool) -> Role {
    let has = |words: &[&str]| name.split('_').any(|word| words.contains(&word));
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let share = |test: fn(f64) -> bool| steps().filter(|&step| test(step)).count() as f64 / steps().len() as f64;
    // No vibration rises for long.
    let rises = share(|step| step >= 0.0) > 0.99 && share(|step| step > 0.0) > 0.02;
    // "t_ms" and "seconds" are times, but not "t_c" or "x_m_s".
    let is_time = has(TIME_WORDS) || name.split('_').all(|word| word == "t" || ticks_per_s(word).is_some());
    if values.is_empty() {
        Role::Other
    } else if is_alone {
        Role::Channel
    } else if is_time {
        Role::Time(name.split('_').rev().find_map(ticks_per_s).map_or(Unit::Unstated, Unit::PerSecond))
    } else if rises && share(|step| step == 1.0) > 0.9 {
        Role::Time(Unit::Frames)
    } else if rises && (name.is_empty() || values.len() > 100) {
        Role::Time(name.rsplit('_').next().and_then(ticks_per_s).map_or(Unit::Unstated, Unit::PerSecond))
    } else if has(OTHER_QUANTITIES) || (INDEX_NAMES.contains(&name) && share(|step| step == 1.0) > 0.5) {
        Role::Other
    } else if has(DERIVED_WORDS) {
        Role::Derived
    } else {
        Role::Channel
    }
}

pub(super) fn ticks_per_s(unit: &str) -> Option<f64> {
    match unit {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => Some(1e3),
        // The micro sign and the Greek letter look alike.
        "us" | "\u{b5}s" | "\u{3bc}s" | "usec" | "micros" | "microsecond" | "microseconds" => Some(1e6),
        "ns" | "nsec" | "nanos" | "nanosecond" | "nanoseconds" => Some(1e9),
        _ => None,
    }
}
