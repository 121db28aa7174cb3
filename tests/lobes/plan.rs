//! `plan`, with its programs run on the simulated machine.

use firmware_sim::{Contact, Scenario, Truth, record};

use crate::mill;
use crate::support::Shop;

const PLAN: &str = "plan -c mill.toml --store cuts.db --tool 1";

/// The moments in which `test.nc` cuts. None of them may be in a rapid or a descent.
fn run_program(shop: &Shop) -> Vec<Truth> {
    let program = shop.read("test.nc");
    let truth =
        record(&Scenario::default(), &program.replace(" G40", "").replace("\nM0\n", "\n\n"), &shop.path("take"))
            .unwrap();
    let cutting: Vec<Truth> = truth.into_iter().filter(|truth| truth.contact != Contact::Air).collect();
    assert!(cutting.iter().all(|truth| program.lines().nth(truth.line - 1).unwrap().starts_with("G1 X")), "{program}");
    cutting
}

#[test]
fn the_program_makes_the_planned_cut_in_every_direction() {
    for (way, angle, contact) in
        [("climb", 0, Contact::Climb), ("conventional", 90, Contact::Conventional), ("climb", 180, Contact::Climb)]
    {
        let shop = mill();
        let said = shop
            .ok(&format!("{PLAN} --ae 4 --direction {way} --feed-angle {angle} --max-risk 0.2 --json --out test.nc"));
        let planned: serde_json::Value = serde_json::from_str(&said).unwrap();
        assert!(planned["chatter_risk"].as_f64().unwrap() <= 0.2 && !shop.path("cuts.db").exists());
        let cutting = run_program(&shop);
        let middle = cutting[cutting.len() / 2];
        assert_eq!((middle.contact, Some(middle.rpm)), (contact, planned["rpm"].as_f64()));
        assert!((middle.ap_mm - planned["ap_mm"].as_f64().unwrap()).abs() < 0.01 && (middle.ae_mm - 4.0).abs() < 0.05);
    }
}

#[test]
fn classic_tests_cut_a_lane_at_each_speed() {
    for (test, least_mm) in [("ramps", 0.0..0.2), ("sweep", 0.49..0.51)] {
        let shop = mill();
        shop.ok(&format!("{PLAN} --ae 5 --test {test} --ap 0.5 --rpm 9000:15000:3000 --out test.nc"));
        let cutting = run_program(&shop);
        let passes: Vec<_> = cutting.chunk_by(|a, b| a.rpm == b.rpm).collect();
        assert_eq!(passes.iter().map(|pass| pass[0].rpm).collect::<Vec<_>>(), [9000.0, 12000.0, 15000.0]);
        for pass in passes {
            assert!(least_mm.contains(&pass[pass.len() / 5].ap_mm) && pass[pass.len() * 9 / 10].ap_mm > 0.42);
            assert!((pass[pass.len() / 2].ae_mm - 5.0).abs() < 0.05);
        }
    }
}

#[test]
fn a_test_that_does_not_fit_is_refused() {
    let shop = mill();
    shop.refuses(
        &format!("{PLAN} --ae 10 --test sweep --ap 1 --rpm 9000:18000:1000 --out test.nc"),
        &["100.0 mm", "80.0"],
    );
    shop.refuses(&format!("{PLAN} --ae 10 --test sweep --ap 19.5 --out test.nc"), &["bottom of the stock"]);
    shop.refuses(&format!("{PLAN} --ae 10 --test sweep --ap 1 --rpm 20000 --out test.nc"), &["8000 to 18000"]);
    shop.refuses(&format!("{PLAN} --ae 10 --feed-angle 30 --out test.nc"), &["0, 90, 180 or 270"]);
    assert!(!shop.path("test.nc").exists());
}

#[test]
fn the_next_test_goes_on_below_the_last() {
    let shop = mill();
    let planned: serde_json::Value =
        serde_json::from_str(&shop.ok(&format!("{PLAN} --ae 5 --used 3 --json --out test.nc"))).unwrap();
    assert!(shop.read("test.nc").contains(&format!("G1 Z-{:.3} ", 3.0 + planned["ap_mm"].as_f64().unwrap())));
    shop.refuses(&format!("{PLAN} --ae 5 --used 18 --out test.nc"), &["fresh stock"]);
    shop.refuses(&format!("{PLAN} --ae 5 --out mill.toml"), &["configuration", "would be lost"]);
}

#[test]
fn no_test_is_faster_than_the_tool_allows() {
    let shop = mill();
    shop.write("mill.toml", format!("{}max_surface_speed = 300", crate::MILL));
    assert!(shop.ok(&format!("{PLAN} --ae 5")).contains("Next test: 9"));
}
