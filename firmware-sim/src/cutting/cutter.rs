//! The force on the teeth, from the regenerative chip.
//!
//! A tooth's chip is the feed, its run-out and the tip's displacement since the tooth before it passed the same
//! angle, less whatever that tooth fell short of the surface. Nothing else makes the tool chatter.
//!
//! Angles are clockwise from +Y, and the radial direction at an angle is `(sin, cos)`.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::engagement::{Engagement, MAX_SLICES};
use crate::history::{Delay, History};
use crate::point::{Point, length};
use crate::rng::{Purpose, SeededRng};
use crate::scenario::{Material, Scenario, Tool};

/// The band over which the scenario gives the RMS of the force noise.
const NOISE_BAND_HZ: f64 = 5000.0;

/// An angle in 2⁻³² turns, which wraps for free in the inner loop.
type Phase = u32;
const RAD_PER_PHASE: f64 = TAU / 4_294_967_296.0;

fn phase(angle_rad: f64) -> Phase {
    (angle_rad / RAD_PER_PHASE) as i64 as Phase
}

struct Tooth {
    pitch_turns: f64,
    trail: Phase,
    trail_phasor: Complex64,
    /// How much further out it reaches than the tooth before it.
    proud_mm: f64,
    delay: Delay,
    /// The tool's travel during that delay.
    feed_mm: Point,
    /// The edge force lasts until the tooth is this far clear: one feed. If it ended with the chip, it would act as a
    /// relay where the chip is thin, and keep up a vibration well below the stability limit.
    rubbing_gap_mm: f64,
    noise: f64,
}

/// A patch of the engagement, ready for the inner loop.
struct Zone {
    slice: usize,
    /// The angle of a tooth's tip when its flute is in the middle of the patch.
    centre: Phase,
    half_width_rad: f64,
    lag_phasor: Complex64,
}

pub struct Cutter {
    tool: Tool,
    material: Material,
    process_damping_n_mm: f64,
    step_s: f64,
    teeth: Vec<Tooth>,
    zones: Vec<Zone>,
    slice_mm: f64,
    /// The arc over which a slice's force is spread, so that it enters and leaves the cut smoothly.
    smear_rad: f64,
    /// The length of each end edge that is cutting.
    end_edge_mm: f64,
    angle: Phase,
    angle_step: Phase,
    phasor: Complex64,
    phasor_step: Complex64,
    /// A ring over steps, then teeth: by how much each slice missed the surface.
    shortfall_mm: Vec<[f32; MAX_SLICES]>,
    ring_mask: usize,
    step: usize,
    rng: SeededRng,
    noise_rms: f64,
    noise_memory: f64,
}

impl Cutter {
    pub fn new(scenario: &Scenario, process_damping_n_mm: f64, step_s: f64, longest_turn_steps: f64) -> Self {
        let Scenario { tool, material, .. } = scenario;
        let pitches = tool.pitch_turns();
        let longest_pitch = pitches.iter().copied().fold(0.0, f64::max);
        let ring_steps = History::span(longest_turn_steps * longest_pitch).next_power_of_two();
        let tooth = |(pitch_turns, trail_turns): (f64, f64)| Tooth {
            pitch_turns,
            trail: phase(TAU * trail_turns),
            trail_phasor: Complex64::cis(-TAU * trail_turns),
            proud_mm: tool.runout_mm * ((TAU * trail_turns).cos() - (TAU * (trail_turns - pitch_turns)).cos()),
            delay: Delay::default(),
            feed_mm: [0.0; 3],
            rubbing_gap_mm: 0.0,
            noise: 0.0,
        };
        Self {
            tool: tool.clone(),
            material: material.clone(),
            process_damping_n_mm,
            step_s,
            teeth: pitches.into_iter().zip(tool.trail_turns()).map(tooth).collect(),
            zones: Vec::new(),
            slice_mm: 0.0,
            smear_rad: 0.0,
            end_edge_mm: 0.0,
            angle: 0,
            angle_step: 0,
            phasor: Complex64::ONE,
            phasor_step: Complex64::ONE,
            shortfall_mm: vec![[0.0; MAX_SLICES]; ring_steps * tool.teeth],
            ring_mask: ring_steps - 1,
            step: 0,
            rng: SeededRng::new(scenario.seed, Purpose::Force),
            noise_rms: material.force_noise / (2.0 * NOISE_BAND_HZ * step_s).sqrt(),
            noise_memory: material.noise_corner_hz.map_or(0.0, |corner_hz| (-TAU * corner_hz * step_s).exp()),
        }
    }

