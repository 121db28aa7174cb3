//! Cuts against their closed forms.

use glam::{DVec2, DVec3, dvec3};

use super::*;

const BLANK: Blank = Blank { min: dvec3(0.0, 0.0, -12.0), max: dvec3(60.0, 60.0, 0.0), resolution_mm: 0.1 };

fn mill(workpiece: &mut Workpiece, cutter: Cutter, path: &[DVec3]) -> Vec<Option<Engagement>> {
    let mut stepper = Stepper::new(path[0], cutter.step_mm(BLANK.undercut_mm()), BLANK.undercut_mm());
    workpiece.cut(cutter, path[0], DVec3::Z);
    let steps: Vec<_> = path.iter().flat_map(|&point| stepper.advance(point)).collect();
    steps.iter().map(|step| workpiece.cut(cutter, step.tip, step.travel)).collect()
}

fn across(y: f64, z: f64) -> [DVec3; 2] {
    [dvec3(-10.0, y, z), dvec3(70.0, y, z)]
}

#[track_caller]
fn assert_midway(steps: &[Option<Engagement>], ap_mm: f64, ae_mm: f64, direction: Direction) {
    for step in &steps[steps.len() * 2 / 5..steps.len() * 3 / 5] {
        let cut = step.unwrap();
        assert!((cut.ap_mm - ap_mm).abs() < 0.03 && (cut.ae_mm - ae_mm).abs() < 0.08, "{cut:?}");
        assert_eq!(cut.direction(), direction);
    }
}

#[test]
fn the_step_leaves_a_scallop_of_the_undercut_error() {
    let half_step = Cutter::new(10.0, 0.0).step_mm(0.01) / 2.0;
    assert!((5.0 - (25.0 - half_step * half_step).sqrt() - 0.01).abs() < 1e-9);
}

#[test]
fn a_flat_cutter_gives_depth_width_direction_and_volume() {
    let (mut workpiece, cutter) = (Workpiece::new(BLANK), Cutter::new(10.0, 0.0));
    let slot = mill(&mut workpiece, cutter, &across(30.03, -2.34));
    assert_midway(&slot, 2.34, 10.0, Direction::Slot);
    let volume: f64 = slot.iter().flatten().map(|cut| cut.removed_mm3).sum();
    assert!((volume / (60.0 * 10.0 * 2.34) - 1.0).abs() < 0.005, "{volume}");

    let climb = mill(&mut workpiece, cutter, &across(27.53, -2.0));
    assert_midway(&climb, 2.0, 2.5, Direction::Climb);
    let cut = climb[climb.len() / 2].unwrap();
    assert!((cut.entry_rad.to_degrees() - 120.0).abs() < 1.0 && cut.exit_rad.to_degrees() > 175.0, "{cut:?}");
    assert_midway(&mill(&mut workpiece, cutter, &across(31.2, -2.34)), 2.34, 1.17, Direction::Conventional);
    assert_midway(&mill(&mut workpiece, cutter, &across(50.0, -13.0)), 12.0, 10.0, Direction::Slot);
}

#[test]
fn round_cutters_are_as_wide_as_their_profile_at_the_surface() {
    let ball = mill(&mut Workpiece::new(BLANK), Cutter::new(10.0, 5.0), &across(30.0, -2.0));
    assert!((ball[ball.len() / 2].unwrap().ae_mm - 8.0).abs() < 0.15);
    assert!((ball[ball.len() / 2].unwrap().ap_mm - 2.0).abs() < 0.03);
    let bull = mill(&mut Workpiece::new(BLANK), Cutter::new(10.0, 2.5), &across(30.0, -1.0));
    assert!((bull[bull.len() / 2].unwrap().ae_mm - 9.0).abs() < 0.15);
}

#[test]
fn a_rib_under_the_middle_is_a_mixed_cut() {
    let rib = Blank { min: dvec3(0.0, 29.0, -12.0), max: dvec3(60.0, 31.5, 0.0), ..BLANK };
    assert_midway(
        &mill(&mut Workpiece::new(rib), Cutter::new(10.0, 0.0), &across(30.0, -3.0)),
        3.0,
        2.5,
        Direction::Mixed,
    );
}

#[test]
fn scallops_of_an_earlier_pass_are_no_engagement() {
    let (mut workpiece, cutter) = (Workpiece::new(BLANK), Cutter::new(8.0, 0.0));
    let slanted = |shift: f64, z| [-15.0 + shift, 95.0].map(|along| (DVec2::from_angle(0.7) * along).extend(z));
    mill(&mut workpiece, cutter, &slanted(0.0, -4.0));
    assert!(mill(&mut workpiece, cutter, &slanted(0.2, -4.0)).iter().all(Option::is_none));
    assert_midway(&mill(&mut workpiece, cutter, &slanted(0.1, -5.5)), 1.5, 8.0, Direction::Slot);
}

#[test]
fn a_finely_divided_path_cuts_like_a_whole_one() {
    let crawl: Vec<_> = (0..8000).map(|i| dvec3(-10.0 + f64::from(i) / 100.0, -4.7, -3.0)).collect();
    assert_midway(&mill(&mut Workpiece::new(BLANK), Cutter::new(10.0, 0.0), &crawl), 3.0, 0.3, Direction::Conventional);
}

#[test]
fn a_corner_is_stepped_on() {
    let mut stepper = Stepper::new(DVec3::ZERO, 1.0, 0.01);
    stepper.advance(dvec3(2.5, 0.0, 0.0));
    let tips: Vec<_> = stepper.advance(dvec3(2.5, 1.2, 0.0)).iter().map(|step| step.tip).collect();
    assert_eq!(tips, [dvec3(2.5, 0.0, 0.0), dvec3(2.5, 1.0, 0.0)]);
}

#[test]
fn a_resolution_that_cannot_fit_is_refused_with_one_that_would() {
    let sheet = Blank { min: DVec3::ZERO, max: dvec3(1200.0, 600.0, 18.0), resolution_mm: 0.01 };
    assert!(sheet.check().unwrap_err().to_string().contains("resolution = 0.10"));
    assert!(Blank { resolution_mm: 0.1, ..sheet }.check().is_ok());
    assert!(Blank { resolution_mm: 0.05, ..sheet }.check().is_err());
}
