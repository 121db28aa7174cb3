//! Every number of the detector that is set by hand. The fitted ones are in `chatter/fitted.rs`.
//!
//! The unit is in the name; a *share* is a plain ratio. Each comment ends with the number's origin:
//!
//! - **Theory:** it follows from the method.
//! - **Machines:** it describes mills and sensors in general.
//! - **Choice:** a round value that was not varied. The model is fitted with it in place.
//! - **Trials:** several values were tried on the machines of the fit, with real clips in view.
//!
//! After a change that moves a feature, fit the model again: `cargo bench --bench detector -- fit`.

use super::chatter::Feature;

// Windows

/// A window is this long, within `WINDOW_REVOLUTIONS`. It is about the delay that an alarm may have. Trials.
pub const WINDOW_S: f64 = 0.12;
/// Fewer would not tell chatter from a harmonic, and more would be slow to alarm. Trials.
pub const WINDOW_REVOLUTIONS: [f64; 2] = [16.0, 64.0];
/// So a window begins this often within the length of one. Choice.
pub const HOPS_PER_WINDOW: usize = 6;
/// No window is shorter, however slow the sensor. Choice.
pub const MIN_WINDOW_FRAMES: usize = 64;
/// No tool vibrates faster. Machines.
pub const TOP_HZ: f32 = 16_000.0;
/// Slower than this, the spindle is taken to stand still. Machines.
pub const MIN_RPM: f64 = 200.0;
/// Reported speeds within this share of each other are the same. Choice.
pub const SAME_SPEED_SHARE: f64 = 0.005;
/// A larger change of the reported speed is a run-up. Machines: the true speed may be as far off at any time.
pub const RUN_UP_SHARE: f64 = 0.03;
/// The sound may still be that of the old speed for this long after a new one is reported. Machines.
pub const SETTLING_S: f32 = 0.3;
/// A window in which the speed changes by less needs no resampling. Theory: order 16 then moves by a quarter cell.
pub const RESAMPLE_ABOVE_SHARE: f32 = 0.001;

// Faults of the sensor

/// The teeth must pass slower than this share of the sample rate. Theory: the Nyquist frequency, less a filter's edge.
pub const MAX_TOOTH_HZ_PER_RATE: f32 = 0.45;
/// Of full scale. Choice.
pub const CLIPPED_AT_SHARE: f32 = 0.98;
/// Of a window's samples. Trials.
pub const MAX_CLIPPED_SHARE: f32 = 0.15;

// Peaks

/// Noise alone seldom peaks this far above its mean. Theory: one bin in 22,000 does.
pub const MIN_PROMINENCE_DB: f32 = 10.0;
/// From the first to the second prominence, a peak's weight as evidence rises from 0 to 1. Choice.
pub const WEIGHT_PROMINENCE_DB: [f32; 2] = [8.0, 18.0];
/// From the first to the second distance below the loudest peak, that weight falls from 1 to 0. Choice.
pub const WEIGHT_DEPTH_DB: [f32; 2] = [20.0, 60.0];
/// Bounds the work for one window. Choice.
pub const MAX_PEAKS: usize = 50;
/// The floor under a peak is taken from this far on each side. Choice: most of an order.
pub const FLOOR_CELLS: f32 = 12.0;
/// A peak's frequency is off by this much however high it is, since cuts are not steady. Choice.
pub const MIN_FREQUENCY_ERROR_CELLS: f32 = 0.03;
/// And by this much more over the root of its prominence. Theory: the Cramér-Rao bound, doubled for a Hann window.
pub const NOISE_FREQUENCY_ERROR_CELLS: f32 = 0.6;
/// A quiet channel's power is raised by at most this factor, so that a dead one adds nothing. Choice.
pub const MAX_CHANNEL_GAIN: f32 = 100.0;

// Lines