    /// Sets the conditions for the coming steps.
    pub fn engage(&mut self, engagement: &Engagement, velocity_mm_s: Point, turn_steps: f64, angle_rad: f64) {
        let step_rad = TAU / turn_steps;
        (self.angle, self.angle_step) = (phase(angle_rad), phase(step_rad));
        (self.phasor, self.phasor_step) = (Complex64::cis(angle_rad), Complex64::cis(step_rad));
        for tooth in &mut self.teeth {
            let steps = tooth.pitch_turns * turn_steps;
            tooth.delay = Delay::new(steps);
            tooth.feed_mm = velocity_mm_s.map(|speed| speed * steps * self.step_s);
            tooth.rubbing_gap_mm = length(tooth.feed_mm);
        }
        let lag_rad_mm = self.tool.helix_lag_rad_mm();
        self.slice_mm = engagement.slice_mm;
        self.smear_rad = (lag_rad_mm * engagement.slice_mm).clamp(step_rad, 1.0);
        self.end_edge_mm = engagement.end_fraction * self.tool.radius_mm();
        self.zones.clear();
        self.zones.extend(engagement.patches.iter().map(|patch| {
            let lag_rad = lag_rad_mm * patch.height_mm;
            Zone {
                slice: patch.slice,
                centre: phase((patch.entry_rad + patch.exit_rad) / 2.0 - engagement.feed_angle_rad + lag_rad),
                half_width_rad: (patch.exit_rad - patch.entry_rad) / 2.0,
                lag_phasor: Complex64::cis(-lag_rad),
            }
        }));
    }

    /// Forgets the surface, once the tool has left it.
    pub fn disengage(&mut self) {
        self.shortfall_mm.fill([0.0; MAX_SLICES]);
    }

    /// Turns by one step. Gives the force on the tool along x and y, and the torque in N·mm.
    pub fn step(&mut self, motion: &History) -> ([f64; 2], f64) {
        let (mut force_n, mut tangential_n) = ([0.0; 2], 0.0);
        for index in 0..self.teeth.len() {
            let mut load = self.flank_load(index, motion);
            let tooth = &mut self.teeth[index];
            if self.end_edge_mm > 0.0 {
                // No mode moves along the axis, so the end's chip does not regenerate.
                let end_n = self.end_edge_mm * (self.material.kte_n_mm - self.material.ktc_n_mm2 * tooth.feed_mm[2]);
                load.add(self.phasor * tooth.trail_phasor, end_n, 0.0);
                load.tangential_n -= end_n / 2.0;
            }
            if load.tangential_n > 0.0 {
                let white = self.noise_rms * self.rng.normal();
                tooth.noise = white + self.noise_memory * (tooth.noise - white);
                force_n = [0, 1].map(|axis| force_n[axis] + load.force_n[axis] * (1.0 + tooth.noise));
                tangential_n += load.tangential_n;
            }
        }
        self.angle = self.angle.wrapping_add(self.angle_step);
        self.phasor *= self.phasor_step;
        self.step = self.step.wrapping_add(1);
        (force_n, tangential_n * self.tool.radius_mm())
    }

