//! Interpreting and following programs.

use firmware_sim::{Cam, Contact, Mill, Scenario};

use crate::{assert_near, run};

fn seconds(program: &str) -> f64 {
    run(&Scenario::default(), program).0.state().time_s
}

#[test]
fn a_move_takes_its_length_over_the_feed_and_the_time_to_accelerate() {
    assert_near(seconds("G1 X100 F6000"), 1.1, 0.005);
    assert_near(seconds("G1 X30 F6000\nX31\nX100"), 1.1, 0.005);
}

#[test]
fn a_square_corner_is_nearly_a_stop() {
    assert_near(seconds("G1 X100 F6000\nY100"), 2.19, 0.01);
}

#[test]
fn dwells_and_the_run_up_take_their_time() {
    assert_near(seconds("G4 P0.25\nS15000 M3"), 1.25, 0.003);
}

#[test]
fn units_distances_tools_and_comments_are_understood() {
    let program = "%\nn10 g20 g91 (inches) g0 x1 y-.5 ; and more\r\nT7 M6\nG21 X1\nG90 G17 G54 Z3\nM30\nnot read";
    let state = run(&Scenario::default(), program).0.state();
    assert_eq!((state.position_mm, state.tool, state.rpm), ([26.4, -12.7, 3.0], 7, 0.0));
}

#[test]
fn a_helix_stays_on_its_circle_and_turns_the_right_way() {
    let (mill, output) = run(&Scenario::default(), "G2 X0 Y0 Z20 I10 F1200");
    assert_near(mill.state().time_s, (62.832f64.hypot(10.0)) / 20.0 + 0.02, 0.01);
    assert!(output.positions[5].position_mm[1] > 0.0);
    for [x, y, _] in output.positions.iter().map(|state| state.position_mm) {
        assert_near((x - 10.0).hypot(y), 10.0, 0.0021);
    }
}

#[test]
fn speeds_are_clamped_to_the_machine() {
    assert_eq!(run(&Scenario::default(), "S99999 M3").0.state().rpm, 18000.0);
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (line, cause) in [
        ("G81 X1", "G81 is not supported"),
        ("G38.2 Z1", "G38.2 is not supported"),
        ("M98", "M98 is not supported"),
        ("G2 X11 R5 F100", "no arc of radius"),
        ("G1 X1", "needs a feed"),
        ("G2 X1 F100", "needs I or J"),
        ("G2 X9 I1 F100", "from its centre"),
        ("G0 X1 X2", "twice"),
        ("G0 X1.2.3", "no valid number"),
        ("G0 X99999", "from the origin"),
        ("G4", "needs a P"),
        ("é1", "expected a letter"),
        ("X1é", "expected a letter"),
    ] {
        let error = Mill::new(&Scenario::default(), &format!("G21\n{line}")).err().unwrap();
        let message = format!("{error:#}");
        assert!(message.starts_with("line 2: ") && message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn a_post_processors_codes_and_arcs_in_every_plane_are_followed() {
    let program = "O1001\nG90 G94 G17 G49 G40 G80 G91.1\nG28 G91 Z0\nG90\nT1 M6\nS9000 M3 M8\nG55 G64 P0.01 Q0.01\n\
                   G0 X10 Y0\nG43 Z30 H1\nG18 G3 X20 Z20 K-10 F3000\nG19 G2 Y10 Z30 J10\nG17 G2 X30 Y20 R-10\n\
                   M9\nG53 G0 Z0\nM30";
    let (mill, output) = run(&Scenario::default(), program);
    assert_eq!(mill.state().position_mm, [30.0, 20.0, 10.0]);
    for (line, centre, quarters) in
        [(10, [10.0, 0.0, 20.0], 1.0), (11, [20.0, 10.0, 20.0], 1.0), (12, [20.0, 20.0, 30.0], 3.0)]
    {
        let own: Vec<_> = output.positions.iter().filter(|state| state.line == line).collect();
        for state in &own {
            assert_near(
                (0..3).map(|axis| (state.position_mm[axis] - centre[axis]).powi(2)).sum::<f64>().sqrt(),
                10.0,
                0.003,
            );
        }
        assert_near(own.len() as f64 / 20.0, quarters * 15.7 / 50.0, 0.1);
    }
}

#[test]
fn cam_features_clear_their_floor_and_slow_down_in_corners() {
    let mut scenario = Scenario::default();
    scenario.machine.acceleration_mm_s2 = 300.0;
    let cam = Cam::new(&scenario, 17000.0);
    let features = cam.pocket([25.0, 20.0], [40.0, 30.0], 0.0..0.5) + &cam.channel([17.0, 60.0], 12.0, 0.0..0.5);
    let sweeps = "G0 X10.1 Y18\nZ-0.5\nG1 X39.9\nG0 Z5\nX17 Y60\nZ-0.5\nG1 X37";
    let (output, lines) = (run(&scenario, &(features.clone() + sweeps)).1, features.lines().count());
    assert!(output.truth.iter().all(|truth| truth.ap_mm < if truth.line > lines { 1e-3 } else { 0.501 }));
    let loops = output.truth.iter().filter(|truth| truth.t_end_s > 5.0 && truth.t_end_s < 7.0);
    let (slowest, fastest) =
        loops.fold((f64::MAX, 0.0), |(low, high), it| (it.feed_mm_min.min(low), it.feed_mm_min.max(high)));
    assert!(fastest == 2550.0 && slowest < 0.7 * fastest, "{slowest} to {fastest}");
}

#[test]
fn m4_cuts_the_mirror_image_of_m3() {
    let pass = |spindle: &str, y: f64| {
        let output = run(&Scenario::default(), &format!("S12000 {spindle}\nG0 X-8 Y{y}\nZ-6\nG1 X40 F1800")).1;
        crate::during(&output, 4, 0.9)
    };
    let (reversed, mirrored, same_side) = (pass("M4", -1.0), pass("M3", 81.0), pass("M3", -1.0));
    let contacts = [reversed, mirrored, same_side].map(|truth| truth.contact);
    assert_eq!(contacts, [Contact::Climb, Contact::Climb, Contact::Conventional]);
    assert!(reversed.chatters());
    assert_near(reversed.vibration_ratio / mirrored.vibration_ratio, 1.0, 0.1);
}
