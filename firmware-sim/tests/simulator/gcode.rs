//! Interpreting and following programs.

use firmware_sim::{Mill, Scenario};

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
        ("M4", "M4 is not supported"),
        ("G2 X1 R5 F100", "R5 is not supported"),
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
