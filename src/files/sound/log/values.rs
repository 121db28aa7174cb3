//! The cells of a log that are not plain numbers: dates, missing values and units of time.

/// The years 2001 to 2096.
const UNIX_TIMES_S: std::ops::Range<f64> = 1e9..4e9;

/// The ticks a second of a number that looks like a Unix time in s, ms, µs or ns.
pub(super) fn unix_ticks_per_s(ticks: f64) -> Option<f64> {
    [1.0, 1e3, 1e6, 1e9].into_iter().find(|ticks_per_s| UNIX_TIMES_S.contains(&(ticks / ticks_per_s)))
}

/// The seconds of a line that holds only a timestamp. In a log of one column, a bare number is a sample.
pub(super) fn timestamp_line_s(line: &str, columns: usize) -> Option<f64> {
    // Separators stay, since a timestamp with empty cells after it is a lost frame.
    let text = line.trim_matches([' ', '"', '[', ']']);
    let unix_s = || {
        let ticks: f64 = text.parse().ok().filter(|_| columns > 1)?;
        Some(ticks / unix_ticks_per_s(ticks)?)
    };
    calendar_s(text).or_else(unix_s)
}

/// The seconds that an ISO 8601 date and time, or a time of day, stands for.
pub(super) fn calendar_s(cell: &str) -> Option<f64> {
    use jiff::tz::Offset;
    use jiff::{Timestamp, civil};
    if !cell.contains(':') {
        return None;
    }
    let local = || Offset::UTC.to_timestamp(cell.parse::<civil::DateTime>().ok()?).ok();
    let since_epoch = cell.parse::<Timestamp>().ok().or_else(local).map(Timestamp::as_duration);
    let since_midnight = || Some(cell.parse::<civil::Time>().ok()?.duration_since(civil::Time::midnight()));
    Some(since_epoch.or_else(since_midnight)?.as_secs_f64())
}

/// Whether a cell is how a logger says that it had no value.
pub(super) fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+', '#']);
    ["", "nan", "inf", "infinity", "na", "n/a", "null", "none"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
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
