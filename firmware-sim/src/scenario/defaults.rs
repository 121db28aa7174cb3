//! A small machining centre with a 10 mm three-flute tool in aluminium.

use super::{Axis, Background, Machine, Material, Mode, Reports, Scenario, Sensor, SensorKind, Stock, Tone, Tool};

impl Default for Scenario {
    fn default() -> Self {
        Self {
            seed: 1,
            machine: Machine::default(),
            modes: vec![
                Mode { axis: Axis::X, frequency_hz: 1020.0, damping: 0.03, stiffness_n_mm: 9000.0 },
                Mode { axis: Axis::Y, frequency_hz: 1060.0, damping: 0.032, stiffness_n_mm: 10000.0 },
            ],
            tool: Tool::default(),
            material: Material::default(),
            stock: Stock::default(),
            sensor: Sensor::default(),
            background: Background::default(),
            reports: Reports::default(),
        }
    }
}

impl Default for Machine {
    fn default() -> Self {
        Self {
            name: "simulated".into(),
            rpm_min: 8000.0,
            rpm_max: 18000.0,
            acceleration_mm_s2: 1000.0,
            rapid_mm_min: 10000.0,
            run_up_rpm_s: 15000.0,
            wait_for_spindle: true,
            speed_error: -0.004,
            droop_per_nm: 0.003,
            droop_time_s: 0.15,
            work_offset_mm: [-200.0, -150.0, -100.0],
        }
    }
}

impl Default for Tool {
    fn default() -> Self {
        Self {
            number: 1,
            diameter_mm: 10.0,
            teeth: 3,
            helix_deg: 30.0,
            pitch_deg: Vec::new(),
            runout_mm: 0.002,
            flute_length_mm: 25.0,
        }
    }
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: "aluminium".into(),
            ktc_n_mm2: 800.0,
            krc_n_mm2: 250.0,
            kte_n_mm: 10.0,
            kre_n_mm: 8.0,
            force_noise: 0.04,
            noise_corner_hz: None,
        }
    }
}

impl Default for Stock {
    fn default() -> Self {
        Self { min_mm: [0.0, 0.0, -20.0], max_mm: [50.0, 80.0, 0.0] }
    }
}

impl Default for Sensor {
    fn default() -> Self {
        Self {
            kind: SensorKind::Accelerometer,
            rate_hz: 16000,
            clock_error: 0.0003,
            start_offset_s: 0.0,
            channels: 2,
            gain: 0.004,
            cross_talk: 0.05,
            filter_order: 4,
            filter_corner: 0.4,
            full_scale: 160.0,
            noise_floor: 0.01,
        }
    }
}

impl Default for Background {
    fn default() -> Self {
        Self {
            unbalance: 0.15,
            bearing: 0.04,
            bearing_order: 7.37,
            tones: vec![Tone { frequency_hz: 50.0, level: 0.03 }, Tone { frequency_hz: 4000.0, level: 0.04 }],
            knocks_per_s: 0.05,
            knock: 3.0,
        }
    }
}

impl Default for Reports {
    fn default() -> Self {
        Self { rate_hz: 20.0, jitter: 0.1 }
    }
}