    fn flank_load(&mut self, index: usize, motion: &History) -> Load {
        let (tooth, count) = (&self.teeth[index], self.teeth.len());
        let row = |steps_ago: usize, tooth: usize| (self.step.wrapping_sub(steps_ago) & self.ring_mask) * count + tooth;
        let leader = if index == 0 { count - 1 } else { index - 1 };
        let [later, earlier] = [0, 1].map(|extra| &self.shortfall_mm[row(tooth.delay.whole_steps + extra, leader)]);
        let (tip, tip_phasor) = (self.angle.wrapping_sub(tooth.trail), self.phasor * tooth.trail_phasor);
        let (half_smear_rad, mm_per_rad) = (self.smear_rad / 2.0, self.slice_mm / self.smear_rad);
        let Material { ktc_n_mm2, krc_n_mm2, kte_n_mm, kre_n_mm, .. } = self.material;
        let (mut load, mut shortfall_mm, mut regeneration_mm) = (Load::default(), [0.0; MAX_SLICES], None);
        for zone in &self.zones {
            let off_centre_rad = f64::from(tip.wrapping_sub(zone.centre) as i32) * RAD_PER_PHASE;
            if off_centre_rad.abs() >= zone.half_width_rad + half_smear_rad {
                continue;
            }
            let from_rad = (off_centre_rad - half_smear_rad).max(-zone.half_width_rad);
            let to_rad = (off_centre_rad + half_smear_rad).min(zone.half_width_rad);
            // The part that is in the cut acts at its own middle.
            let shift_rad = (from_rad + to_rad) / 2.0 - off_centre_rad;
            let radial = tip_phasor * zone.lag_phasor * Complex64::new(1.0 - shift_rad * shift_rad / 2.0, shift_rad);
            let [x, y] = *regeneration_mm.get_or_insert_with(|| motion.change_over(&tooth.delay));
            let (later_mm, earlier_mm) = (f64::from(later[zone.slice]), f64::from(earlier[zone.slice]));
            let missed_mm = later_mm + (earlier_mm - later_mm) * tooth.delay.fraction;
            let chip_mm =
                (tooth.feed_mm[0] + x) * radial.im + (tooth.feed_mm[1] + y) * radial.re + tooth.proud_mm - missed_mm;
            shortfall_mm[zone.slice] = (-chip_mm).max(0.0) as f32;
            if chip_mm > -tooth.rubbing_gap_mm {
                // No chip is thicker than the tool, which bounds the motion of any cut, however unstable.
                let chip_mm = chip_mm.clamp(0.0, self.tool.radius_mm());
                let edge_mm = (to_rad - from_rad) * mm_per_rad;
                let (tangential_n_mm, radial_n_mm) = (ktc_n_mm2 * chip_mm + kte_n_mm, krc_n_mm2 * chip_mm + kre_n_mm);
                load.add(radial, edge_mm * tangential_n_mm, edge_mm * radial_n_mm);
                if self.process_damping_n_mm > 0.0 {
                    let [x, y] = motion.velocity();
                    let step_mm = self.tool.radius_mm() * f64::from(self.angle_step) * RAD_PER_PHASE;
                    load.add(
                        radial,
                        0.0,
                        edge_mm * self.process_damping_n_mm * (x * radial.im + y * radial.re) / step_mm,
                    );
                }
            }
        }
        let now = row(0, index);
        self.shortfall_mm[now] = shortfall_mm;
        load
    }
}

/// The force on one tooth.
#[derive(Default)]
struct Load {
    force_n: [f64; 2],
    /// The force at the tool's rim that has the same torque.
    tangential_n: f64,
}

impl Load {
    fn add(&mut self, Complex64 { re: cos, im: sin }: Complex64, tangential_n: f64, radial_n: f64) {
        self.force_n[0] -= tangential_n * cos + radial_n * sin;
        self.force_n[1] += tangential_n * sin - radial_n * cos;
        self.tangential_n += tangential_n;
    }
}
