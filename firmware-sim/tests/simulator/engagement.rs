//! Depth, width and direction against geometry worked by hand. The stock is 50 by 80 by 20 mm, and the tool 10 mm.

use firmware_sim::{Contact, Output, Scenario, Truth};

use crate::{assert_near, during, run};

/// Starts the spindle on the program's first line.
fn cut(program: &str) -> Output {
    run(&Scenario::default(), &format!("S17000 M3 F1200 {program}")).1
}

#[track_caller]
fn assert_engaged(truth: Truth, contact: Contact, ap_mm: f64, ae_mm: f64) {
    assert_eq!(truth.contact, contact);
    assert_near(truth.ap_mm, ap_mm, 1e-6);
    assert_near(truth.ae_mm, ae_mm, 0.005);
}

#[test]
fn passes_beside_a_slot_are_climb_or_conventional_by_their_direction() {
    let output = cut("G0 X-6 Y40\nZ-1\nG1 X56\nY37.3\nX-6\nY36.9\nX56\nX-6");
    assert_engaged(during(&output, 3, 0.5), Contact::Slot, 1.0, 10.0);
    assert_engaged(during(&output, 5, 0.5), Contact::Conventional, 1.0, 2.7);
    assert_engaged(during(&output, 7, 0.5), Contact::Climb, 1.0, 0.4);
    assert!(during(&output, 7, 0.5).steady);
    assert!(output.truth.iter().filter(|truth| truth.line == 8).all(|truth| truth.contact == Contact::Air));
}

#[test]
fn a_second_level_along_a_wall_cuts_only_its_own_depth() {
    let output = cut("G0 X53 Y-6\nZ-2\nG1 Y86\nZ-2.5\nY-6");
    assert_engaged(during(&output, 3, 0.5), Contact::Conventional, 2.0, 2.0);
    assert_engaged(during(&output, 5, 0.5), Contact::Climb, 0.5, 2.0);
    assert_near(during(&output, 5, 0.5).feed_angle_deg, -90.0, 1e-9);
}

#[test]
fn a_ramp_deepens_and_leaves_a_slope() {
    let output = cut("G0 X5 Y40\nZ0\nG1 X45 Z-1\nX5");
    assert_near(during(&output, 3, 0.5).ap_mm, 0.5, 0.02);
    // On the way back the front of the tool, at X20, meets the floor that was cut from X25.
    assert_near(during(&output, 4, 0.5).ap_mm, 0.5, 0.02);
}

#[test]
fn a_plunge_loads_the_spindle_and_a_circle_round_it_is_wider_than_its_step() {
    let output = cut("G0 X25 Y40\nG1 Z0\nZ-1 F100\nX28 F600\nG3 I-3\nG1 X29\nG3 I-4");
    assert_engaged(during(&output, 3, 0.5), Contact::Plunge, 0.0, 0.0);
    assert!(during(&output, 3, 0.9).true_rpm < during(&output, 2, 0.9).true_rpm - 1.0);
    // The tool, 4 mm from the centre, meets the wall of radius 8 where 8² = 4² + 5² + 2·4·5·cos(arc).
    let circling = during(&output, 7, 0.5);
    assert_eq!(circling.contact, Contact::Climb);
    assert_near(circling.ae_mm, 5.0 * (1.0 - 23.0 / 40.0), 0.15);
}

#[test]
fn depth_ends_at_the_underside_of_the_stock() {
    assert_engaged(during(&cut("G0 X-6 Y-4.9\nZ-22\nG1 X56"), 3, 0.5), Contact::Conventional, 20.0, 0.1);
}

#[test]
fn a_crash_stays_finite() {
    let output = cut("G0 X-6 Y40\nZ-19\nX56\nZ5");
    assert!(output.truth.iter().any(Truth::chatters));
    assert!(output.truth.iter().all(|truth| truth.vibration_ratio.is_finite() && truth.true_rpm.is_finite()));
}
