use super::{DecodedSound, assert_refused, read_sound};

/// `rows` lines below a header, each made from its number.
pub(super) fn log(header: &str, rows: impl IntoIterator<Item = u32>, row: impl Fn(f64) -> String) -> String {
    rows.into_iter().fold(header.into(), |text: String, n| text + &row(n.into()) + "\n")
}

pub(super) fn klipper(rows: impl IntoIterator<Item = u32>) -> String {
    log("#time,accel_x,accel_y,accel_z\n", rows, |n| format!("{:.6},{:.6},-1529.8,9561.4", 100.0 + n / 3086.0, n.sin()))
}

/// Repeatable noise between 0 and 1.
pub(super) fn noise(n: f64) -> f64 {
    ((n * 12.9898).sin() * 43_758.545).rem_euclid(1.0)
}

#[track_caller]
pub(super) fn assert_timing(decoded: &DecodedSound, rate_hz: f64, gaps_s: &[f64], tolerance_s: f64) {
    assert!((decoded.rate_hz / rate_hz - 1.0).abs() < 1e-3, "{} Hz", decoded.rate_hz);
    assert_eq!(decoded.gaps_s.len(), gaps_s.len(), "{:?}", decoded.gaps_s);
    assert!(decoded.gaps_s.iter().zip(gaps_s).all(|(a, b)| (a - b).abs() <= tolerance_s), "{:?}", decoded.gaps_s);
}

#[test]
fn a_klipper_log_gives_its_true_rate_and_every_gap() {
    let decoded = read_sound(klipper((0..5000).chain(5001..6000).chain(9000..10_000)), None).unwrap();
    assert_timing(&decoded, 3086.0, &[5001.0 / 3086.0, 9000.0 / 3086.0], 1e-5);
    assert_eq!((decoded.channels, decoded.frames, decoded.full_scale), (3, Some(10_000), None));
    assert_eq!((decoded.samples.len(), &decoded.samples[3..6]), (3 * 6999, [0.841471, -1529.8, 9561.4].as_slice()));
}

