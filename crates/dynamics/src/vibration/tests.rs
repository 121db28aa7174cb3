use std::f64::consts::TAU;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::time::SensorTime;

const RATE_HZ: f64 = 8000.0;
/// 12,000 rpm are set, and the spindle runs 2 % slow.
const SPINDLE_HZ: f64 = 196.0;

/// Two seconds of noise and of tones, each an order and an amplitude that may change with time. The speed rises by the
/// share `acceleration` in each second.
fn sound(acceleration: f64, tones: impl Fn(f64) -> Vec<(f64, f64)>) -> Vec<f32> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let sample = |frame: u32| {
        let t = f64::from(frame) / RATE_HZ;
        let revolutions = SPINDLE_HZ * (t + acceleration * t * t / 2.0);
        let wave = |&(order, amplitude): &(f64, f64)| amplitude * (TAU * order * revolutions + order * order).sin();
        (tones(t).iter().map(wave).sum::<f64>() + rng.random_range(-0.02..0.02)) as f32
    };
    (0..2 * RATE_HZ as u32).map(sample).collect()
}

fn listen(teeth: Option<u32>, tones: impl Fn(f64) -> Vec<(f64, f64)>) -> Findings {
    let spindle = Spindle { rpm: 12000.0, teeth };
    let samples = sound(0.0, tones);
    let mut survey = SpeedSurvey::new(RATE_HZ, 1, Some(spindle.rpm), teeth);
    survey.push(0.0, &samples, false);
    let mut clip = Clip::new(Analyser::new(RATE_HZ, 1, None, 1.0), spindle, survey.finish());
    clip.push(0.0, &samples, false);
    clip.finish().unwrap()
}

/// Three teeth with run-out and unbalance, and more tones after `from_s`.
fn cut_with(more: &[(f64, f64)], from_s: f64, to_s: f64) -> impl Fn(f64) -> Vec<(f64, f64)> {
    let forced = [(1.0, 0.05), (2.0, 0.02), (3.0, 0.3), (4.0, 0.03), (5.0, 0.05), (6.0, 0.6), (9.0, 0.2), (12.0, 0.1)];
    move |t| forced.iter().chain(more.iter().filter(|_| (from_s..to_s).contains(&t))).copied().collect()
}

fn chatter_at(order: f64) -> [(f64, f64); 4] {
    [(order, 3.0), (order - 3.0, 0.2), (order + 3.0, 0.3), (2.0 * order, 0.1)]
}

#[test]
fn a_stable_cut_gives_its_true_speed() {
    for teeth in [Some(3), None] {
        let found = listen(teeth, cut_with(&[], 0.0, 0.0));
        assert!(found.cutting && found.episodes.is_empty() && !found.unclear);
        assert!((found.spindle_hz.unwrap() / SPINDLE_HZ - 1.0).abs() < 2e-4);
    }
}

#[test]
fn chatter_is_one_episode_and_does_not_draw_the_speed() {
    for (order, teeth) in [(5.4, Some(3)), (5.4, None), (5.93, Some(3)), (7.5, Some(3))] {
        let found = listen(teeth, cut_with(&chatter_at(order), 0.6, 1.6));
        let [episode] = &found.episodes[..] else { panic!("{} episodes at order {order}", found.episodes.len()) };
        assert!((episode.hz / SPINDLE_HZ - order).abs() < 0.01, "{}", episode.hz);
        assert!((episode.spindle_hz / SPINDLE_HZ - 1.0).abs() < 5e-4);
        // A line next to a tooth harmonic must first slip away from it.
        let (start, end, latest) = (episode.t_start, episode.t_end, if order == 5.93 { 0.95 } else { 0.8 });
        assert!((0.55..latest).contains(&start) && (1.5..1.75).contains(&end), "{start} to {end} s at order {order}");
    }
}

#[test]
fn a_lone_tone_and_an_alias_are_no_chatter() {
    // Orders 24 and 27 lie above the sensor's range, and fold back as a line with a sideband.
    for more in [&[(5.4, 3.0)][..], &[(24.0, 1.0), (27.0, 0.4)]] {
        assert!(listen(Some(3), cut_with(more, 0.0, 2.0)).episodes.is_empty(), "{more:?}");
    }
}