/// A peak is a harmonic within this, twice its error and `HARMONIC_SLACK_SHARE` of its frequency. Trials.
pub const HARMONIC_SLACK_CELLS: f32 = 0.3;
/// The speed wanders by about this much within a window. Machines.
pub const HARMONIC_SLACK_SHARE: f32 = 6e-4;
/// So that high orders do not cover the whole spectrum. Choice.
pub const MAX_HARMONIC_SLACK_ORDERS: f32 = 0.2;
/// Of the harmonics that are heard, this share is there because of the teeth. The rest is run-out. Choice.
pub const TOOTH_HARMONIC_SHARE: f32 = 0.6;
/// A line of the cut stands at least this far above the air, and above the usual level of a drive. Choice.
pub const ABOVE_AIR_DB: f32 = 10.0;
pub const ABOVE_DRIVE_DB: f32 = 15.0;
/// Time stamps give the speed of an axis, and so the tone of its drive, to within this share. Machines.
pub const DRIVE_SHARE: f32 = 0.025;
/// The shares of aliases that come from near one, two and three times the sample rate. Choice.
pub const ALIAS_FOLD_PRIORS: [f32; 3] = [0.75, 0.175, 0.075];
/// Of those, the share from below that multiple, which a filter passes better. Choice.
pub const ALIAS_FROM_BELOW_PRIOR: f32 = 0.7;
/// A line is called an alias above this likelihood ratio. Choice.
pub const ALIAS_LIKELIHOOD_RATIO: f32 = 5.0;
/// A line this prominent is a tone and no peak of noise. Theory: one bin in 10^10 is higher, if the floor is 4 dB off.
pub const CLEAR_TONE_DB: f32 = 18.0;
/// The teeth are heard if one of their harmonics is this prominent. Trials.
pub const TEETH_HEARD_DB: f32 = 14.0;
/// Forced vibration is reported from this share of the power, this prominence and this level above the air. Choice.
pub const FORCED_SHARE: f32 = 0.9;
pub const FORCED_PROMINENCE_DB: f32 = 40.0;
pub const FORCED_ABOVE_AIR_DB: f32 = 30.0;
/// The stored noise leaves out tones from this prominence on, and harmonics within so many cells. Trials.
pub const MASKED_TONE_DB: f32 = 15.0;
pub const MASKED_HARMONIC_CELLS: f32 = 1.5;
/// A tone is masked as far as it leaks more than this share of the noise. Choice.
pub const MASKED_LEAKAGE_SHARE: f32 = 0.3;

// Air

/// The share of a new window in the background, at the same speed and at another. Choice.
pub const AIR_UPDATE_SHARES: [f32; 2] = [0.25, 0.85];
/// A speed within this share is the same for that. Choice.
pub const AIR_SPEED_SHARE: f32 = 0.02;
/// The stored noise of the air is a mean of up to so many windows, each limited to this many times it. Choice.
pub const AIR_NOISE_WINDOWS: f32 = 30.0;
pub const AIR_NOISE_MAX_RATIO: f32 = 4.0;
/// A tone that was heard in air is remembered at half its power after this long. Machines: a pump's cycle.
pub const TONE_HALF_LIFE_S: f32 = 60.0;
/// With no stock, so many windows are learned as air, each with at most so many times the least power. Choice.
pub const QUIETEST_WINDOWS: u32 = 12;
pub const QUIETEST_POWER_RATIO: f32 = 2.0;
/// That begins anew at a power below this share of the least. Choice.
pub const QUIETER_SHARE: f32 = 0.6;
/// Air has less than this share of the power of a recording's loud parts, and of what may have been chatter. Choice.
pub const AIR_POWER_SHARE: f32 = 0.1;
/// A window in which one line has more than this share of the power is no air, unless that is unbalance. Choice.
pub const DOMINANT_SHARE: f32 = 0.5;

// Axis drives

/// The histogram runs from 2 to 500 waves per mm in steps of 1 %. Machines: a stepper has 5 to 100 full steps per mm.
pub const DRIVE_MIN_WAVES_PER_MM: f64 = 2.0;
pub const DRIVE_BIN_SHARE: f64 = 0.01;
pub const DRIVE_BINS: usize = 552;
/// A tone also counts for so many bins on each side. Theory: about `DRIVE_SHARE`.
pub const DRIVE_REACH_BINS: f64 = 2.0;
/// Axis speeds from this one on are sorted in steps of this share, and count as two if they are two steps apart. Choice.
pub const DRIVE_MIN_SPEED_MM_S: f64 = 2.0;
pub const DRIVE_SPEED_STEP_SHARE: f64 = 0.12;
/// A speed's histogram is used from the first number of windows on. At the second its counts are halved. Choice.
pub const DRIVE_MIN_WINDOWS: f32 = 8.0;
pub const DRIVE_MAX_WINDOWS: f32 = 400.0;
/// A tone is found if this share of a speed's windows has it, and kept down to the second. An arc smears it. Trials.
pub const DRIVE_FOUND_SHARE: f32 = 0.6;
pub const DRIVE_KEPT_SHARE: f32 = 0.3;
/// The histograms are searched after so many windows. Choice.
pub const DRIVE_SEARCH_WINDOWS: u32 = 25;
/// The reports lag the sound, so the speeds between so many of them are all taken to be possible. Machines.
pub const DRIVE_RECENT_REPORTS: usize = 4;

