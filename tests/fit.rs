//! `fit modes` on responses and hits made from known modes.

use std::f64::consts::{PI, TAU};
use std::path::Path;
use std::process::Command;

use realfft::num_complex::Complex64;

/// Hz, damping and N/mm.
type Mode = [f64; 3];

const MODES: [Mode; 3] = [[640.0, 0.04, 9000.0], [1150.0, 0.02, 6000.0], [1290.0, 0.025, 12000.0]];
const RATE_HZ: f64 = 25_600.0;

struct Outcome {
    status: Option<i32>,
    entries: String,
    notes: String,
}

impl Outcome {
    fn modes(&self, axis: &str) -> Vec<Mode> {
        assert_eq!(self.status, Some(0), "{}", self.notes);
        let document: toml::Table = self.entries.parse().unwrap();
        let entries = document["tool"]["mode"].as_array().unwrap().iter();
        let figures =
            |mode: &toml::Value| ["frequency", "damping", "stiffness"].map(|key| mode[key].as_float().unwrap());
        entries.filter(|mode| mode["axis"].as_str() == Some(axis)).map(figures).collect()
    }

    /// Damping and stiffness within `share`, and frequency within a tenth of it.
    #[track_caller]
    fn assert_modes(&self, expected: &[Mode], share: f64) {
        let found = self.modes("x");
        let is_near =
            |(a, b): (&Mode, &Mode)| (0..3).all(|at| (a[at] / b[at] - 1.0).abs() < share * [0.1, 1.0, 1.0][at]);
        assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}\n{}", self.notes);
    }

    #[track_caller]
    fn assert_says(&self, status: i32, words: &str) {
        assert!(self.status == Some(status) && self.notes.contains(words), "{:?}: {}", self.status, self.notes);
    }
}

fn fit_in(folder: &Path, arguments: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lobewatch"));
    let output = command.current_dir(folder).args(["fit", "modes"]).args(arguments).output().unwrap();
    let [entries, notes] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code(), entries, notes }
}

fn fit(content: impl AsRef<[u8]>, options: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tap"), content).unwrap();
    fit_in(folder.path(), &[&["tap", "--axis", "x"], options].concat())
}

/// Even between -1 and 1.
fn noise() -> impl FnMut() -> f64 {
    let mut state = 7_u64;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / 2f64.powi(52) - 1.0
    }
}

/// Frequencies and receptances in m/N.
fn response(modes: &[Mode]) -> impl Iterator<Item = (f64, Complex64)> {
    (0..1600).map(|line| 2.0 * f64::from(line)).map(move |hz| {
        let of_mode = |[own_hz, damping, n_mm]: &Mode| {
            1e-3 / n_mm / Complex64::new(1.0 - (hz / own_hz).powi(2), 2.0 * damping * hz / own_hz)
        };
        (hz, modes.iter().map(of_mode).sum())
    })
}

fn table(header: &str, mut row: impl FnMut(f64, Complex64) -> String) -> String {
    response(&MODES).fold(header.to_owned(), |text, (hz, m_n)| text + "\n" + &row(hz, m_n))
}

fn csv(header: &str, mut convert: impl FnMut(f64, Complex64) -> Complex64) -> String {
    table(header, |hz, m_n| {
        let value = convert(hz, m_n);
        format!("{hz},{:e},{:e}", value.re, value.im)
    })
}

fn accelerance(hz: f64, m_n: Complex64) -> Complex64 {
    -m_n * (TAU * hz).powi(2)
}

/// Force in N and acceleration in m/s², with offsets and noise, for pulses at these times.
fn hits(modes: &[Mode], times_s: &[f64], length_s: f64) -> Vec<[f64; 2]> {
    const SUBSTEPS: u32 = 16;
    let (step_s, mut noise) = (1.0 / RATE_HZ / f64::from(SUBSTEPS), noise());
    let mut motions = vec![(0.0, 0.0); modes.len()];
    let mut substep = |t: f64| {
        let pulses = times_s.iter().map(|start| (t - start) / 6e-4).filter(|phase| (0.0..1.0).contains(phase));
        let force: f64 = pulses.map(|phase| 200.0 * (PI * phase).sin().powi(2)).sum();
        let accelerations = motions.iter_mut().zip(modes).map(|((place, speed), [hz, damping, n_mm])| {
            let (rad_s, friction) = (TAU * hz, 2.0 * damping * TAU * hz);
            let pull = rad_s * rad_s * (force / (1000.0 * n_mm) - *place) - friction * *speed;
            let acceleration = pull / (1.0 + 0.5 * friction * step_s);
            *speed += acceleration * step_s;
            *place += *speed * step_s;
            acceleration
        });
        [force + 3.0 + 0.2 * noise(), accelerations.sum::<f64>() - 9.8 + noise()]
    };
    let substeps = 0..(length_s * RATE_HZ) as u32 * SUBSTEPS;
    Vec::from_iter(substeps.map(|step| substep(f64::from(step) * step_s)))
        .into_iter()
        .step_by(SUBSTEPS as usize)
        .collect()
}

