//! What the controller's reports show.

use glam::DVec3;

use super::Findings;
use crate::gcode::MM_AN_INCH;
use crate::monitor::{Job, Report};

/// Slower reports leave corners in doubt.
const SLOW_HZ: f64 = 4.0;
/// No work offset leaves the tool this far from its part.
const FAR_MM: f64 = 1500.0;

pub fn examine(reports: &[Report], job: &Job, findings: &mut Findings) {
    let Some(last) = reports.last() else {
        if !findings.has_fault() {
            findings.fault("no reports come", "check `protocol`, `baud` or the topic, and that the machine is on");
        }
        return;
    };
    let fixes: Vec<_> = reports.iter().filter_map(|report| report.fix()).collect();
    let moving: Vec<f64> = fixes.windows(2).filter(|it| it[0].tip != it[1].tip).map(|it| it[1].t - it[0].t).collect();
    let all: Vec<f64> = reports.windows(2).map(|pair| pair[1].t - pair[0].t).collect();
    // Some controllers report only what changes.
    let intervals = if moving.len() > 2 { &moving } else { &all };
    let hz = intervals.len() as f64 / intervals.iter().sum::<f64>().max(1e-3);
    let knows_path = job.route.is_some() || job.config.passthrough.is_some();
    if hz >= SLOW_HZ || knows_path {
        findings.fine(format!("{hz:.1} reports a second"));
    } else {
        let remedy = "give the NC program as `program` in [job], or let the controller report more often";
        let still = if moving.is_empty() { " at a standstill" } else { "" };
        findings.fault(format!("{hz:.1} reports a second{still} are too few to follow corners"), remedy);
    }
    match fixes.last() {
        Some(fix) => place(fix.tip, last.rpm, job, findings),
        None if findings.has_fault() => {}
        None => findings.fault("no work position has come", "listen for longer with --seconds, and jog the machine"),
    }
    if last.rpm.is_none() && job.config.machine.hand_set_rpm.is_none() {
        findings.fault(
            "no spindle speed is reported",
            "if the speed is set by hand, give it as `hand_set_rpm` in [machine]",
        );
    }
    match (job.config.tool(last.tool), last.tool.filter(|&number| number > 0)) {
        (Some(tool), _) if tool.teeth.is_none() => {
            findings.fault(format!("tool {} has no `teeth`, so no speed can be advised", tool.number), "add them");
        }
        (Some(tool), _) => {
            findings.fine(format!("tool {} is in the spindle, {} mm across", tool.number, tool.diameter.mm))
        }
        (None, Some(number)) => {
            findings.fault(format!("tool {number} is not configured"), "add a [[tool]] with this `number`")
        }
        (None, None) if job.config.tools.is_empty() => findings.fault("no tool is configured", "add a [[tool]]"),
        (None, None) if knows_path => findings.fine("no tool is named yet; the program will name it"),
        (None, None) => findings.fault("the controller names no tool", "send a T word, or configure only one [[tool]]"),
    }
}

fn place(tip: DVec3, rpm: Option<f64>, job: &Job, findings: &mut Findings) {
    let (DVec3 { x, y, z }, inches) = (tip, tip / MM_AN_INCH);
    findings.fine(format!(
        "the tool is at X {x:.3} Y {y:.3} Z {z:.3} mm, or X {:.4} Y {:.4} Z {:.4} in. If the machine's work position \
         differs, check `unit` and `offset`",
        inches.x, inches.y, inches.z
    ));
    let Some(blank) = &job.blank else {
        return findings.fault("no stock is configured, so there will be no samples", "add [stock]");
    };
    let apart_mm = tip.distance(tip.clamp(blank.min, blank.max));
    let is_within = (tip - blank.min).min(blank.max - tip).min_element() > 0.2;
    let remedy = "zero the part, and check that `min` and `max` in [stock] count from that zero";
    if is_within {
        let state = if rpm == Some(0.0) { "stands still" } else { "is" };
        findings
            .fault(format!("the tool {state} {:.1} mm below the top of the stock, within it", blank.max.z - z), remedy);
    } else if apart_mm > FAR_MM {
        findings.fault(format!("the tool is {apart_mm:.0} mm from the stock"), remedy);
    } else {
        findings.fine(format!("the tool is {apart_mm:.1} mm clear of the stock"));
    }
}