// Speed: the likelihood

/// The logarithm of the true speed over the reported one lies between these, in such steps. Machines: an operator may
/// have turned an override that is not reported further down than up.
pub const LOG_SPEED_RATIOS: [f32; 2] = [-0.22, 0.12];
pub const LOG_SPEED_STEP: f32 = 4e-4;
/// So many peaks, up to this order, give the speed. Some higher order fits any peak. Choice.
pub const SPEED_PEAKS: usize = 16;
pub const MAX_SPEED_ORDER: f32 = 60.0;
/// Multiples of the loudest line, and how likely a peak is to lie whole orders from each. Choice.
pub const SPEED_FAMILY_PRIORS: [(f32, f32); 5] = [(0.0, 0.4), (1.0, 0.3), (-1.0, 0.1), (2.0, 0.15), (3.0, 0.05)];
/// The weight of a multiple of the loudest line, which chatter has too. Choice.
pub const OVERTONE_WEIGHT: f32 = 0.2;

// Speed: the tracker

/// The share and the standard deviation of each kind of error in a reported speed: a servo spindle with a sound card,
/// an induction motor or a cheap sensor's clock, and an override that is not reported. Machines.
pub const REPORTED_SPEED_ERRORS: [(f32, f32); 3] = [(0.4, 0.003), (0.6, 0.022), (0.001, 0.2)];
/// The same for a speed that was measured in the sound. Trials.
pub const SURVEYED_SPEED_ERRORS: [(f32, f32); 3] = [(0.9, 0.001), (0.1, 0.01), (0.002, 0.2)];
/// Overlapping windows are not independent, so each counts this many times less. Theory: half of `HOPS_PER_WINDOW`.
pub const SPEED_TEMPERATURE: f32 = 3.0;
/// A change of the speed by this share in one hop costs a log likelihood of 1. Machines: droop at an entry.
pub const SPEED_DRIFT_SHARE: f32 = 0.002;
/// No change costs more log likelihood than this. Choice.
pub const SPEED_JUMP_COST: f32 = 8.0;
/// The weight of the prior during a run-up. Choice.
pub const RUN_UP_PRIOR_WEIGHT: f32 = 0.3;
/// A trend is so many steps of the speed in one direction. Choice.
pub const TREND_STEPS: usize = 3;
/// A window confirms the speed from the first log likelihood on, and the prior learns from the second on. Theory:
/// about one line, and more than two.
pub const HEARD_LOG_LIKELIHOOD: f32 = 2.0;
pub const CLEAR_LOG_LIKELIHOOD: f32 = 7.0;
/// The learned prior has this memory, and a kernel of this width. Choice.
pub const SPEED_MEMORY_WINDOWS: f32 = 1000.0;
pub const SPEED_KERNEL_SHARE: f32 = 0.0015;
/// The general prior counts as so many windows, and this share of the learned ones. Choice.
pub const GENERAL_PRIOR_WINDOWS: f32 = 10.0;
pub const GENERAL_PRIOR_SHARE: f32 = 0.05;

// Speed: the survey of a recording