#[test]
fn every_layout_gives_the_same_samples() {
    type Form = (&'static str, fn(f64, f64) -> String);
    let phyphox = "\"Time (s)\",\"Acceleration x (m/s^2)\",\"Absolute acceleration (m/s^2)\"\n";
    let forms: [Form; 14] = [
        (phyphox, |t, x| format!("{t:E},{x:E},{:E}", x.abs())),
        ("Zeit (s);Beschleunigung x (m/s²)\n", |t, x| format!("{t};{x}").replace('.', ",")),
        ("Logger 2\nRate,500\n\ntime_ms,x\n", |t, x| format!("{:.0},{x}", t * 1e3)),
        ("Time\tX\nµs\tg\n", |t, x| format!("{:.0}\t{x}", t * 1e6)),
        ("x,t [ns]\n", |t, x| format!("{x},{:.0}", t * 1e9)),
        ("timestamp,x\n", |t, x| format!("{:.6},{x}", 1.7e9 + t)),
        ("timestamp,x\n", |t, x| format!("{:.0},{x}", 1.7e12 + t * 1e3)),
        ("time,seconds_elapsed,x\n", |t, x| format!("{:.0},{t},{x}", 1.7e18 + t * 1e9)),
        ("time,x\n", |t, x| format!("2025-05-03T10:00:{t:06.3}Z,{x}")),
        ("time,x\n", |t, x| format!("10:00:{t:06.3},{x}")),
        (",time,x,gyro_x,state\n", |t, x| format!("{:.0},{t},{x},0.1,ok", t * 500.0)),
        ("", |t, x| format!("{t}, {x}")),
        ("", |t, x| format!("  {t}  {x}").replace('.', ",")),
        ("# made by a script\n# Time (s) X (g)\n", |t, x| format!("{t} {x}")),
    ];
    let signal = |n: f64| n % 8.0 * 1.125 - 4.0;
    let expected: Vec<_> = (0..300).map(|n| signal(n.into()) as f32).collect();
    for (header, row) in forms {
        let text = log(header, 0..300, |n| row(n / 500.0, signal(n)));
        let decoded = read_sound(&text, None).unwrap_or_else(|error| panic!("{error}: {}", &text[..80]));
        assert_timing(&decoded, 500.0, &[], 0.0);
        assert_eq!(decoded.samples, expected, "{}", &text[..80]);
    }
}

#[test]
fn rough_timestamps_give_the_rate_and_only_the_real_gap() {
    type Stamping = (f64, fn(f64) -> f64);
    let stampings: [Stamping; 6] = [
        (3200.0, |n| (n / 3.2).floor()),
        (800.0, |n| (n * 1.25).floor()),
        (400.0, |n| (n + 0.8 * noise(n)) * 2.5),
        (3200.0, |n| (n / 32.0).floor() * 10.0 + 2.0 * noise((n / 32.0).floor())),
        // The logger is held up for 20 rows and then catches up.
        (1000.0, |n| if (500.0..520.0).contains(&n) { 520.0 } else { n }),
        (1000.0, |n| n + 1.5 * noise(n)),
    ];
    for (rate_hz, stamp_ms) in stampings {
        let text = log("time_ms,x\n", (0..3200).chain(6400..9600), |n| format!("{:.3},{:.3}", stamp_ms(n), n.sin()));
        assert_timing(&read_sound(text, None).unwrap(), rate_hz, &[6400.0 / rate_hz], 0.01);
    }
}

#[test]
fn without_a_time_column_the_rate_must_be_given() {
    let pairs = log("", 0..200, |n| format!("{},{}", 512.0 + n % 3.0, 498.0 - n % 2.0));
    assert_refused(read_sound(&pairs, None), "--rate");
    assert_eq!(read_sound(&pairs, Some(1000.0)).unwrap().samples[..4], [512.0, 498.0, 513.0, 497.0]);

    let decimal_commas = log("", 0..200, |n| format!("{:.3}", n.sin()).replace('.', ","));
    assert_eq!(read_sound(decimal_commas, Some(1000.0)).unwrap().samples[..2], [0.0, 0.841]);

    let indexed = log("sample,x\n", (0..200).chain(300..400), |n| format!("{n},{}", n.sin()));
    assert_refused(read_sound(&indexed, None), "--rate");
    let decoded = read_sound(&indexed, Some(1000.0)).unwrap();
    assert_eq!((decoded.channels, decoded.gaps_s), (1, vec![0.3]));
}

#[test]
fn missing_values_are_a_gap_and_a_cut_off_row_is_dropped() {
    let cell = |n: f64| if n == 50.0 { "NaN".into() } else { n.sin().to_string() };
    let text = log("t,x\n", 0..100, |n| format!("{},{}", 10.0 + n / 1000.0, cell(n))) + "1";
    let decoded = read_sound(text, None).unwrap();
    assert_timing(&decoded, 1000.0, &[0.051], 1e-6);
    assert_eq!(decoded.samples.len(), 99);
}

#[test]
fn what_would_be_misread_is_refused() {
    let timed = |header, step: f64| log(header, 0..200, |n| format!("{},{}", n * step, n.sin()));
    assert_refused(read_sound(timed("time,x\n", 20.0), None), "name the column time_ms");
    assert_refused(read_sound(timed("time_s,x\n", 0.02), None), "50.0 Hz is outside");
    assert_refused(read_sound(timed("time,x\n", 0.0), None), "do not advance");
    assert_refused(read_sound(timed("time,x\n", 0.001).replace('.', ","), None), "commas");
    assert_refused(read_sound(timed("freq,psd_x\n", 1.5), None), "OUTPUT=raw_data");
    assert_refused(read_sound(klipper((0..100).chain(0..100)), None), ":102: the time goes backwards");
    assert_refused(read_sound(klipper((0..9000).filter(|&n| noise(n.into()) > 0.1)), None), "unevenly spaced");
    assert_refused(read_sound(klipper(0..100) + "100.032404,oops,1,1\n", None), ":102: \"oops\" in column accel_x");
    assert_refused(read_sound("Dear reader,\nthis is a letter.\n", None), "nor rows of numbers");
}
