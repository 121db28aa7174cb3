//! Columns of a log that are no channels, and rows that are no new samples.

use super::log::{assert_timing, log, noise};
use super::{assert_noted, assert_refused, read_sound};

/// A log at 1 kHz with a channel and one more column.
fn beside_a_channel(header: &str, rows: u32, value: impl Fn(f64) -> f64) -> String {
    log(header, 0..rows, |n| format!("{},{:.4},{}", n / 1000.0, n.sin(), value(n)))
}

#[test]
fn a_stepwise_indicator_is_no_channel() {
    for held_rows in [10.0, 165.0, 2500.0] {
        let text = beside_a_channel("time,mic,CI Value\n", 3000, |n| noise((n / held_rows).floor()));
        let decoded = read_sound(text, None).unwrap();
        assert_eq!((decoded.channels, decoded.logged_rpm), (1, None));
        assert_eq!(decoded.notes.len(), 1);
        assert_noted(&decoded, "Column 3 (ci_value) is left out, because it changes only in steps");
    }
}

#[test]
fn a_quiet_or_coarse_channel_is_still_a_channel() {
    let channels: [fn(f64) -> f64; 5] = [
        |n| 1003.0 + (noise(n) * 3.0).floor(),
        |n| f64::from(noise(n) > 0.5),
        |n| 1000.0 + f64::from(noise(n) > 0.995),
        // A slow drift flickers as it crosses each level.
        |n| (n / 4000.0 % 2.0 + 0.1 * noise(n)).floor(),
        // A hammer is silent until its hit.
        |n| (10.0 - (n - 19_000.0).abs()).max(0.0),
    ];
    for channel in channels {
        let decoded = read_sound(beside_a_channel("", 20_000, channel), None).unwrap();
        assert_eq!((decoded.channels, decoded.logged_rpm, decoded.notes), (2, None, vec![]));
    }
}

#[test]
fn a_speed_column_gives_its_median() {
    let stepwise: fn(f64) -> f64 = |n| [5958.0, 6033.0, 5988.0][n as usize / 1000];
    type Case = (&'static str, fn(f64) -> f64, Option<f64>);
    let cases: [Case; 10] = [
        ("", stepwise, Some(5988.0)),
        ("", |_| 12_000.0, Some(12_000.0)),
        ("t,x,speed\n", stepwise, Some(5988.0)),
        ("t,x,spinSpeed\n", |n| if n < 2000.0 { 0.0 } else { 300.0 }, Some(300.0)),
        ("t,x,Spindle speed (1/min)\n", |n| 7999.0 + n % 3.0, Some(8000.0)),
        ("t,x,RPM\n", |n| 3001.0 + n, Some(4500.0)),
        ("t,x,rpm\n", |_| 0.0, None),
        ("t,x,feed\n", stepwise, None),
        ("t,x,feed_speed\n", stepwise, None),
        ("", |_| 2.5, None),
    ];
    for (header, value, rpm) in cases {
        let decoded = read_sound(beside_a_channel(header, 3000, value), None).unwrap();
        assert_eq!((decoded.channels, decoded.logged_rpm), (1, rpm), "{header}");
        assert_noted(&decoded, "Column 3");
    }
}

#[test]
fn of_two_unnamed_columns_neither_is_taken_for_the_speed() {
    let decoded = read_sound(log("", 0..300, |n| format!("{},{},6000,1200", n / 1000.0, n.sin())), None).unwrap();
    assert_eq!((decoded.channels, decoded.logged_rpm), (1, None));
}

#[test]
fn an_unnamed_magnitude_and_counter_are_no_channels_but_a_second_sensor_is() {
    let row = |n: f64, fourth: fn(f64, [f64; 3]) -> f64| {
        let axes = [40.0 + 9.0 * noise(n), 9.0 * noise(n + 0.3), 1000.0 + 9.0 * noise(n + 0.6)].map(f64::round);
        format!("{},{},{},{:.2},{}", axes[0], axes[1], axes[2], fourth(n, axes), n % 32.0)
    };
    let decoded = read_sound(log("", 0..500, |n| row(n, |_, [x, y, z]| x.hypot(y).hypot(z))), Some(1000.0)).unwrap();
    assert_eq!(decoded.channels, 3);
    assert_noted(&decoded, "Column 4 is left out, because it is computed");
    assert_noted(&decoded, "Column 5 is left out, because it is a counter");
    let second_sensor = log("", 0..500, |n| row(n, |n, [_, _, z]| z + 4.0 * noise(n + 0.9)));
    assert_eq!(read_sound(second_sensor, Some(1000.0)).unwrap().channels, 4);
}

#[test]
fn repeated_rows_are_dropped_and_equal_samples_and_gaps_are_kept() {
    // One sample in six equals the one before it.
    let sample = |k: f64| (6.0 * noise(k)).floor() * 3.0 - 7.0;
    for rows_per_sample in [2.0, 2.5, 30.0] {
        let row = |k: f64| (k * rows_per_sample) as u32;
        let text = log("time_ms,x,state\n", (0..row(600.0)).chain(row(800.0)..row(1400.0)), |n| {
            let k = n / rows_per_sample;
            format!("{:.3},{},{}", k * 2.5, sample(k.floor()), (k / 100.0).floor() % 2.0)
        });
        let decoded = read_sound(text, None).unwrap();
        assert_timing(&decoded, 400.0, &[2.0], 0.003);
        let expected: Vec<_> = (0..600).chain(800..1400).map(|k| sample(k.into()) as f32).collect();
        assert_eq!(decoded.samples, expected, "{rows_per_sample}");
        assert_noted(&decoded, "the repeats are dropped and 400.0 samples a second remain");
    }
}

#[test]
fn without_a_time_the_rate_of_a_log_with_repeats_counts_samples() {
    let text = log("", 0..3000, |n| format!("{:.4}", (n / 30.0).floor().sin()));
    assert_refused(read_sound(&text, None), "about 30 equal rows count as one sample");
    let decoded = read_sound(&text, Some(250.0)).unwrap();
    assert_eq!((decoded.rate_hz, decoded.samples.len()), (250.0, 100));
}

#[test]
fn the_chance_repeats_of_a_quiet_sensor_are_kept() {
    for change_share in [0.8, 0.3, 0.02] {
        let mut level = 0;
        let mut text = String::from("time_ms,x\n");
        for n in 0..5000 {
            level ^= u32::from(noise(n.into()) < change_share);
            text += &format!("{n},{level}\n");
        }
        let decoded = read_sound(text, None).unwrap();
        assert_eq!((decoded.rate_hz, decoded.samples.len(), decoded.notes), (1000.0, 5000, vec![]));
    }
}
