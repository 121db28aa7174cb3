//! Which column of a log is its time, and which may be channels, by their names and first rows.

use super::layout::LogLayout;
use super::values::{ticks_per_s, unix_ticks_per_s};
use crate::failure::Failure;
use crate::files::table::Column;

const TIME_WORDS: &[&str] =
    &["time", "timestamp", "datetime", "elapsed", "epoch", "unix", "zeit", "temps", "tiempo", "tempo", "tijd"];
const INDEX_NAMES: &[&str] =
    &["index", "idx", "i", "n", "no", "nr", "id", "row", "seq", "sample", "frame", "count", "counter"];
const DERIVED_WORDS: &[&str] =
    &["abs", "absolute", "magnitude", "norm", "total", "resultant", "rms", "betrag", "tgf", "absolue", "absoluta"];
const OTHER_QUANTITIES: &[&str] =
    &["gyro", "gyroscope", "gyr", "mag", "temp", "temperature", "rpm", "label", "battery", "latitude", "longitude"];
/// Names of the spindle speed that do not say "rpm", without their underscores.
const SPEED_NAMES: &[&str] =
    &["spindlespeed", "spinspeed", "rotationspeed", "rotationalspeed", "drehzahl", "spindeldrehzahl", "n1min"];
/// With fewer rows, a pattern in a column's values may be chance.
const MIN_PATTERN_ROWS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TimeUnit {
    /// Ticks per second.
    PerSecond(f64),
    Unstated,
    /// An index shows gaps, but not the rate.
    Frames,
}

