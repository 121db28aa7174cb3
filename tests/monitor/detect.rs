//! `detect`, on the simulated sensor's sound alone.

use firmware_sim::{Cut, Environment, Scenario, limit, multiplier, record, record_in};
use hound::{SampleFormat, WavSpec, WavWriter};
use serde_json::Value;

use crate::part::{self, CLIMB, SLOT};
use crate::support::{Cells, Shop, quantile};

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
    assert!(
        [&legend, "Tooth harmonics", "vibration.wav", "Log odds of chatter", "alarm above 97 %"]
            .iter()
            .all(|text| shop.read("cut.svg").contains(text))
    );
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

#[test]
fn the_speed_is_found_in_the_sound_and_a_wrong_one_is_corrected() {
    let (shop, truth) = part::recorded(&part::program(&[CLIMB], 1));
    for (given, warning) in [("", "from the sound alone"), ("--rpm 7100", "and not 7100")] {
        let found = detect(&shop, &format!("take/vibration.wav {given}"), 0);
        assert!(found["verdict"] == "stable" && found["warnings"].to_string().contains(warning), "{found}");
        assert!((number(&found["measured_rpm"]) / truth[truth.len() / 2].true_rpm - 1.0).abs() < 0.005, "{found}");
    }
}

#[test]
fn chatter_is_found_without_the_speed() {
    let (shop, _) = part::recorded(&part::program(&[SLOT], 1));
    let [told, blind] = [OF_SLOT, ""].map(|given| detect(&shop, &format!("take/vibration.wav {given}"), 1));
    assert!((number(&blind["chatter_hz"]) - number(&told["chatter_hz"])).abs() < 2.0, "{blind}");
}

#[test]
fn a_sound_without_a_speed_is_unknown_with_its_cause() {
    let (shop, _) = part::recorded("G4 P3");
    let found = detect(&shop, "take/vibration.wav --plot hum.svg", 0);
    assert!(found["verdict"] == "unknown" && found["cause"].as_str().unwrap().contains("Give --rpm"), "{found}");
    assert!(found["measured_rpm"].is_null() && shop.read("hum.svg").contains("no window is judged"), "{found}");
    part::edit_sound(&shop, |samples| samples.fill(0));
    assert!(shop.ok("detect take/vibration.wav").contains("Verdict: unknown\nCause:   The recording is silent"));
}

#[test]
fn a_change_of_speed_in_a_stable_cut_beside_steppers_is_no_chatter() {
    let steps = (1..=6).map(|step| format!("S{}\nG1 X{}\n", 17_000 - 400 * step, 16 * step + 10));
    let program = format!("S17000 M3\nG0 X-15 Y81\nG0 Z-0.4\nG4 P1\nG1 X10 F1500\n{}", String::from_iter(steps));
    let steppers = Environment::from_toml("[drives]\nwaves_per_mm = 25.0\nlevel = 0.3").unwrap();
    let shop = Shop::new();
    record_in(&steppers, &part::scenario(), &program, &shop.path("take")).unwrap();
    for given in ["", "--rpm 17000", "--rpm 17000 --teeth 3"] {
        assert_eq!(detect(&shop, &format!("take/vibration.wav {given}"), 0)["verdict"], "stable");
    }
}

#[test]
fn the_damping_falls_toward_the_limit_as_the_floquet_multiplier_says() {
    let scenario = part::scenario();
    let cut = Cut { feed_mm_min: Some(1800.0), ..Cut::climb(12_000.0, 10.0) };
    let limit = limit(&scenario, &cut).unwrap();
    let [far, dampings @ ..] = [0.5, 0.97, 0.98].map(|load| {
        let depth_mm = load * limit.depth_mm;
        let (shop, _) = part::recorded(&format!("S12000 M3\nG0 X-15 Y40\nG0 Z-{depth_mm:.4}\nG4 P1\nG1 X115 F1800"));
        let found = detect(&shop, &format!("take/vibration.wav {OF_SLOT} --sensitivity 0.25"), 0);
        // The simulator's multiplier is that of one tooth period.
        let tooth_hz = 3.0 * cut.rpm / 60.0;
        let decay = -multiplier(&scenario, &cut, depth_mm).unwrap().ln() * tooth_hz;
        [found["damping"].as_f64().unwrap_or(f64::NAN), decay / (std::f64::consts::TAU * limit.chatter_hz.unwrap())]
    });
    assert!(far[0].is_nan(), "far from the limit the mode is not heard: {far:?}");
    assert!(dampings.is_sorted_by(|a, b| a[0] > b[0]), "{dampings:?}");
    assert!(dampings.iter().all(|[found, truth]| (0.5..2.0).contains(&(found / truth))), "{dampings:?}");
}

#[test]
fn chatter_that_a_slow_sensor_has_folded_is_marked_and_gives_no_speed_and_no_lobe() {
    let mut scenario: Scenario = part::scenario();
    scenario.sensor.rate_hz = 1800;
    scenario.sensor.filter_order = 1;
    let shop = Shop::new();
    record(&scenario, &part::program(&[SLOT], 1), &shop.path("take")).unwrap();
    let found = detect(&shop, &format!("take/vibration.wav {OF_SLOT}"), 1);
    assert!(found["may_be_alias"] == true && found["advice_rpm"].is_null(), "{found}");

    shop.ok("replay take --store take.db --no-learn");
    let (samples, alarms) = shop.export("take.db");
    assert!(alarms[0]["message"].contains("may be an alias") && alarms[0]["advice_rpm"].is_empty(), "{alarms:?}");
    assert!(samples.iter().any(|sample| sample["label"] == "unstable"));
    assert!(samples.iter().all(|sample| sample["chatter_hz"].is_empty()));
}

#[test]
fn the_features_of_each_window_are_exported_and_show_why() {
    let (shop, truth) = part::recorded(&part::program(&[SLOT], 1));
    let commands =
        [("replay take --store take.db --no-learn", 0), ("detect take/vibration.wav --rpm 12000 --teeth 3", 1)];
    for (command, status) in commands {
        shop.run(&format!("{command} --features features.csv"), status);
        let rows = shop.table("features.csv");
        let chatters = |t: f64| truth.iter().any(|it| it.steady && it.chatters() && (it.t_end_s - t).abs() < 0.02);
        let loud = Vec::from_iter(rows.iter().filter(|row| chatters(row.number("t"))));
        let entry_t = truth.iter().find(|it| it.ap_mm > 0.0).unwrap().t_start_s;
        let quiet = Vec::from_iter(rows.iter().filter(|row| row.number("t") < entry_t));
        let median = |rows: &[&crate::support::Row], column| quantile(rows.iter().map(|row| row.number(column)), 0.5);
        let [in_chatter, in_air] = [&loud, &quiet].map(|rows| median(rows, "probability"));
        assert!(in_chatter > 0.9 && in_air < 0.05, "{command}: {in_chatter} and {in_air}");
        let lines = Vec::from_iter(loud.into_iter().filter(|row| row.number("line_log_odds") > 0.0));
        assert!(median(&lines, "prominence_db") > 30.0 && median(&lines, "damping").abs() < 1e-3);
    }
    shop.write("notes.csv", "a,b\n");
    shop.refuses("detect take/vibration.wav --features notes.csv", &["notes.csv", "would be lost"]);
    shop.refuses("detect take/vibration.wav --features take/vibration.wav", &["would be lost"]);
}
