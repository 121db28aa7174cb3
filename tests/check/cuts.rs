//! Figures and collisions against their closed forms.

use std::f64::consts::PI;

use super::support::Cells;
use super::*;

#[test]
fn a_line_has_its_depth_width_rate_and_time() {
    let shop = Shop::new();
    let ramp = check_in(&shop, &format!("{STOCK}{FLAT}"), "G0 X-10 Y-1 Z-2 / G4 P1.5 / G1 X70", "--steps steps.csv");
    let line = ramp.last();
    for (column, expected, tolerance) in [
        ("line", 5.0, 0.0),
        ("tool", 1.0, 0.0),
        ("rpm", 10_000.0, 0.0),
        ("feed", 1200.0, 0.0),
        ("time_s", 4.0, 1e-6),
        ("ap_max_mm", 2.0, 0.01),
        ("ap_mean_mm", 2.0, 0.01),
        ("ae_max_mm", 3.0, 0.02),
        ("ae_mean_mm", 2.85, 0.1),
        ("removed_mm3", 360.0, 1.0),
        ("rate_mm3_s", 113.0, 3.0),
    ] {
        assert_near(line.number(column), expected, tolerance);
    }
    assert_eq!([&line["chatter_risk"], &ramp.lines[0]["ap_max_mm"], &ramp.lines[1]["time_s"]], ["", "0", "1.5"]);
    let steps = shop.table("steps.csv");
    assert_near(steps.iter().map(|step| step.number("removed_mm3")).sum(), 360.0, 1.0);
    assert_near(steps[steps.len() / 2].number("exit_deg"), 75.5, 1.0);
}

#[test]
fn short_lines_share_their_steps() {
    let crawl: Vec<String> = (0..3000).map(|step| format!("G1 X{:.2}", -10.0 + f64::from(step) / 50.0)).collect();
    let checked = check(&format!("{STOCK}{FLAT}"), &format!("G0 X-10 Y30 Z-3 / {}", crawl.join(" / ")));
    for line in &checked.lines[1000..2950] {
        assert_near(line.number("ap_max_mm"), 3.0, 0.01);
        assert_near(line.number("ae_max_mm"), 8.0, 0.05);
    }
    assert_near(checked.lines.iter().map(|line| line.number("removed_mm3")).sum(), checked.removed_mm3(), 0.5);
}

#[test]
fn a_second_pass_cuts_nothing() {
    let curves = "G0 X10 Y10 Z5 / G1 Z-3 / X40 Y25 / G3 X40 Y27 R1 / G2 X20 Y40 Z-1 R15 / G1 X17 Z-4 / G0 Z5";
    for tool in ["", "corner_radius = 4", "corner_radius = 1", "point_angle = 60"] {
        let checked = check(&format!("{STOCK}{FLAT}{tool}"), &format!("{curves} / {curves}"));
        assert!(checked.lines[7..].iter().all(|line| line["ap_max_mm"] == "0"), "{tool}");
    }
}

#[test]
fn drills_and_v_cutters_remove_their_own_shapes() {
    let hole = check(&format!("{STOCK}{FLAT}point_angle = 118"), "G0 X30 Y30 Z5 / G83 Z-10 R1 Q3");
    let point_mm = 4.0 / 59f64.to_radians().tan();
    assert_near(hole.removed_mm3(), 16.0 * PI * (10.0 - 2.0 / 3.0 * point_mm), 2.0);
    assert_eq!(hole.findings(), []);
    let groove =
        check(&format!("{STOCK}{FLAT}point_angle = 90\ntip_diameter = 1"), &format!("{BESIDE} / G0 Z-2 / G1 X70"));
    assert_near(groove.removed_mm3(), 60.0 * 6.0, 2.0);
    assert_near(groove.last().number("ae_max_mm"), 5.0, 0.12);
}

#[test]
fn each_collision_is_found_on_its_line_and_no_other() {
    let config = format!("{STOCK}{FLAT}flute_length = 5\nstickout = 9\nholder_diameter = 20\n");
    let levels = |depths: &[f64]| {
        depths.iter().map(|z| format!("G0 Z20 / X-20 Y30 / Z{z} / G1 X80")).collect::<Vec<_>>().join(" / ")
    };
    for (blocks, more, expected) in [
        (levels(&[-4.0, -8.0]), "", vec![]),
        (levels(&[-5.0]) + " / G0 X-20 / Z0 / Y10 / X70", "", vec![]),
        (levels(&[-5.2]), "", vec![(6, "shank")]),
        (levels(&[-4.0, -8.0]), "shank_diameter = 10", vec![(10, "shank")]),
        (levels(&[-4.0, -8.0, -9.5]), "", vec![(14, "holder")]),
        (format!("{BESIDE} / Z-1 / X30"), "", vec![(5, "rapid-cut")]),
        ("G0 X30 Y30 / Z-1".into(), "", vec![(4, "rapid-cut")]),
        (format!("{BESIDE} / M5 / G1 Z-1 / X30"), "", vec![(6, "spindle-off")]),
        (format!("{BESIDE} / T1 M6 / G1 Z-1 / X30"), "", vec![(6, "spindle-off")]),
        ("G0 X30 Y30 Z5 / G91 G28 Z0 / G28 X0 Y0 / G90 G0 X5 Y5 / Z5".into(), "", vec![]),
    ] {
        assert_eq!(check(&format!("{config}{more}"), &blocks).findings(), expected, "{blocks}");
    }
}
