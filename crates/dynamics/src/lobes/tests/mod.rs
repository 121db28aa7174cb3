use std::convert::Infallible;
use std::f64::consts::{FRAC_PI_2, TAU};

use super::*;
use crate::mechanics::{Axis, MeanCut, Receptances, limit_mm};
use crate::statistics::median;

const ROUND: [Mode; 2] = [mode(Axis::X, 1000.0, 9000.0), mode(Axis::Y, 1010.0, 9500.0)];

const fn mode(axis: Axis, hz: f64, stiffness_n_mm: f64) -> Mode {
    Mode { axis, hz, damping: 0.03, stiffness_n_mm }
}

fn tooling(modes: &[Mode]) -> Tooling {
    let flutes = Flutes {
        pitch_rad: vec![TAU / 4.0; 4],
        helix_rad: 0.5,
        diameter_mm: 10.0,
        length_mm: 25.0,
        ktc: 900.0,
        krc: 300.0,
    };
    Tooling { flutes, modes: modes.into(), speeds: 6000.0..=16000.0 }
}

fn slot(rpm: f64) -> Setting {
    Setting::side_cut(rpm, 1.0, true, 0.0)
}

fn true_mm(modes: &[Mode], setting: Setting) -> f64 {
    limit_mm(modes, &tooling(&[]).flutes, &setting.pass(1.0))
}

fn speeds() -> impl Iterator<Item = f64> {
    (6000..=16000).step_by(500).map(f64::from)
}

/// Labels with no spectra, each from an import of its own.
#[derive(Clone, Default)]
struct Notebook(History);

impl Notebook {
    fn note(&mut self, setting: Setting, depth_mm: f64, unstable: bool, chatter_hz: Option<f64>) {
        let id = self.0.samples as i64 + 1;
        self.0.add(Observation {
            id,
            setting,
            mean_depth_mm: depth_mm,
            depth_mm,
            held_s: None,
            unstable,
            chatter_hz,
            speed_ratio: None,
            pace: None,
            import: Some(id),
        });
    }

    fn cut(&mut self, modes: &[Mode], setting: Setting, depth_mm: f64) {
        let unstable = depth_mm > true_mm(modes, setting);
        let limit = Receptances::new(modes).limit(&MeanCut::new(&tooling(&[]).flutes, &setting.pass(1.0)), 100.0);
        self.note(setting, depth_mm, unstable, unstable.then_some(limit.chatter_hz));
    }

    /// A cut on each side of the limit, at speeds between those that are examined.
    fn survey(&mut self, modes: &[Mode]) {
        for rpm in (6250..16000).step_by(1000).map(f64::from) {
            [0.8, 1.25].into_iter().for_each(|load| self.cut(modes, slot(rpm), load * true_mm(modes, slot(rpm))));
        }
    }

    fn learn(&self, tapped: &[Mode]) -> Diagram {
        learn(&tooling(tapped), &self.0.segments(), |_| Ok::<_, Infallible>(None)).unwrap()
    }
}

fn surveyed(modes: &[Mode]) -> Notebook {
    let mut notebook = Notebook::default();
    notebook.survey(modes);
    notebook
}

fn median_error(diagram: &Diagram, modes: &[Mode]) -> f64 {
    let error = |rpm| {
        diagram
            .estimate(&slot(rpm))
            .band()
            .limit_mm
            .map_or(f64::INFINITY, |found| (found / true_mm(modes, slot(rpm))).ln().abs())
    };
    median(speeds().map(error)).unwrap()
}

#[test]
fn labels_and_frequencies_place_the_lobes() {
    let diagram = surveyed(&ROUND).learn(&[]);
    assert!(median_error(&diagram, &ROUND) < 0.08 && diagram.is_explained() && diagram.changed_at.is_none());
    assert!(diagram.modes.iter().all(|mode| (mode.hz / 1005.0 - 1.0).abs() < 0.03), "{:?}", diagram.modes);
    let is_covered = |&rpm: &f64| {
        let band = diagram.estimate(&slot(rpm)).band();
        (band.low_mm..band.high_mm).contains(&true_mm(&ROUND, slot(rpm)))
    };
    assert!(speeds().filter(is_covered).count() >= 19);
}

#[test]
fn one_light_cut_leaves_the_diagram_unknown() {
    let mut notebook = Notebook::default();
    assert_eq!(notebook.learn(&[]).basis, Basis::Nothing);
    notebook.cut(&ROUND, slot(9000.0), 0.1);
    let diagram = notebook.learn(&[]);
    assert!(speeds().all(|rpm| diagram.estimate(&slot(rpm)).band().limit_mm.is_none()) && diagram.modes.is_empty());
    assert_eq!(diagram.cure(&slot(12000.0), 1.0, None), None);
}

