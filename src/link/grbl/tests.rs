use proptest::prelude::*;

use super::*;

fn decode(lines: &[&str]) -> Decoded {
    let (mut grbl, mut out) = (Grbl::default(), Decoded::default());
    lines.iter().for_each(|line| grbl.decode(format!("{line}\r\n").as_bytes(), 0.0, &mut out));
    out
}

fn reports(lines: &[&str]) -> Vec<Report> {
    let report = |input| if let Input::Report(report) = input { Some(report) } else { None };
    decode(lines).inputs.into_iter().filter_map(report).collect()
}

#[track_caller]
fn assert_tips(lines: &[&str], expected: &[[f64; 3]]) {
    let tips: Vec<_> = reports(lines).iter().map(|report| report.tip).collect();
    assert_eq!(tips.len(), expected.len(), "{tips:?}");
    assert!(tips.iter().zip(expected).all(|(tip, &expected)| tip.distance(expected.into()) < 0.005), "{tips:?}");
}

#[test]
fn machine_positions_wait_for_the_offset_and_keep_it() {
    let lines = [
        "$13=0",
        "<Idle|MPos:9.000,9.000,9.000|FS:0,0>",
        "<Idle|MPos:0.00,0.00,0.00,0.00|Bf:31,128|WCO:-733.00,-884.00,-5.00,0.00>",
        "<Run|MPos:1.000,1.000,1.000|FS:900,0>",
    ];
    assert_tips(&lines, &[[733.0, 884.0, 5.0], [734.0, 885.0, 6.0]]);
}

#[test]
fn work_positions_need_no_offset() {
    assert_tips(&["$13=0", "<Idle|WPos:1.000,2.000,3.000|FS:0,0>"], &[[1.0, 2.0, 3.0]]);
}

#[test]
fn inches_come_from_the_setting_or_during_a_job_from_the_decimals() {
    let report = "<Idle|MPos:-4.0158,-0.0787,-0.0787|FS:0.0,0|WCO:-0.0787,-0.0787,-0.0787>";
    assert_tips(&["$13=1", "$130=200.000", report], &[[-100.0, 0.0, 0.0]]);
    assert_tips(&["$13=0", report], &[[-3.937, 0.0, 0.0]]);
    assert_tips(&[report, "error:8", report], &[[-100.0, 0.0, 0.0]]);
}

#[test]
fn speed_line_and_tool_are_read() {
    let found = reports(&[
        "$13=0",
        "[GC:G0 G54 G17 G21 G90 G94 M5 M9 T3 F0 S2000]",
        "<Run|WPos:0.000,0.000,0.000|Ln:50|FS:110.000,750.000|Pn:X|AR>",
        "<Run|WPos:0.000,0.000,0.000|F:500|T:4>",
    ]);
    let read: Vec<_> = found.iter().map(|report| (report.rpm, report.line, report.tool)).collect();
    assert_eq!(read, [(Some(750.0), Some(50), Some(3)), (None, None, Some(4))]);
}

#[test]
fn garbled_lines_are_counted_and_skipped() {
    let out = decode(&[
        "$13=0",
        "<Run|WPos:7650,133.739,0.000|FS:4000,0>",
        "<Idle|WPos:0.000,0.000,0.000|FS:,0>",
        "<Idle|WPos:0.000,0.00,0.000>",
        "<Run|WPos:1.0<Run|WPos:1.000,1.000,1.000>",
        "os:1.000,1.000,1.000|FS:0,0>",
        "\u{fffd}x",
        "ok",
        "[MSG:Pgm End]",
    ]);
    assert_eq!((out.garbled, out.inputs.len()), (6, 0));
}

#[test]
fn a_lost_digit_or_sign_is_skipped_but_a_true_jump_is_kept() {
    let lines = |places: [&str; 3]| places.map(|place| format!("$13=0\n<Run|WPos:{place},0.000,0.000|FS:600,9000>"));
    for spoilt in ["-6.500", "76.500"] {
        let lines = lines(["-76.000", spoilt, "-77.000"]).join("\n");
        assert_tips(&[&lines], &[[-76.0, 0.0, 0.0], [-77.0, 0.0, 0.0]]);
        assert_eq!(decode(&[&lines]).garbled, 1);
    }
    assert_tips(&[&lines(["0.000", "30.000", "30.500"]).join("\n")], &[0.0, 30.0, 30.5].map(|x| [x, 0.0, 0.0]));
}

#[test]
fn a_reset_or_a_new_offset_breaks_the_path() {
    let with = |offset| format!("<Idle|MPos:0.000,0.000,0.000|WCO:0.000,0.000,{offset}.000>");
    let banner = "Grbl 1.1h ['$' for help]";
    let out = decode(&["$13=0", &with(1), &with(1), &with(2), banner, "$13=0", "<Idle|MPos:0.000,0.000,0.000>"]);
    let breaks: Vec<_> = out.inputs.iter().map(|input| matches!(input, Input::NewOrigin(_))).collect();
    assert_eq!(breaks, [false, false, true, false, true]);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn whatever_arrives_only_queries_are_sent(lines in prop::collection::vec("[<>|:,.0-9$=a-zA-Z\\[\\]-]{0,40}|<Idle\\|WPos:[0-9.,e-]{0,30}>|\\PC*", 0..30)) {
        let (mut grbl, mut out) = (Grbl::default(), Decoded::default());
        for (second, line) in lines.iter().enumerate() {
            grbl.decode(format!("{line}\n").as_bytes(), second as f64, &mut out);
            let query = str::from_utf8(grbl.query(second as f64)).unwrap();
            prop_assert_eq!(query.replace("$$\n", "").replace("$G\n", ""), "?");
        }
    }
}