/// The speeds that are searched. Machines; and below the first, the windows do not resolve the harmonics.
pub const SURVEY_RPM: [f32; 2] = [400.0, 60_000.0];
/// A window is this long, or so many revolutions at a given speed. So many windows are averaged. Choice.
pub const SURVEY_WINDOW_S: f64 = 0.5;
pub const SURVEY_REVOLUTIONS: f64 = 8.0;
pub const SURVEY_AVERAGES: usize = 3;
/// Harmonics are looked for between these frequencies. Machines.
pub const SURVEY_HZ: [f32; 2] = [20.0, 8000.0];
/// So many peaks are explained. Each of the first few is tried as each order, and its distance from the loudest too.
/// Choice.
pub const SURVEY_PEAKS: usize = 24;
pub const SURVEY_ANCHOR_PEAKS: usize = 6;
pub const SURVEY_ANCHOR_ORDERS: u32 = 48;
pub const SURVEY_SIDEBAND_ORDERS: u32 = 12;
/// The speed wanders by this share within a segment. Machines.
pub const SURVEY_WANDER_SHARE: f32 = 1.5e-4;
/// Tooth counts, and how common each is relative to the most common. Machines.
pub const TEETH_PRIORS: [(u32, f32); 7] = [(1, 0.17), (2, 0.83), (3, 0.83), (4, 1.0), (5, 0.23), (6, 0.2), (8, 0.07)];
/// The share of peaks that is at random frequencies, and that is forced vibration in a stable cut. Chatter halves the
/// latter. Choice.
pub const SURVEY_RANDOM_PRIOR: f32 = 0.15;
pub const SURVEY_FORCED_PRIOR: f32 = 0.7;
/// Multiples of the chatter frequency, and the share of peaks that lie whole orders from each. Choice.
pub const SURVEY_FAMILY_PRIORS: [(f32, f32); 3] = [(1.0, 0.3), (-1.0, 0.1), (2.0, 0.1)];
/// The log prior odds of chatter in a segment. Choice.
pub const SURVEY_CHATTER_LOG_ODDS: f32 = -2.0;
/// A sensor slower than this may fold harmonics, and they are then this common beside the others. Machines.
pub const FOLDING_RATE_HZ: f32 = 10_000.0;
pub const SURVEY_ALIAS_PRIOR: f32 = 0.4;
/// A harmonic of this order is half as often heard as the lowest. Choice.
pub const SURVEY_HALVING_ORDER: f32 = 30.0;
/// A line at a fraction of an order with up to this denominator is a harmonic of a lower speed. Machines: tooth counts.
pub const MAX_SUBHARMONIC: u32 = 8;
/// The grid of the path through the segments, as a logarithm. Choice.
pub const SURVEY_STEP: f32 = 0.01;
/// The log likelihood that one step of that grid costs, that a jump costs, and that one segment can give. Choice.
pub const SURVEY_STEP_COST: f32 = 2.0;
pub const SURVEY_JUMP_COST: f32 = 25.0;
pub const SURVEY_MAX_EVIDENCE: f32 = 20.0;
/// A segment this far below the loud ones counts nothing. Choice.
pub const SURVEY_QUIET_DB: f32 = 25.0;
/// A speed that is within this share of the given one agrees with it. Machines: the spindle's and the clock's errors.
pub const GIVEN_SPEED_SHARE: f32 = 0.045;
/// One within this share of the given one gains up to this log likelihood. Machines: a servo spindle is exact.
pub const EXACT_SPEED_SHARE: f32 = 0.003;
pub const EXACT_SPEED_BONUS: f32 = 1.5;
/// Against a given speed, a segment's evidence is multiplied by the first number and reduced by the second: for a speed
/// that an override could give, which is within the logarithm below, and for any other. Trials.
pub const OVERRIDE_DISCOUNT: [f32; 2] = [0.8, 1.0];
pub const OTHER_SPEED_DISCOUNT: [f32; 2] = [0.6, 3.0];
pub const MAX_OVERRIDE_LOG_RATIO: f32 = 0.25;
/// A speed is found if one segment gives it this log likelihood. Trials: noise and hum gave up to 6.
pub const FOUND_LOG_LIKELIHOOD: f32 = 8.0;
/// A segment with less than this share of that segment's log likelihood keeps the speed before it. Choice.
pub const FAINT_SEGMENT_SHARE: f32 = 0.25;

// Speed: a spindle that is set by hand

/// A window is this long, or so many revolutions. Choice.
pub const TACHOMETER_WINDOW_S: f64 = 0.25;
pub const TACHOMETER_REVOLUTIONS: f64 = 20.0;
/// So many harmonics count, each from this prominence on and within this share of its frequency. Choice.
pub const TACHOMETER_ORDERS: u8 = 8;
pub const TACHOMETER_PROMINENCE_DB: f32 = 14.0;
pub const TACHOMETER_SLACK_SHARE: f32 = 0.004;
/// Two windows agree within the first share. The speed given out follows only beyond the second, so that a cut has one
/// speed. Machines: droop under load.
pub const TACHOMETER_AGREEMENT_SHARE: f64 = 0.015;
pub const TACHOMETER_HYSTERESIS_SHARE: f64 = 0.02;
/// After so many windows without it, the spindle stands still. Choice.
pub const TACHOMETER_WINDOWS_TO_STOP: u32 = 6;