#[test]
fn a_harmonic_between_the_teeth_is_chatter_only_if_it_towers_over_them() {
    assert!(listen(Some(3), cut_with(&[(5.0, 1.2)], 0.0, 2.0)).episodes.is_empty());
    let found = listen(Some(3), cut_with(&[(5.0, 12.0)], 0.8, 2.0));
    assert!((found.longest_episode().unwrap().hz / SPINDLE_HZ - 5.0).abs() < 0.01);
}

#[test]
fn the_harmonics_of_an_accelerating_spindle_stay_sharp_and_are_no_chatter() {
    const ACCELERATION: f64 = 0.06;
    let mut analyser = Analyser::new(RATE_HZ, 1, None, 1.0);
    analyser.set_spindle(Some(Spindle { rpm: 12000.0, teeth: Some(3) }));
    let readings = analyser.push(SensorTime(0.0), &sound(ACCELERATION, cut_with(&[], 0.0, 0.0)));
    // Orders 3, 6, 9 and 12. In time and not in angle, their peaks would lose a twentieth of that.
    let teeth_power = [0.3f32, 0.6, 0.2, 0.1].map(|amplitude| amplitude * amplitude / 2.0).iter().sum::<f32>();
    for reading in &readings[10..] {
        let true_hz = SPINDLE_HZ * (1.0 + ACCELERATION * reading.t_start.midpoint(reading.t_end).0);
        assert!((reading.spindle_hz / true_hz - 1.0).abs() < 5e-4 && reading.verdict == Verdict::Stable);
        assert!((reading.teeth_power / teeth_power - 1.0).abs() < 0.02, "{}", reading.teeth_power / teeth_power);
    }
}

#[test]
fn a_lone_line_cannot_draw_the_speed_onto_itself() {
    let mut analyser = Analyser::new(RATE_HZ, 1, None, 1.0);
    analyser.set_spindle(Some(Spindle { rpm: 12000.0, teeth: Some(3) }));
    // A speed 2.5 % lower would make it the sixth harmonic, and nothing else is left to say otherwise.
    let tones = |t: f64| if t < 1.0 { cut_with(&[], 0.0, 0.0)(t) } else { vec![(5.85, 3.0)] };
    let readings = analyser.push(SensorTime(0.0), &sound(0.0, tones));
    assert!(readings.iter().all(|reading| (reading.spindle_hz / SPINDLE_HZ - 1.0).abs() < 0.005));
}

#[test]
fn the_survey_finds_the_speed_with_chatter_or_without_whatever_is_given() {
    for more in [&[][..], &chatter_at(5.41)] {
        for given_rpm in [None, Some(12_000.0), Some(6450.0), Some(30_000.0)] {
            let mut survey = SpeedSurvey::new(RATE_HZ, 1, given_rpm, None);
            survey.push(0.0, &sound(0.0, cut_with(more, 0.0, 2.0)).repeat(3), false);
            let rpm = survey.finish().median_rpm().unwrap();
            assert!((rpm / 60.0 / SPINDLE_HZ - 1.0).abs() < 1e-3, "{rpm} for {given_rpm:?} with {more:?}");
        }
    }
    let mut survey = SpeedSurvey::new(RATE_HZ, 1, None, None);
    survey.push(0.0, &sound(0.0, |_| vec![(5.4, 1.0)]), false);
    assert_eq!(survey.finish().median_rpm(), None);
}

#[test]
fn a_loud_tooth_harmonic_is_forced_vibration() {
    let found = listen(Some(3), cut_with(&[(6.0, 30.0)], 0.0, 2.0));
    assert!(found.episodes.is_empty());
    assert!((found.forced_hz.unwrap() / SPINDLE_HZ - 6.0).abs() < 0.01);
}

#[test]
fn advice_puts_a_tooth_harmonic_on_the_chatter_within_the_range() {
    assert_eq!(harmonic_speeds(12000.0, 5.4, 3, &(8000.0..=24000.0)), [10800.0, 21600.0]);
    assert_eq!(harmonic_speeds(12000.0, 5.4, 3, &(11000.0..=18000.0)), [0.0; 0]);
}
