//! Runs the binary on a recording, and reads its table of features.

use std::process::Command;

use lobewatch_dynamics::vibration::Spindle;
use lobewatch_dynamics::vibration::chatter::Feature;

use crate::recording::Recording;

pub struct Line {
    pub is_on_harmonic: bool,
    pub features: [f32; Feature::ALL.len()],
}

pub struct Window {
    /// Its end, on the true clock.
    pub t: f64,
    /// The same on the monitor's clock, which is off until the cuts have aligned it.
    pub monitor_t: f64,
    /// Whether it chatters, where that is clear.
    pub label: Option<bool>,
    pub log_odds: f32,
    pub lasting_log_odds: f32,
    pub lines: Vec<Line>,
}

impl Recording {
    /// The monitor's windows. Its store is `job.db`.
    pub fn replay(&self) -> Vec<Window> {
        self.windows(self.shop.command("replay --store job.db --no-learn").arg(&self.folder))
    }

    /// The windows of the sound alone, with no positions.
    pub fn detect(&self, knows_teeth: bool) -> Vec<Window> {
        let teeth = if knows_teeth { format!("--teeth {}", self.floor.job.scenario.tool.teeth) } else { String::new() };
        let mut command = self.shop.command(&format!("detect --rpm {} {teeth}", self.floor.rpm));
        self.windows(command.arg(self.folder.join("vibration.wav")))
    }

    fn windows(&self, command: &mut Command) -> Vec<Window> {
        let output = command.args(["--features", "features.csv"]).output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
        let mut table = csv::Reader::from_path(self.shop.path("features.csv")).unwrap();
        let header = table.headers().unwrap().clone();
        let column = |name: &str| header.iter().position(|it| it == name).unwrap();
        let [sensor_t, log_odds, lasting, on_harmonic] =
            ["sensor_t", "log_odds", "lasting_log_odds", "on_harmonic"].map(column);
        let monitor_t = column("t");
        let features = Feature::ALL.map(|feature| column(feature.name()));
        let window_s = Spindle { rpm: self.floor.rpm, teeth: None }.window_s();
        let mut windows: Vec<Window> = Vec::new();
        for row in table.records().map(Result::unwrap) {
            let number = |column: usize| row[column].parse::<f32>().unwrap();
            let t = self.true_time(row[sensor_t].parse().unwrap());
            if windows.last().is_none_or(|last| last.t != t) {
                let label = self.label(t, window_s);
                let lines = Vec::new();
                windows.push(Window {
                    t,
                    monitor_t: row[monitor_t].parse().unwrap(),
                    label,
                    log_odds: number(log_odds),
                    lasting_log_odds: number(lasting),
                    lines,
                });
            }
            if !row[on_harmonic].is_empty() {
                let line = Line { is_on_harmonic: &row[on_harmonic] == "1", features: features.map(number) };
                windows.last_mut().unwrap().lines.push(line);
            }
        }
        windows
    }
}