#[test]
fn a_few_wrong_labels_barely_move_it() {
    let mut notebook = Notebook::default();
    notebook.note(slot(9100.0), 4.0 * true_mm(&ROUND, slot(9100.0)), false, None);
    notebook.survey(&ROUND);
    notebook.note(slot(14600.0), 0.2 * true_mm(&ROUND, slot(14600.0)), true, Some(3100.0));
    let (clean, soiled) = (surveyed(&ROUND).learn(&[]), notebook.learn(&[]));
    for rpm in speeds() {
        let [clean_mm, soiled_mm] = [&clean, &soiled].map(|diagram| diagram.estimate(&slot(rpm)).depth_mm(0.5));
        assert!((soiled_mm / clean_mm).ln().abs() < 0.1, "{rpm} rpm: {clean_mm} and {soiled_mm}");
    }
}

#[test]
fn a_tap_test_is_exact_until_cuts_correct_it() {
    let tapped = ROUND.map(|mode| Mode { hz: 1.04 * mode.hz, stiffness_n_mm: 0.68 * mode.stiffness_n_mm, ..mode });
    let predicted = Notebook::default().learn(&tapped);
    assert_eq!(median_error(&predicted, &tapped), 0.0);
    assert!(median_error(&predicted, &ROUND) > 0.2);
    assert!(median_error(&surveyed(&ROUND).learn(&tapped), &ROUND) < 0.1);
}

#[test]
fn the_direction_of_feed_matters() {
    let diagram = Notebook::default().learn(&ROUND[..1]);
    let [along_x, along_y] =
        [0.0, FRAC_PI_2].map(|angle| diagram.estimate(&Setting::side_cut(9000.0, 0.6, true, angle)));
    let depth_mm = 2.0 * along_y.depth_mm(0.5);
    assert!(along_x.risk(depth_mm) < 0.1 && along_y.risk(depth_mm) > 0.9);
}

#[test]
fn the_correction_carries_what_no_mode_explains() {
    // Process damping: slow cuts are stable far beyond the modes' limit.
    let mut notebook = surveyed(&ROUND);
    for rpm in [1500.0, 1700.0, 1900.0, 2100.0, 2300.0] {
        notebook.note(slot(rpm), 1.5, false, None);
    }
    let segments: Vec<_> = notebook
        .0
        .segments()
        .into_iter()
        .map(|segment| CutSegment { cut: Observation { import: Some(1), ..segment.cut }, ..segment })
        .collect();
    let diagram = learn(&tooling(&[]), &segments, |_| Ok::<_, Infallible>(None)).unwrap();
    assert!(true_mm(&ROUND, slot(1800.0)) < 0.6 && !diagram.is_explained());
    assert!(diagram.estimate(&slot(1800.0)).risk(1.2) < 0.4);
    assert!(median_error(&diagram, &ROUND) < 0.2);
}

#[test]
fn a_change_of_the_tool_is_noticed_and_followed() {
    let reclamped = ROUND.map(|mode| Mode { hz: 0.87 * mode.hz, stiffness_n_mm: 0.6 * mode.stiffness_n_mm, ..mode });
    let mut notebook = surveyed(&ROUND);
    notebook.survey(&ROUND);
    for rpm in (6100..16000).step_by(700).map(f64::from) {
        [0.8, 1.25]
            .into_iter()
            .for_each(|load| notebook.cut(&reclamped, slot(rpm), load * true_mm(&reclamped, slot(rpm))));
    }
    let diagram = notebook.learn(&[]);
    assert!(diagram.changed_at.is_some_and(|first| (36..=46).contains(&first)), "{:?}", diagram.changed_at);
    assert!(median_error(&diagram, &reclamped) < 0.12);
}

#[test]
fn a_cut_that_was_stable_and_now_chatters_is_a_change() {
    let mut notebook = Notebook::default();
    [false, true]
        .into_iter()
        .for_each(|unstable| (0..5).for_each(|_| notebook.note(slot(9000.0), 1.0, unstable, None)));
    let diagram = notebook.learn(&[]);
    assert_eq!(diagram.changed_at, Some(6));
    assert!(diagram.estimate(&slot(9000.0)).risk(1.0) > 0.8);
}

#[test]
fn the_cure_is_a_stable_speed_or_a_lesser_depth() {
    let diagram = surveyed(&ROUND).learn(&[]);
    let Some(Cure::Speed { rpm }) = diagram.cure(&slot(10000.0), 0.7, None) else { panic!("a speed would do") };
    assert!(true_mm(&ROUND, slot(10000.0)) < 0.7 && true_mm(&ROUND, slot(rpm)) > 0.7, "{rpm}");
    let Some(Cure::Shallower { rpm, depth_mm }) = diagram.cure(&slot(10000.0), 8.0, None) else {
        panic!("no speed would do")
    };
    assert!((0.5..1.0).contains(&(depth_mm / true_mm(&ROUND, slot(rpm)))));
}

