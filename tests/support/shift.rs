//! A long recording, made by playing short ones in turn.

use std::fs::File;
use std::io::{BufWriter, Write};

use firmware_sim::{Contact, Environment, record_in};

use super::job::Job;
use super::{Cells, Row, Shop};

pub struct Part {
    config: String,
    spec: hound::WavSpec,
    samples: Vec<i16>,
    reports: Vec<Row>,
    pub seconds: f64,
    cutting_s: f64,
}

impl Part {
    /// With a sensor whose clock is right, so that parts can be joined.
    pub fn record(job: &Job, environment: &Environment) -> Self {
        let (shop, mut scenario) = (Shop::new(), job.scenario.clone());
        (scenario.sensor.clock_error, scenario.sensor.start_offset_s) = (0.0, 0.0);
        let truth = record_in(environment, &scenario, &job.program(), &shop.path("part")).unwrap();
        let sound = hound::WavReader::open(shop.path("part/vibration.wav")).unwrap();
        Self {
            config: shop.read("part/machine.toml"),
            spec: sound.spec(),
            seconds: f64::from(sound.duration()) / f64::from(sound.spec().sample_rate),
            samples: sound.into_samples().map(Result::unwrap).collect(),
            reports: shop.table("part/positions.csv"),
            cutting_s: truth.iter().filter(|it| it.contact != Contact::Air).map(|it| it.t_end_s - it.t_start_s).sum(),
        }
    }
}

/// Writes a recording of at least `least_s` to the folder `shift`. Returns its seconds in all and in the cut.
pub fn record(shop: &Shop, parts: &[Part], least_s: f64) -> [f64; 2] {
    std::fs::create_dir(shop.path("shift")).unwrap();
    shop.write("shift/machine.toml", &parts[0].config);
    let mut sound = hound::WavWriter::create(shop.path("shift/vibration.wav"), parts[0].spec).unwrap();
    let mut positions = BufWriter::new(File::create(shop.path("shift/positions.csv")).unwrap());
    writeln!(positions, "t,x,y,z,rpm,tool,event").unwrap();
    let (mut t, mut cutting_s) = (0.0, 0.0);
    for part in parts.iter().cycle() {
        writeln!(positions, "{t:.4},,,,,,jump\n{t:.4},,,,,,new-part").unwrap();
        for row in part.reports.iter().filter(|row| (0.0..part.seconds).contains(&row.number("t"))) {
            let cells = ["x", "y", "z", "rpm", "tool"].map(|column| &*row[column]).join(",");
            writeln!(positions, "{:.4},{cells},", t + row.number("t")).unwrap();
        }
        part.samples.iter().for_each(|&sample| sound.write_sample(sample).unwrap());
        (t, cutting_s) = (t + part.seconds, cutting_s + part.cutting_s);
        if t >= least_s {
            break;
        }
    }
    sound.finalize().unwrap();
    positions.flush().unwrap();
    [t, cutting_s]
}
