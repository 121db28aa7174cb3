//! Timestamps that a logger gives as it writes, and timestamps between the rows.

use super::log::{assert_timing, log, noise};
use super::{DecodedSound, assert_noted, assert_refused, read_sound};

fn read_stamped(rows: impl IntoIterator<Item = u32>, stamp_ms: impl Fn(f64) -> f64) -> DecodedSound {
    read_sound(log("time_ms,x\n", rows, |n| format!("{:.4},{:.3}", stamp_ms(n), n.sin())), None).unwrap()
}

#[test]
fn rows_stamped_as_their_packet_is_unpacked_are_continuous() {
    let stamp_ms = |n: f64| (n / 64.0).floor() * 20.0 + 3.0 * noise((n / 64.0).floor()) + n % 64.0 * 0.01;
    assert_timing(&read_stamped((0..6400).chain(9600..16_000), stamp_ms), 3200.0, &[3.0], 0.02);
}

#[test]
fn separate_captures_are_not_packets() {
    let decoded = read_stamped((0..20_000).filter(|n| n % 2000 < 200), |n| n);
    assert_timing(&decoded, 1000.0, &[2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0], 1e-6);
}

#[test]
fn a_long_delay_that_is_caught_up_is_no_gap_but_a_loss_of_that_length_is() {
    // The logger stands still for 100 ms, and then writes twice as fast as the sensor samples.
    let stamp_ms = |n: f64| if (5000.0..5800.0).contains(&n) { 1350.0 + (n - 5000.0) / 8.0 } else { n / 4.0 };
    let decoded = read_stamped((0..40_000).chain(40_400..60_000), stamp_ms);
    assert_eq!(decoded.gaps_s.len(), 1);
    assert!((decoded.gaps_s[0] - 10.1).abs() < 0.02, "{:?}", decoded.gaps_s);
    assert!((decoded.rate_hz / 4000.0 - 1.0).abs() < 2e-3, "{} Hz", decoded.rate_hz);
}

#[test]
fn a_backlog_at_the_start_does_not_bend_the_rate() {
    let stamp_ms = |n: f64| (n * 4.0 + 5.0 * noise(n)).max(200.0 + n * 1.5).floor();
    assert_timing(&read_stamped((0..700).chain(800..1100), stamp_ms), 250.0, &[3.2], 0.01);
}

#[test]
fn where_the_pace_wanders_only_a_long_pause_is_a_gap() {
    // The queue grows and shrinks by turns. It takes 4 s to work off a pause of 0.4 s.
    let wander_ms = |n: f64| 150.0 - (n % 8000.0 / 4000.0 - 1.0).abs() * 150.0;
    let pause_ms = |n: f64| if n < 10_000.0 { 0.0 } else { (400.0 - (n - 10_000.0) / 40.0).max(0.0) };
    let stamp_ms = |n: f64| (n / 4.0 + wander_ms(n) + pause_ms(n)).floor();
    let decoded = read_stamped(0..40_000, stamp_ms);
    assert_timing(&decoded, 4000.0, &[], 0.0);
    assert_noted(&decoded, "mean rate of 4000 Hz may be far off");
    assert_noted(&decoded, "Pauses of up to 0.40");
    assert_timing(&read_stamped((0..32_000).chain(48_000..64_000), stamp_ms), 4000.0, &[12.0], 0.01);
}

/// A log at 1 kHz with a timestamp before each packet. The packets have about 50 rows.
fn with_timestamp_lines(
    rows: impl IntoIterator<Item = u32>,
    stamp: fn(f64) -> String,
    row: fn(f64) -> String,
) -> String {
    log("", rows, |n| {
        let starts_packet = n % 1000.0 == 0.0 || (n % 25.0 == 0.0 && noise(n) < 0.5);
        if starts_packet { format!("{}\n{}", stamp((n + 4.0 * noise(n + 0.5)) / 1000.0), row(n)) } else { row(n) }
    })
}

#[test]
fn timestamps_between_the_rows_give_the_rate_and_the_gap() {
    let dated: fn(f64) -> String = |t| format!("2024-02-03 10:00:{t:06.3}");
    type Form = (fn(f64) -> String, fn(f64) -> String, usize);
    let forms: [Form; 4] = [
        (dated, |n| format!("{:.4} {:.4} {:.4} ", n.sin(), n.cos(), noise(n)), 3),
        (dated, |n| format!("{:.4}", n.sin()), 1),
        (|t| format!("10:00:{t:06.3}"), |n| format!("{:.4};{:.4}", n.sin(), n.cos()), 2),
        (|t| format!("{:.0}", 1.7e12 + t * 1e3), |n| format!("{:.4},{:.4}", n.sin(), n.cos()), 2),
    ];
    for (stamp, row, channels) in forms {
        let decoded = read_sound(with_timestamp_lines((0..3800).chain(4000..8000), stamp, row), None).unwrap();
        assert_timing(&decoded, 1000.0, &[4.0], 0.01);
        assert_eq!((decoded.channels, decoded.samples.len()), (channels, channels * 7800));
        assert_noted(&decoded, "timestamps between the rows");
    }
}

#[test]
fn a_date_above_the_rows_gives_no_rate() {
    let text = log("2024-02-03 10:00:00\n", 0..300, |n| format!("{:.4} {:.4}", n.sin(), n.cos()));
    assert_refused(read_sound(&text, None), "too few timestamps between the rows; give the samples per second");
    let decoded = read_sound(&text, Some(1000.0)).unwrap();
    assert_eq!((decoded.samples.len(), decoded.notes), (600, vec![]));

    let timed = log("2024-02-03 10:00:00\n", 0..300, |n| format!("{} {:.4}", n / 500.0, n.sin()));
    let decoded = read_sound(timed, None).unwrap();
    assert_timing(&decoded, 500.0, &[], 0.0);
    assert_eq!(decoded.samples.len(), 300);
}

#[test]
fn a_timestamp_with_empty_cells_is_a_lost_frame() {
    let cell = |n: f64| if n == 150.0 { String::new() } else { n.sin().to_string() };
    let text = log("time,x\n", 0..300, |n| format!("{:.0},{}", 1.7e12 + n / 2.0 - 0.25, cell(n)));
    assert_timing(&read_sound(text, None).unwrap(), 2000.0, &[0.0755], 1e-4);
}