#[test]
fn planned_cuts_keep_to_the_risk_and_find_the_best_lobe() {
    let (mut notebook, mut best) = (Notebook::default(), 0.0_f64);
    for _ in 0..10 {
        let test = notebook.learn(&[]).next_test(&slot(0.0), &notebook.0.segments(), 0.4, 25.0).unwrap();
        assert!(test.risk <= 0.4);
        notebook.cut(&ROUND, slot(test.rpm), test.depth_mm);
        best = best.max(if test.depth_mm < true_mm(&ROUND, slot(test.rpm)) { test.rpm * test.depth_mm } else { 0.0 });
    }
    let possible =
        (6000..=16000).step_by(100).map(f64::from).map(|rpm| rpm * true_mm(&ROUND, slot(rpm))).fold(0.0, f64::max);
    assert!(best > 0.75 * possible, "{best} of {possible}");
}

#[test]
fn a_long_steady_cut_is_pooled_and_crowds_out_nothing() {
    let mut history = History::default();
    for id in 0..200_000 {
        let setting = slot(if id == 0 { 7000.0 } else { 9000.0 });
        history.add(Observation {
            id,
            setting,
            mean_depth_mm: 1.0,
            depth_mm: 1.0,
            held_s: None,
            unstable: false,
            chatter_hz: None,
            speed_ratio: None,
            pace: None,
            import: None,
        });
    }
    let segments = history.segments();
    assert_eq!((segments.len(), segments[0].cut.setting.rpm, *segments[6].ids().end()), (7, 7000.0, 199_999));
}

#[test]
fn chatter_twice_over_outweighs_earlier_stable_cuts() {
    let mut notebook = Notebook::default();
    (1..=6).for_each(|depth_mm| notebook.note(slot(15000.0), depth_mm.into(), false, None));
    notebook.note(slot(15000.0), 2.1, true, None);
    assert_eq!(notebook.learn(&[]).overruled(&notebook.0.segments()), 1);
    notebook.note(slot(15000.0), 2.2, true, None);
    assert!(notebook.learn(&[]).estimate(&slot(15000.0)).risk(3.0) > 0.7);
}

#[test]
fn stable_cuts_at_one_speed_say_nothing_of_the_others() {
    let mut notebook = Notebook::default();
    [11100.0, 11300.0, 11500.0].into_iter().for_each(|rpm| notebook.note(slot(rpm), 7.5, false, None));
    let diagram = notebook.learn(&[]);
    assert!(speeds().all(|rpm| diagram.estimate(&slot(rpm)).band().limit_mm.is_none()));
}

#[test]
fn a_brief_corner_vouches_for_less_than_a_long_pass() {
    let risk_after = |held_s: f64| {
        let mut notebook = Notebook::default();
        notebook.note(slot(9000.0), 0.1, false, None);
        let mut segments = notebook.0.segments();
        let corner = Observation { id: 9, depth_mm: 3.0, held_s: Some(held_s), import: None, ..segments[0].cut };
        segments.push(CutSegment { cut: corner, samples: 1 });
        learn(&tooling(&[]), &segments, |_| Ok::<_, Infallible>(None)).unwrap().estimate(&slot(9000.0)).risk(2.0)
    };
    let (brief, long) = (risk_after(0.02), risk_after(2.0));
    assert!(brief > 0.35 && long < 0.2, "{brief} and {long}");
}

#[test]
fn a_directional_matrix_gives_back_its_cut_in_either_sense() {
    for (width, climb, heading_rad) in [(1.0, true, 0.3), (0.4, true, 2.0), (0.1, false, -1.0), (0.7, false, 0.0)] {
        let cut = Setting::side_cut(9000.0, width, climb, heading_rad);
        let Setting { entry_rad, exit_rad, .. } = cut;
        let step_rad = (exit_rad - entry_rad) / 1000.0;
        let normals = (0..1000).map(|step| entry_rad + (f64::from(step) + 0.5) * step_rad);
        let normals = normals.map(|angle_rad| glam::DVec2::from_angle(heading_rad + FRAC_PI_2 - angle_rad));
        let own: glam::DMat2 = normals.map(|n| glam::DMat2::from_cols(n * n.x, n * n.y) * 2.0 * step_rad).sum();
        let mirror = glam::DMat2::from_diagonal(glam::DVec2::new(1.0, -1.0));
        let rough = Setting { feed_angle_rad: heading_rad + if width < 1.0 { 0.2 } else { 0.0 }, ..cut };
        for (matrix, is_reversed) in [(own, false), (mirror * own * mirror, true)] {
            let (found, depth_mm) = rough.fitted_to(matrix, is_reversed);
            let errors = [found.entry_rad - entry_rad, found.exit_rad - exit_rad, found.feed_angle_rad - heading_rad];
            assert!(
                errors.iter().all(|error| error.abs() < 1e-3) && (depth_mm - 2.0).abs() < 1e-3,
                "{cut:?}: {found:?}"
            );
        }
    }
}
