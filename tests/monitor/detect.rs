//! `detect`, on the simulated sensor's sound alone.

use hound::{SampleFormat, WavSpec, WavWriter};
use serde_json::Value;

use crate::part::{self, CLIMB, SLOT};
use crate::support::Shop;

const OF_SLOT: &str = "--rpm 12000 --teeth 3";

#[track_caller]
fn detect(shop: &Shop, arguments: &str, status: i32) -> Value {
    serde_json::from_slice(&shop.run(&format!("detect {arguments} --json"), status).stdout).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn chatter_is_a_finding_with_its_time_frequency_and_cure() {
    let (shop, truth) = part::recorded(&part::program(&[SLOT], 1));
    let found = detect(&shop, &format!("take/vibration.wav {OF_SLOT}"), 1);
    assert_eq!(found["verdict"], "chatter");
    part::assert_chatter_is_understood(number(&found["chatter_hz"]), number(&found["advice_rpm"]));

    let chatter = Vec::from_iter(truth.iter().filter(|moment| moment.chatters()));
    let [episode] = &found["episodes"].as_array().unwrap()[..] else { panic!("{found}") };
    assert!((number(&episode["t_start"]) - chatter[0].t_start_s).abs() < 0.3, "{episode}");
    assert!((number(&episode["t_end"]) - chatter[chatter.len() - 1].t_end_s).abs() < 0.3, "{episode}");
    assert!((number(&found["measured_rpm"]) / chatter[chatter.len() / 2].true_rpm - 1.0).abs() < 0.003, "{found}");

    let text =
        |options| String::from_utf8(shop.run(&format!("detect take/vibration.wav {options}"), 1).stdout).unwrap();
    assert!(text(OF_SLOT).contains(&format!("try {} rpm", number(&found["advice_rpm"]))));
    assert!(text("--rpm 12000").contains("give --teeth"));
    assert!(text("--rpm 12000 --teeth 3 --rpm-min 11990 --rpm-max 12010").contains("cut less deep"));
}

#[test]
fn a_stable_cut_and_an_idle_spindle_are_no_findings() {
    for (program, verdict) in [(part::program(&[CLIMB], 1), "stable"), ("S17000 M3\nG4 P4".into(), "idle")] {
        let found = detect(&part::recorded(&program).0, "take/vibration.wav --rpm 17000 --teeth 3", 0);
        assert!(found["verdict"] == verdict && found["chatter_hz"].is_null(), "{found}");
        assert!(found["episodes"] == Value::Array(Vec::new()) && found["advice_rpm"].is_null(), "{found}");
    }
}

#[test]
fn the_plot_is_a_png_or_an_svg_that_names_the_chatter() {
    let (shop, _) = part::recorded(&part::program(&[SLOT], 1));
    let plot = |name| detect(&shop, &format!("take/vibration.wav {OF_SLOT} --plot {name}"), 1);
    plot("cut.png");
    assert!(std::fs::read(shop.path("cut.png")).unwrap().starts_with(b"\x89PNG"));
    let legend = format!("Chatter at {:.0} Hz", number(&plot("cut.svg")["chatter_hz"]));
    assert!([&legend, "Tooth harmonics", "vibration.wav"].iter().all(|text| shop.read("cut.svg").contains(text)));
    shop.refuses("detect take/vibration.wav --rpm 12000 --plot cut.gif", &["cut.gif", ".png or .svg"]);
}

#[test]
fn each_format_of_one_sound_gives_the_same_chatter() {
    let (shop, _) = part::recorded(&part::program(&[SLOT], 1));
    let (spec, samples) = part::sound(&shop);
    let create = |name, bits_per_sample, sample_format| {
        WavWriter::create(shop.path(name), WavSpec { bits_per_sample, sample_format, ..spec }).unwrap()
    };
    let (mut wide, mut float) = (create("24.wav", 24, SampleFormat::Int), create("float.wav", 32, SampleFormat::Float));
    for &sample in &samples {
        wide.write_sample(i32::from(sample) << 8).unwrap();
        float.write_sample(f32::from(sample) / 200.0).unwrap();
    }
    drop((wide, float));

    let mut unfinished = std::fs::read(shop.path("take/vibration.wav")).unwrap();
    [4..8, 40..44].into_iter().for_each(|size| unfinished[size].fill(0));
    shop.write("unfinished.wav", unfinished);

    let rows = |row: fn(f64, &[i16]) -> String| -> String {
        samples.chunks(2).zip(0..).map(|(frame, index)| row(f64::from(index) / 16000.0, frame)).collect()
    };
    let klipper = rows(|t, frame| format!("{:.6},{},{},9810\n", 100.0 + t, frame[0], frame[1]));
    shop.write("klipper.csv", format!("#time,accel_x,accel_y,accel_z\n{klipper}"));
    shop.write("bare.txt", rows(|_, frame| format!("{}\r\n", frame[0])));

    let chatter_hz = |file| number(&detect(&shop, &format!("{file} {OF_SLOT}"), 1)["chatter_hz"]);
    let expected = chatter_hz("take/vibration.wav");
    for file in ["24.wav", "float.wav", "unfinished.wav", "klipper.csv", "bare.txt --rate 16000"] {
        assert!((chatter_hz(file) - expected).abs() < 2.0, "{file}");
    }
}

#[test]
fn silence_is_idle_with_a_warning() {
    let (shop, _) = part::recorded("G4 P2");
    part::edit_sound(&shop, |samples| samples.fill(0));
    let found = detect(&shop, "take/vibration.wav --rpm 12000", 0);
    assert!(found["verdict"] == "idle" && found["warnings"][0].as_str().unwrap().contains("silent"), "{found}");
}