// Candidates and their features

/// Unbalance passes through everything below this order during a run-up. Machines.
pub const MIN_CANDIDATE_ORDER: f32 = 1.2;
/// But with one tooth, chatter may lie below this order. Theory: the highest lobe.
pub const MAX_SUBSYNCHRONOUS_ORDER: f32 = 0.85;
/// A candidate is at least this prominent. Choice.
pub const MIN_CANDIDATE_DB: f32 = 12.0;
/// It has at least this share of the window's power: if it is the loudest of its kind, if it is the second loudest, and
/// if it is a harmonic. These bound the work. Choice.
pub const MIN_CANDIDATE_SHARE: f32 = 0.001;
pub const MIN_SECOND_CANDIDATE_SHARE: f32 = 0.03;
pub const MIN_LOCKED_SHARE: f32 = 0.05;
/// A line is followed if it moves less than this in a hop, and through so many windows without it. Choice.
pub const SAME_LINE_CELLS: f32 = 1.5;
pub const MAX_MISSED_WINDOWS: u32 = 3;
/// A new line inherits the track of one that lies whole orders away, to within this. Choice.
pub const SAME_FAMILY_CELLS: f32 = 0.4;
/// The share of a new window in a track's short mean, and in its long one. Choice: one window's length, and four.
pub const SHORT_MEAN_SHARE: f32 = 0.15;
pub const LONG_MEAN_SHARE: f32 = 0.04;
/// The same for the two means of its sidebands: one follows an onset, and the other finds faint ones. Trials.
pub const SIDEBAND_MEAN_SHARES: [f32; 2] = [0.4, 0.08];
/// A harmonic keeps this share of its slip from window to window, so that errors do not add up. Choice.
pub const SLIP_MEMORY_SHARE: f32 = 0.98;
/// A corner moves the angle of entry or exit, and so the phase of a harmonic, by at most this. Its sign may change too.
/// Machines.
pub const MAX_FORCED_SLIP_REVOLUTIONS: f32 = 0.3;
/// A line this far from a harmonic cannot be that harmonic, shifted by a corner. Trials.
pub const CLEAR_OF_HARMONIC_ORDERS: f32 = 0.15;
/// So many lines are examined as sidebands, up to so many tooth frequencies away. Choice.
pub const SIDEBAND_LINES: usize = 16;
pub const MAX_SIDEBAND_TEETH: u32 = 5;
/// The tooth count that is assumed for that where it is unknown. Machines.
pub const USUAL_TEETH: u32 = 4;
/// Multiples of the chatter frequency, and the share of other lines that lie whole orders from each. The rest are at
/// random frequencies. Theory for the multiples: teeth modulate the chatter, and leaving the cut doubles it. Choice.
pub const SIDEBAND_PRIORS: [(f32, f32); 4] = [(1.0, 0.4), (-1.0, 0.15), (2.0, 0.1), (-2.0, 0.03)];
/// A sideband this far below its line does not count as lasting evidence. Choice.
pub const SIDEBAND_DEPTH_DB: f32 = 50.0;
/// A line may be up to this harmonic of another source, and then this share of the other lines is too. Machines.
pub const MAX_SERIES_HARMONIC: u32 = 10;
pub const SERIES_PRIOR: f32 = 0.3;
/// An axis drive has so many harmonics, and they are no sidebands of each other. Machines.
pub const DRIVE_HARMONICS: u32 = 3;
/// A line's swell is measured over each of these spans, less this many times the change of the teeth. Choice.
pub const SWELL_WINDOWS: [usize; 2] = [24, 60];
pub const SWELL_TEETH_WEIGHT: f32 = 2.0;
/// A feature that cannot be measured has this value. Choice: a middling one.
pub const UNKNOWN_OVER_AIR_DB: f32 = 35.0;
pub const UNKNOWN_OVER_TONES_DB: f32 = 15.0;
pub const UNKNOWN_HELD_CUT_S: f32 = 0.4;
pub const UNKNOWN_TOOTH_ORDER: f32 = 0.3;

