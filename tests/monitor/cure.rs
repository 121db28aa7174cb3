//! The cure, through the pass-through, on the simulated machine.

use std::io::Write;

use crate::day::machine;
use crate::part;
use crate::support::Shop;
use crate::support::live::Running;
use crate::support::peers::simulated;

#[test]
fn chatter_steps_the_speed_and_the_feed_and_both_go_back_on_exit() {
    let (shop, (machine, mut sender)) = (Shop::new(), machine());
    let config = simulated(&part::scenario(), &machine) + "[passthrough]\n[cure]\nenabled = true";
    let (_passthrough, mut monitor) = (Running::passthrough(&shop, &config), Running::start(&shop, &config));
    monitor.wait_for_position([0.0, 0.0, 10.0], || {});
    let lanes = (1..7).map(|lane| format!("G1 Y{}\nG1 X{}\n", 12 * lane, if lane % 2 == 1 { 115 } else { -15 }));
    write!(sender, "S12000 M3 F1200\nG0 X-15 Y12\nG0 Z-1.3\n{}", String::from_iter(lanes)).unwrap();
    let is_cured = |truth: &firmware_sim::Truth| truth.steady && truth.rpm != 12_000.0 && !truth.chatters();
    let cured = monitor.wait_until("a calm cut", || {
        let truth = machine.truth();
        let last_second = truth.last_chunk::<50>()?;
        last_second.iter().all(is_cured).then_some(last_second[49])
    });
    assert!((cured.feed_mm_min / cured.rpm - 0.1).abs() < 0.001, "{cured:?}");
    assert!(monitor.output().contains(&format!("({:.0} rpm)", cured.rpm)), "{}", monitor.output());

    assert_eq!(monitor.stop("HUP"), Some(0));
    monitor.wait_until("the programmed speed and feed", || {
        Some(machine.state()).filter(|state| state.rpm == 12_000.0 && (state.feed_mm_min - 1200.0).abs() < 1.0)
    });
}
