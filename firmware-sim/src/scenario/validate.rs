//! The ranges within which the simulation is sound, and its time and memory bounded.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use super::Scenario;

/// Fails, naming the key, unless the value is in the range. NaN never is.
fn within(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    ensure!(range.contains(&value), "{key} is {value}, but must be from {} to {}", range.start(), range.end());
    Ok(())
}

impl Scenario {
    /// Checks every value. All entry points of the crate do this themselves.
    pub fn validate(&self) -> Result<()> {
        self.validate_machine()?;
        self.validate_tool()?;
        self.validate_workpiece()?;
        self.validate_sensor()?;
        self.validate_background()?;
        within("reports.rate_hz", self.reports.rate_hz, 0.1..=1000.0)?;
        within("reports.jitter", self.reports.jitter, 0.0..=0.9)
    }

    fn validate_machine(&self) -> Result<()> {
        let machine = &self.machine;
        within("machine.rpm_min", machine.rpm_min, 200.0..=60000.0)?;
        within("machine.rpm_max", machine.rpm_max, machine.rpm_min..=60000.0)?;
        within("machine.acceleration_mm_s2", machine.acceleration_mm_s2, 1.0..=1e5)?;
        within("machine.rapid_mm_min", machine.rapid_mm_min, 10.0..=2e5)?;
        within("machine.run_up_rpm_s", machine.run_up_rpm_s, 10.0..=1e7)?;
        within("machine.speed_error", machine.speed_error, -0.05..=0.05)?;
        within("machine.droop_per_nm", machine.droop_per_nm, 0.0..=100.0)?;
        within("machine.droop_time_s", machine.droop_time_s, 0.005..=60.0)?;
        for offset in machine.work_offset_mm {
            within("machine.work_offset_mm", offset, -1e4..=1e4)?;
        }
        for (index, mode) in self.modes.iter().enumerate() {
            let key = |name| format!("{name} of mode {}", index + 1);
            within(&key("frequency_hz"), mode.frequency_hz, 5.0..=12000.0)?;
            within(&key("damping"), mode.damping, 0.001..=0.9)?;
            within(&key("stiffness_n_mm"), mode.stiffness_n_mm, 1.0..=1e9)?;
        }
        Ok(())
    }

    fn validate_tool(&self) -> Result<()> {
        let tool = &self.tool;
        within("tool.diameter_mm", tool.diameter_mm, 0.2..=200.0)?;
        within("tool.teeth", tool.teeth as f64, 1.0..=8.0)?;
        within("tool.helix_deg", tool.helix_deg, 0.0..=60.0)?;
        within("tool.runout_mm", tool.runout_mm, 0.0..=0.2)?;
        within("tool.flute_length_mm", tool.flute_length_mm, 0.1..=500.0)?;
        if !tool.pitch_deg.is_empty() {
            let angles = tool.pitch_deg.len();
            ensure!(angles == tool.teeth, "tool.pitch_deg has {angles} angles for {} teeth", tool.teeth);
            for &pitch in &tool.pitch_deg {
                within("tool.pitch_deg", pitch, 20.0..=360.0)?;
            }
            within("the sum of tool.pitch_deg", tool.pitch_deg.iter().sum(), 359.99..=360.01)?;
        }
        Ok(())
    }

    fn validate_workpiece(&self) -> Result<()> {
        let material = &self.material;
        within("material.ktc_n_mm2", material.ktc_n_mm2, 1.0..=2e4)?;
        within("material.krc_n_mm2", material.krc_n_mm2, 0.0..=2e4)?;
        within("material.kte_n_mm", material.kte_n_mm, 0.0..=1e3)?;
        within("material.kre_n_mm", material.kre_n_mm, 0.0..=1e3)?;
        within("material.force_noise", material.force_noise, 0.0..=1.0)?;
        if let Some(corner) = material.noise_corner_hz {
            within("material.noise_corner_hz", corner, 1.0..=1e5)?;
        }
        for (min, max) in self.stock.min_mm.into_iter().zip(self.stock.max_mm) {
            within("stock.min_mm", min, -1e4..=1e4)?;
            within("stock.max_mm", max, min + 0.01..=1e4)?;
        }
        Ok(())
    }

    fn validate_sensor(&self) -> Result<()> {
        let sensor = &self.sensor;
        within("sensor.rate_hz", sensor.rate_hz.into(), 1600.0..=96000.0)?;
        within("sensor.clock_error", sensor.clock_error, -0.05..=0.05)?;
        within("sensor.start_offset_s", sensor.start_offset_s, -0.5..=0.5)?;
        within("sensor.channels", sensor.channels as f64, 1.0..=3.0)?;
        within("sensor.gain", sensor.gain, 0.0..=1e3)?;
        within("sensor.cross_talk", sensor.cross_talk, -1.0..=1.0)?;
        within("sensor.filter_order", sensor.filter_order as f64, 0.0..=8.0)?;
        within("sensor.filter_corner", sensor.filter_corner, 0.05..=0.9)?;
        within("sensor.full_scale", sensor.full_scale, 1e-6..=1e9)?;
        within("sensor.noise_floor", sensor.noise_floor, 0.0..=1e9)
    }

    fn validate_background(&self) -> Result<()> {
        let background = &self.background;
        within("background.unbalance", background.unbalance, 0.0..=1e9)?;
        within("background.bearing", background.bearing, 0.0..=1e9)?;
        within("background.bearing_order", background.bearing_order, 0.1..=100.0)?;
        within("background.knocks_per_s", background.knocks_per_s, 0.0..=100.0)?;
        within("background.knock", background.knock, 0.0..=1e9)?;
        for tone in &background.tones {
            within("background.tones.frequency_hz", tone.frequency_hz, 1.0..=1e5)?;
            within("background.tones.level", tone.level, 0.0..=1e9)?;
        }
        Ok(())
    }
}