/// The first two of those rise for a line that is more than this above the harmonics. Trials.
pub const TOWERING_DB: f32 = 10.0;
/// A line that is this prominent, and has slipped further than a harmonic can, is not forced whatever the model says.
/// Ringing beside a harmonic slips too, but is not so prominent. Choice.
pub const UNFORCED_PROMINENCE_DB: f32 = 44.0;

/// Beyond its range a feature says no more, so that no single one can outweigh all the others. Choice.
pub const fn feature_range(feature: Feature) -> [f32; 2] {
    match feature {
        Feature::ProminenceDb => [12.0, 45.0],
        Feature::OverHarmonicsDb => [-25.0, 25.0],
        Feature::OverAirDb => [0.0, 50.0],
        Feature::OverAllTonesDb => [-10.0, 30.0],
        Feature::SwellDb => [-5.0, 30.0],
        Feature::PredictionGainDb => [0.0, 25.0],
        Feature::GrowthScore | Feature::MeanGrowth => [-5.0, 5.0],
        Feature::LogLevelChange => [-2.3, 1.4],
        Feature::Sidebands => [-8.0, 8.0],
        Feature::RecentSidebands | Feature::MeanSidebands | Feature::OtherSeries => [0.0, 4.0],
        Feature::LogOffHarmonic => [-4.6, -1.4],
        Feature::LogSlip => [-2.3, 1.6],
        Feature::SpeedMargin => [-3.0, 20.0],
        Feature::LogSpeedChange => [-6.9, -3.0],
        Feature::AliasMatch => [-3.0, 4.5],
        Feature::LogSampledOrders => [1.8, 5.3],
        Feature::AirUnknown | Feature::HeldCutS | Feature::ToothOrder => [0.0, 1.0],
    }
}

// From the model to a verdict

/// The log odds of a window are limited to the first range, and to the second before they enter a mean. Choice.
pub const WINDOW_LOG_ODDS: [f32; 2] = [-7.0, 12.0];
pub const AVERAGED_LOG_ODDS: [f32; 2] = [-5.0, 7.0];
/// The share of a new window in the recent mean of the log odds. Choice.
pub const RECENT_LOG_ODDS_SHARE: f32 = 0.2;
/// An episode begins at these log odds: in general, and in a cut that the simulation shows to have been steady for
/// `STEADY_CUT_S`. Each entry and corner is a new chance of a false alarm, and a steady cut has none. Trials.
pub const ALARM_LOG_ODDS: f32 = 3.5;
pub const STEADY_ALARM_LOG_ODDS: f32 = 2.7;
pub const STEADY_CUT_S: f32 = 0.5;
/// Or when their long mean reaches this: chatter is then more likely than not for many windows. Trials.
pub const LASTING_LOG_ODDS: f32 = 0.6;
/// An episode ends after so many windows below these log odds. Trials.
pub const LULL_WINDOWS: u32 = 14;
pub const LULL_LOG_ODDS: f32 = -1.0;
/// A window is stable below these log odds. Trials.
pub const STABLE_LOG_ODDS: f32 = -2.5;

// Whether the chatter frequency may be an alias

/// Hardly any tool chatters at a higher frequency. Machines.
pub const MAX_CHATTER_HZ: f32 = 6000.0;
/// A cheap filter cannot tell a frequency above this share of the sample rate from its alias. Machines.
pub const NEAR_NYQUIST_SHARE: f32 = 0.4;
/// The frequency is in doubt if the folded harmonics next to it have this share of the power of the others. Choice.
pub const FOLDED_SHARE: f32 = 0.05;

// The findings of a recording

/// A recording must give windows for this many of their lengths. Choice.
pub const MIN_CLIP_WINDOWS: f64 = 1.5;
/// The speed is steady within this share of its median, or of the survey's. Machines: droop under load.
pub const STEADY_SPEED_SHARE: f64 = 0.015;
/// A fault or a doubt is reported if it lasts for this share of the cutting. Choice.
pub const NOTABLE_SHARE: f64 = 0.3;
/// The damping is given if the tool's mode is heard in this share of the cutting. In less, only its loudest moments are
/// heard, and they seem less damped than it is. Trials.
pub const DAMPING_SHARE: f64 = 0.7;
