//! `sld`, from configured modes.

use firmware_sim::{Axis, Cut, Direction, Scenario, limit};

use crate::support::{Cells, Shop};
use crate::{MILL, mill};

const SLD: &str = "sld -c mill.toml --tool 1 --rpm 8000:18000:2000";

/// A tool that is flexible along X and stiff along Y, as the simulator and as the configuration describe it.
fn tapped() -> (Scenario, Shop) {
    let (mut scenario, shop) = (Scenario::default(), mill());
    (scenario.machine.speed_error, scenario.modes[1].stiffness_n_mm, scenario.tool.pitch_deg) =
        (0.0, 60000.0, vec![112.0, 120.0, 128.0]);
    let mode = |mode: &firmware_sim::Mode| {
        let (axis, hz) = (if mode.axis == Axis::X { "x" } else { "y" }, mode.frequency_hz);
        format!(
            "[[tool.mode]]\naxis = '{axis}'\nfrequency = {hz}\ndamping = {}\nstiffness = {}\n",
            mode.damping, mode.stiffness_n_mm
        )
    };
    let modes: String = scenario.modes.iter().map(mode).collect();
    shop.write(
        "mill.toml",
        format!("{MILL}pitch = [112, 120, 128]\n{modes}[material.aluminium]\nktc = 800\nkrc = 250\n"),
    );
    (scenario, shop)
}

#[test]
fn the_predicted_diagram_is_that_of_the_simulator() {
    let (scenario, shop) = tapped();
    for (ae_mm, direction, way, feed_angle_deg) in
        [(10.0, Direction::Climb, "climb", 0.0), (2.0, Direction::Conventional, "conventional", -60.0)]
    {
        shop.ok(&format!("{SLD} --ae {ae_mm} --direction {way} --feed-angle {feed_angle_deg} --out lobes.csv"));
        for row in shop.table("lobes.csv") {
            let cut = Cut { direction, feed_angle_deg, ..Cut::climb(row.number("rpm"), ae_mm) };
            let true_mm = limit(&scenario, &cut).unwrap().depth_mm;
            assert!((row.number("limit_mm") / true_mm - 1.0).abs() < 0.03, "{row:?} against {true_mm}");
            assert!(row.number("low_mm") < true_mm && row.number("high_mm") >= true_mm);
        }
    }
}

#[test]
fn the_worst_direction_is_no_better_than_any() {
    let shop = tapped().1;
    let limits = |angle: &str| {
        shop.ok(&format!("{SLD} --ae 5 --ap 2 --feed-angle {angle} --out lobes.csv"));
        shop.table("lobes.csv")
            .iter()
            .map(|row| (row.number("limit_mm"), row.number("chatter_risk")))
            .collect::<Vec<_>>()
    };
    let worst = limits("worst");
    for angle in ["0", "45", "90"] {
        assert!(worst.iter().zip(limits(angle)).all(|(worst, one)| worst.0 <= one.0 && worst.1 >= one.1));
    }
    assert!(worst.iter().zip(limits("0")).any(|(worst, one)| worst.0 < 0.6 * one.0));
}

#[test]
fn pictures_show_the_cuts_of_their_own_width_by_shape() {
    let shop = tapped().1;
    shop.write(
        "cuts.csv",
        "rpm,ap_mm,ae_mm,label\n9000,0.3,10,stable\n10000,0.4,10,stable\n14000,5,10,chatter\n9000,1,2,stable\n",
    );
    shop.ok("import cuts.csv -c mill.toml --tool 1 --store cuts.db");
    let said = shop.ok(&format!("{SLD} --store cuts.db --ae 10 --out lobes.svg --out lobes.png"));
    assert!(["fed along +X", "Best speed", "cm³/min", "Mode along X"].iter().all(|part| said.contains(part)), "{said}");
    shop.refuses(&format!("{SLD} --ae 10 --out cuts.csv"), &["cuts.csv", "would be lost"]);
    // One circle is in the key.
    assert_eq!(shop.read("lobes.svg").matches("<circle").count(), 3);
    assert!(std::fs::read(shop.path("lobes.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn what_is_missing_is_named() {
    let shop = mill();
    shop.refuses(&format!("{SLD} --ae 5 --out lobes.csv"), &["--store", "[[tool.mode]]"]);
    shop.refuses(&format!("{SLD} --ae 12 --out lobes.csv"), &["--ae", "10 mm"]);
    shop.refuses(&format!("{SLD} --ae 5 --out lobes.pdf"), &["lobes.pdf", ".svg"]);
    shop.refuses(&format!("{SLD} --ae 5 --store none.db --out lobes.csv"), &["none.db", "no such store"]);
    shop.refuses("sld -c mill.toml --tool 1 --ae 5 --rpm 9000:8000:10 --out lobes.csv", &["must rise"]);
    shop.write("mill.toml", format!("{MILL}[[tool.mode]]\naxis = 'x'\nfrequency = 900\ndamping = 3\nstiffness = 9000"));
    shop.refuses(&format!("{SLD} --ae 5 --out lobes.csv"), &["mill.toml:7", "0.03"]);
    shop.write("mill.toml", MILL.replace("teeth = 3", ""));
    shop.refuses(&format!("{SLD} --ae 5 --out lobes.csv"), &["mill.toml", "`teeth`"]);
}