impl TimeUnit {
    /// Without a stated unit, times are in seconds, unless they look like Unix times in ms, µs or ns.
    pub fn ticks_per_s(self, first_ticks: f64) -> f64 {
        match self {
            TimeUnit::PerSecond(ticks_per_s) => ticks_per_s,
            TimeUnit::Unstated | TimeUnit::Frames => unix_ticks_per_s(first_ticks).unwrap_or(1.0),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TimeColumn {
    pub column: Column,
    pub unit: TimeUnit,
}

pub(super) struct LogColumns {
    pub time: Option<TimeColumn>,
    pub channels: Vec<Column>,
    /// Those that are named as the spindle speed.
    pub speeds: Vec<Column>,
    pub notes: Vec<String>,
}

enum ColumnRole {
    Time(TimeUnit),
    /// Computed from other columns, such as a magnitude. Used only if there is no channel.
    Derived,
    Channel,
    Speed,
    /// Left out, with the reason.
    Other(&'static str),
    Text,
}

impl LogColumns {
    pub fn choose(layout: &LogLayout) -> Result<LogColumns, Failure> {
        if layout.names.iter().any(|name| name.starts_with("psd_")) {
            return Err(Failure::new(
                "this is a Klipper spectrum (resonances or calibration_data), not samples",
                "record raw data \
                        with ACCELEROMETER_MEASURE, or add OUTPUT=raw_data to TEST_RESONANCES",
            ));
        }
        if layout.names.first().is_some_and(|name| name.starts_with("freq") || name == "hz" || name == "f_hz") {
            return Err(Failure::new("this is a spectrum, not samples", "export the raw signal against time"));
        }
        let mut times = Vec::new();
        let mut channels = Vec::new();
        let mut derived = Vec::new();
        let mut speeds = Vec::new();
        let mut notes = Vec::new();
        for (index, (name, values)) in layout.names.iter().zip(&layout.values).enumerate() {
            let column = Column(index);
            match role(name, values, layout.names.len() == 1) {
                ColumnRole::Time(unit) => times.push(TimeColumn { column, unit }),
                ColumnRole::Derived => derived.push(column),
                ColumnRole::Channel if is_magnitude(layout, column, &channels) => derived.push(column),
                ColumnRole::Channel => channels.push(column),
                ColumnRole::Speed => speeds.push(column),
                ColumnRole::Other(reason) => notes.push(layout.left_out_note(column, reason)),
                ColumnRole::Text => {}
            }
        }
        if channels.is_empty() {
            channels = derived;
        } else {
            notes.extend(derived.iter().map(|&column| layout.left_out_note(column, "is computed from the channels")));
        }
        if channels.is_empty() {
            return Err(Failure::new("no column of samples", "export the sensor's readings beside the time"));
        }
        // A time with a unit is best, then one without, then an index.
        times.sort_by_key(|time| (time.unit == TimeUnit::Frames, time.unit == TimeUnit::Unstated));
        for unused in times.iter().skip(1) {
            notes.push(layout.left_out_note(unused.column, "is an index or a second time"));
        }
        Ok(LogColumns { time: times.first().copied(), channels, speeds, notes })
    }

    /// Whether a column gives the time, and not only an index.
    pub fn has_time(&self) -> bool {
        self.time.is_some_and(|time| time.unit != TimeUnit::Frames)
    }
}

fn role(name: &str, values: &[f64], is_alone: bool) -> ColumnRole {
    let has = |words: &[&str]| name.split('_').any(|word| words.contains(&word));
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let share = |test: fn(f64) -> bool| steps().filter(|&step| test(step)).count() as f64 / steps().len() as f64;
    // A column that keeps rising is a time or an index, since vibration goes up and down.
    let rises = share(|step| step >= 0.0) > 0.99 && share(|step| step > 0.0) > 0.02;
    // "t_ms" and "seconds" are times, but not "t_c" or "x_m_s".
    let is_time = has(TIME_WORDS) || name.split('_').all(|word| word == "t" || ticks_per_s(word).is_some());
    if values.is_empty() {
        ColumnRole::Text
    } else if is_alone {
        ColumnRole::Channel
    } else if is_time {
        ColumnRole::Time(name.split('_').rev().find_map(ticks_per_s).map_or(TimeUnit::Unstated, TimeUnit::PerSecond))
    } else if is_speed_name(name) {
        ColumnRole::Speed
    } else if is_restarting_counter(values) {
        ColumnRole::Other("is a counter")
    } else if rises && share(|step| step == 1.0) > 0.9 {
        ColumnRole::Time(TimeUnit::Frames)
    } else if rises && (name.is_empty() || values.len() > MIN_PATTERN_ROWS) {
        ColumnRole::Time(name.rsplit('_').next().and_then(ticks_per_s).map_or(TimeUnit::Unstated, TimeUnit::PerSecond))
    } else if has(OTHER_QUANTITIES) {
        ColumnRole::Other("is named as another quantity than vibration")
    } else if INDEX_NAMES.contains(&name) && share(|step| step == 1.0) > 0.5 {
        ColumnRole::Other("is a counter")
    } else if has(DERIVED_WORDS) {
        ColumnRole::Derived
    } else {
        ColumnRole::Channel
    }
}

fn is_speed_name(name: &str) -> bool {
    let joined = name.replace('_', "");
    // A name such as "accel_6000_rpm" says at which speed a channel was recorded.
    let says_rpm = name.split('_').any(|word| word.ends_with("rpm")) && !name.contains(|c: char| c.is_ascii_digit());
    says_rpm || SPEED_NAMES.contains(&joined.trim_end_matches("1min")) || SPEED_NAMES.contains(&joined.as_str())
}

/// Whether the values count up from 0 or 1 again and again, as the number of a row within its packet does.
fn is_restarting_counter(values: &[f64]) -> bool {
    /// A quiet channel that flickers between 0 and 1 rises in a quarter of its steps at most.
    const MIN_RISING_SHARE: f64 = 0.3;
    /// Leaves room for a few lost rows.
    const MIN_COUNTING_SHARE: f64 = 0.99;
    let start = values.iter().copied().fold(f64::INFINITY, f64::min);
    let rises = values.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count() as f64;
    let restarts = values.iter().skip(1).filter(|&&value| value == start).count() as f64;
    let steps = values.len() as f64 - 1.0;
    values.len() > MIN_PATTERN_ROWS
        && (start == 0.0 || start == 1.0)
        && values.contains(&(start + 2.0))
        && restarts > 0.0
        && rises > MIN_RISING_SHARE * steps
        && rises + restarts > MIN_COUNTING_SHARE * steps
}

/// Whether a column is the Euclidean norm of the three channels before it.
fn is_magnitude(layout: &LogLayout, column: Column, channels: &[Column]) -> bool {
    /// The share of the column's variance that rounding may leave unexplained. A second sensor's noise leaves more.
    const MAX_RESIDUAL_SHARE: f64 = 0.01;
    let Some(axes) = channels.last_chunk::<3>() else { return false };
    let [xs, ys, zs] = axes.map(|axis| &layout.values[axis.0]);
    let values = &layout.values[column.0];
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let variation: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let norms = xs.iter().zip(ys).zip(zs).map(|((x, y), z)| x.hypot(*y).hypot(*z));
    let residual: f64 = norms.zip(values).map(|(norm, value)| (value - norm).powi(2)).sum();
    values.len() > MIN_PATTERN_ROWS && residual < MAX_RESIDUAL_SHARE * variation
}