fn wav<S: hound::Sample>(samples: impl Iterator<Item = S>, sample_format: hound::SampleFormat) -> Vec<u8> {
    let bits_per_sample = 8 * size_of::<S>() as u16;
    let spec = hound::WavSpec { channels: 2, sample_rate: RATE_HZ as u32, bits_per_sample, sample_format };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    samples.for_each(|sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn float_wav(frames: &[[f64; 2]]) -> Vec<u8> {
    wav(frames.as_flattened().iter().map(|&sample| sample as f32), hound::SampleFormat::Float)
}

/// An accelerance in dataset 58, along a direction (1 is X), as text or as big-endian binary.
fn uff(modes: &[Mode], direction: u8, (label, per_m_s2): (&str, f64), is_binary: bool) -> Vec<u8> {
    let values = response(modes).map(|(hz, m_n)| accelerance(hz, m_n) * per_m_s2);
    let numbers = Vec::from_iter(values.flat_map(|value| [value.re, value.im]));
    let binary = format!("b{:6}{:6}{:12}{:12}", 2, 2, 11, 4 * numbers.len());
    let place = format!(" {:10}{:10}{direction:4}", "NONE", 1);
    let axis = |quantity: u8, unit: &str| format!("{quantity:10}    0    0    0 {:20} {unit:20}\n", "NONE");
    let head = [
        format!("    -1\n    58{}\nTip {direction}\n{}", if is_binary { &binary } else { "" }, "NONE\n".repeat(4)),
        format!("{:5}{:10}{:5}{:10}{place}{place}\n", 4, 0, 0, 0),
        format!("{:10}{:10}{:10}  0.00000E+00  2.00000E+00  0.00000E+00\n", 5, numbers.len() / 2, 1),
        [axis(18, "Hz"), axis(12, label), axis(13, "N"), axis(0, "NONE")].concat(),
    ];
    let line =
        |six: &[f64]| (String::from_iter(six.iter().map(|number| format!("{number:13.5E}"))) + "\n").into_bytes();
    let data: Vec<u8> = match is_binary {
        true => numbers.iter().flat_map(|&number| (number as f32).to_be_bytes()).collect(),
        false => numbers.chunks(6).flat_map(line).collect(),
    };
    [head.concat().as_bytes(), &data, b"    -1\n"].concat()
}

#[test]
fn every_form_of_table_gives_the_same_modes() {
    let polar = |hz, value: Complex64| format!("{hz}\t{:e}\t{}", value.norm(), value.arg().to_degrees());
    let decibels = |hz, value: Complex64| format!("{hz},{},{}", 20.0 * value.norm().log10(), value.arg());
    let frf = table("", |hz, m_n| format!("{hz:e} {:e} {:e}", m_n.re, m_n.im));
    let cases: [(String, &[&str]); 21] = [
        (csv("Channel 1 mm/N", |_, m_n| m_n * 1e3), &[]),
        (csv("Receptance (mm N^-1)", |_, m_n| m_n * 1e3), &[]),
        (csv("Output mm, input N", |_, m_n| m_n * 1e3), &[]),
        (csv("Tool 3 accelerance", accelerance), &[]),
        (csv("1/N*m/s2", accelerance), &[]),
        (table("FRF with phase", polar), &[]),
        (csv("Tap test in X, peak 200 N\nhz,re,im", |_, m_n| m_n), &[]),
        (csv("3/8 in end mill, 200 N, about 4000 N/mm\nhz,re,im", |_, m_n| m_n), &[]),
        (csv("Response, mm/N in X\nhz,re,im", |_, m_n| m_n * 1e3), &[]),
        (csv("Phase 2", |_, m_n| m_n), &[]),
        (csv("Run,1,2024", |_, m_n| m_n), &[]),
        (csv("hz,re_m_per_n,im_m_per_n", |_, m_n| m_n), &[]),
        (csv("Frequency,Real,Imaginary\nHz,µm/N,µm/N", |_, m_n| m_n * 1e6), &[]),
        (csv("f,Re (in/lbf),Im (in/lbf)", |_, m_n| m_n * 175.127).replace(',', ";").replace('.', ","), &[]),
        (csv("freq,real [(m/s)/N],imag [(m/s)/N]", |hz, m_n| m_n * Complex64::new(0.0, TAU * hz)), &[]),
        (csv("", |hz, m_n| accelerance(hz, m_n) / 9.80665), &["--unit", "g/N"]),
        (csv("hz,re_m_per_n,im_m_per_n", |_, m_n| m_n * 1e3), &["--unit", "mm/N"]),
        (table("Hz\tMagnitude (m/s²/N)\tPhase", |hz, m_n| polar(hz, accelerance(hz, m_n))), &[]),
        (table("", polar), &["--polar"]),
        (table("Hz,Magnitude (dB re 1 mm/N),Phase (rad)", |hz, m_n| decibels(hz, m_n * 1e3)), &[]),
        (frf.trim().replacen('\n', " \tFreq\tHz\tReal\tm/N\tImag\tm/N\n", 1), &[]),
    ];
    for (content, options) in cases {
        fit(content, options).assert_modes(&MODES, 0.005);
    }
}

#[test]
fn signs_and_a_delay_do_not_matter() {
    let changes: [fn(f64, Complex64) -> Complex64; 4] =
        [|_, h| -h, |_, h| h.conj(), |_, h| -h.conj(), |hz, h| h * Complex64::cis(-TAU * hz * 40e-6)];
    for change in changes {
        fit(csv("hz,re,im", change), &[]).assert_modes(&MODES, 0.02);
    }
}

#[test]
fn noise_and_drift_make_no_modes() {
    let mut noise = noise();
    let spoil = |hz: f64, m_n| m_n + Complex64::new(noise(), noise()) * (5e-8 + 2e-3 / (hz * hz)) + 1e-2 / (hz * hz);
    fit(csv("hz,re,im", spoil), &[]).assert_modes(&MODES, 0.05);
    fit(csv("hz,re,im", |_, _| Complex64::new(noise(), noise())), &[]).assert_says(2, "no resonance");
}

#[test]
fn the_band_and_the_count_can_be_set() {
    let content = csv("hz,re,im", |_, m_n| m_n);
    fit(&content, &["--band", "900:2000"]).assert_modes(&MODES[1..], 0.03);
    assert_eq!(fit(&content, &["--modes", "1"]).modes("x").len(), 1);
}

#[test]
fn a_wrong_unit_is_pointed_out() {
    fit(csv("hz,re_m_n,im_m_n", |_, m_n| m_n * 1e3), &[])
        .assert_says(0, "implausible for a milling tool; check --unit");
    fit(csv("hz,re,im", |_, m_n| m_n), &[]).assert_says(0, "taken as m/N");
    fit(csv("hz,re (N/m),im (N/m)", |_, m_n| m_n.inv()), &[]).assert_says(2, "force over motion");
}

#[test]
fn universal_files_give_the_response_along_the_axis() {
    let other = [[800.0, 0.03, 4000.0]];
    let in_mm = b"    -1\n   164\n         9\n  1.0D+03  1.0D+00  1.0D+00\n  2.7315D+02\n    -1\n".to_vec();
    for is_binary in [false, true] {
        let both =
            [uff(&other, 2, ("g", 1.0 / 9.80665), is_binary), uff(&MODES, 1, ("m/s^2", 1.0), is_binary)].concat();
        fit(&both, &[]).assert_modes(&MODES, 0.005);
        fit(&both, &["--record", "1"]).assert_modes(&other, 0.005);
        fit(&both, &["--record", "3"]).assert_says(2, "--record: 1 \"Tip 2\", 2 \"Tip 1\"");
        fit(&both[..3000], &[]).assert_says(2, "export it again");
        fit([in_mm.clone(), uff(&MODES, 1, ("NONE", 1000.0), is_binary)].concat(), &[]).assert_modes(&MODES, 0.005);
    }
    let text = String::from_utf8(uff(&MODES, 1, ("m/s^2", 1.0), false)).unwrap();
    let saved = format!("\u{feff}Tap test\n\n{text}").replace('\n', "\r\n");
    fit(Vec::from_iter(saved.encode_utf16().flat_map(u16::to_le_bytes)), &[]).assert_modes(&MODES, 0.005);
    fit(text.replace('\n', "\r"), &[]).assert_modes(&MODES, 0.005);
    let [motion, force] =
        [12, 13].map(|quantity| text.lines().find(|it| it.starts_with(&format!("{quantity:10} "))).unwrap());
    fit(text.replace(&format!("{motion}\n{force}"), &format!("{force}\n{motion}")), &[])
        .assert_says(2, "force over motion");
}

#[test]
fn hits_are_averaged_without_the_double_one() {
    let outcome = fit(float_wav(&hits(&MODES, &[0.05, 0.4, 0.404, 0.8, 1.15, 1.49], 1.5)), &[]);
    outcome.assert_modes(&MODES, 0.02);
    outcome.assert_says(0, "averaged 3 hits");
    outcome.assert_says(0, "1 double");
    outcome.assert_says(0, "1 cut short");
    fit(float_wav(&hits(&MODES, &[0.05, 0.053], 0.3)), &[]).assert_says(2, "no usable hit: 1 double");
    fit(float_wav(&hits(&MODES, &[], 0.3)), &[]).assert_says(2, "no pulse stands out");
}

#[test]
fn a_low_mode_among_noise_is_kept() {
    let modes = [[110.0, 0.02, 5000.0], [1100.0, 0.03, 2000.0]];
    fit(float_wav(&hits(&modes, &[0.05, 0.6, 1.15], 1.7)), &[]).assert_modes(&modes, 0.05);
}

#[test]
fn the_windows_damping_is_taken_out() {
    // The window's decay is twice the mode's own.
    let ringing = [[500.0, 0.005, 3000.0]];
    fit(float_wav(&hits(&ringing, &[0.002], 0.15)), &[]).assert_modes(&ringing, 0.02);
}

#[test]
fn hits_may_be_a_log_with_the_sensor_first_and_reversed() {
    let row =
        |(at, [force, motion]): (usize, [f64; 2])| format!("{},{},{force}\n", at as f64 / RATE_HZ, -motion / 9.80665);
    let rows = String::from_iter(hits(&MODES, &[0.01], 0.2).into_iter().enumerate().map(row));
    fit(format!("time,accel,force\n{rows}"), &["--unit", "g/N"]).assert_modes(&MODES, 0.02);
    fit(rows, &["--unit", "g/N"]).assert_modes(&MODES, 0.02);
}

#[test]
fn a_sound_cards_hits_need_scales_and_headroom() {
    let frames = hits(&MODES, &[0.05, 0.3], 0.6);
    let recorded = |full_m_s2: f64| {
        let samples = frames.iter().flat_map(|[force, motion]| [force / 500.0, motion / full_m_s2]);
        wav(samples.map(|share| (share * 32768.0) as i16), hound::SampleFormat::Int)
    };
    fit(recorded(8000.0), &["--hammer-scale", "500", "--sensor-scale", "8000"]).assert_modes(&MODES, 0.02);
    fit(recorded(8000.0), &[]).assert_says(0, "without --hammer-scale");
    fit(recorded(500.0), &[]).assert_says(2, "2 clipped");
}

#[test]
fn files_are_averaged_and_their_names_stay_text() {
    let (folder, name) = (tempfile::tempdir().unwrap(), "<b>&\n[x]");
    std::fs::write(folder.path().join(name), csv("hz,re,im", |_, m_n| m_n * 0.9)).unwrap();
    std::fs::write(folder.path().join("again"), csv("hz,re,im", |_, m_n| m_n * -1.1)).unwrap();
    for plot in ["fit.svg", "fit.png"] {
        let outcome = fit_in(folder.path(), &[name, "again", "--axis", "both", "--plot", plot]);
        outcome.assert_modes(&MODES, 0.005);
        assert_eq!(outcome.modes("x"), outcome.modes("y"));
    }
    let svg = std::fs::read_to_string(folder.path().join("fit.svg")).unwrap();
    assert!(svg.contains("&lt;b&gt;&amp;") && svg.contains("1150"));
    assert!(std::fs::read(folder.path().join("fit.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn faulty_tables_are_refused_with_the_cause() {
    let good = csv("hz,re,im", |_, m_n| m_n);
    fit(good.replace("\n20,", "\n20,oops"), &[]).assert_says(2, "tap:12:");
    fit(table("hz,magnitude", |hz, m_n| format!("{hz},{:e}", m_n.norm())), &[]).assert_says(2, "name them");
    fit("hz,re,im\n1,2,3\n", &[]).assert_says(2, "no resonance");
    fit(csv("hz,re,im", |_, _| Complex64::ZERO), &[]).assert_says(2, "no resonance");
    fit(csv("hz,re,im", |_, _| Complex64::new(f64::MAX, f64::MAX)), &[]).assert_says(2, "no resonance");
    fit("", &[]).assert_says(2, "empty");
}
