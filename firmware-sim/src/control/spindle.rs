//! The spindle's true speed: run-up, a constant error, and droop under load.

use crate::scenario::Machine;

pub struct Spindle {
    machine: Machine,
    pub programmed_rpm: Option<f64>,
    pub is_reversed: bool,
    /// The drive's set point on its way to the commanded speed.
    ramp_rpm: f64,
    felt_torque_nm: f64,
}

impl Spindle {
    pub fn new(machine: &Machine) -> Self {
        Self { machine: machine.clone(), programmed_rpm: None, is_reversed: false, ramp_rpm: 0.0, felt_torque_nm: 0.0 }
    }

    /// A spindle that changes its sense runs up from rest.
    pub fn turn(&mut self, is_reversed: bool) {
        if std::mem::replace(&mut self.is_reversed, is_reversed) != is_reversed {
            self.ramp_rpm = 0.0;
        }
    }

    /// The speed that the controller asks for and reports.
    pub fn commanded_rpm(&self, override_percent: u8) -> f64 {
        let in_range = |rpm: f64| rpm.clamp(self.machine.rpm_min, self.machine.rpm_max);
        self.programmed_rpm.map_or(0.0, |rpm| in_range(rpm * f64::from(override_percent) / 100.0))
    }

    pub fn true_rpm(&self) -> f64 {
        self.machine.true_rpm(self.ramp_rpm, self.felt_torque_nm)
    }

    /// Whether the program may go on after a change of speed.
    pub fn is_ready(&self, override_percent: u8) -> bool {
        !self.machine.wait_for_spindle
            || self.programmed_rpm.is_none()
            || self.ramp_rpm == self.commanded_rpm(override_percent)
    }

    pub fn advance(&mut self, seconds: f64, override_percent: u8, torque_nm: f64) {
        let change = self.machine.run_up_rpm_s * seconds;
        self.ramp_rpm = self.commanded_rpm(override_percent).clamp(self.ramp_rpm - change, self.ramp_rpm + change);
        self.felt_torque_nm += (torque_nm - self.felt_torque_nm) * seconds / self.machine.droop_time_s;
    }
}
