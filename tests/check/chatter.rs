//! The risk of chatter, from modes and from a store.

use super::support::Cells;
use super::*;

const TOOL: &str = "[[tool]]\nnumber = 1\ndiameter = 10\nteeth = 2\n";
const MODE: &str = "[[tool.mode]]\naxis = 'x'\nfrequency = 922\ndamping = 0.03\nstiffness = 4000\n";

#[test]
fn the_risk_follows_the_diagram_in_each_move_s_direction() {
    let (shop, config) = (Shop::new(), format!("{STOCK}{TOOL}{MODE}"));
    shop.write("mill.toml", &config);
    let limit_mm = |feed_angle: u32| {
        shop.ok(&format!("sld -c mill.toml --tool 1 --ae 5 --feed-angle {feed_angle} --rpm 10000 --out lobes.csv"));
        shop.table("lobes.csv")[0].number("limit_mm")
    };
    let limits_mm = [0, 90].map(limit_mm);
    let depth_mm = (limits_mm[0] * limits_mm[1]).sqrt();
    assert!((limits_mm[0] / limits_mm[1]).ln().abs() > 0.5, "{limits_mm:?}");
    // Climb cuts, half as wide as the tool, along two edges.
    let blocks = format!("G0 X-10 Y60 Z-{depth_mm} / G1 X50 / G0 Z5 / X0 Y-10 / Z-{depth_mm} / G1 Y40");
    let checked = check_in(&shop, &config, &blocks, "");
    let chattering = if limits_mm[0] < limits_mm[1] { 4 } else { 8 };
    assert_eq!(checked.findings(), [(chattering, "chatter")]);
    for line in &checked.lines {
        assert_eq!(line.number("chatter_risk") > 0.5, line["line"] == chattering.to_string(), "{line:?}");
    }
}

#[test]
fn a_store_gives_a_risk_only_where_it_knows_one() {
    let (shop, config) = (Shop::new(), format!("{STOCK}{TOOL}{}", FLAT.replace('1', "2")));
    shop.write("mill.toml", &config);
    let cuts = [9800, 9900, 10000, 10100, 10200].map(|rpm| format!("{rpm},2,10,stable\n{rpm},3,10,unstable\n"));
    shop.write("cuts.csv", format!("rpm,ap_mm,ae_mm,label\n{}", cuts.concat()));
    shop.ok("import cuts.csv -c mill.toml --tool 1 --store cuts.db");
    let slot = |y: u32, z: f64| format!("G0 Z5 / X-10 Y{y} / Z{z} / G1 X70");
    let blocks =
        [slot(6, -0.7), slot(18, -6.0), "G0 Z5 / X30 Y40 / G1 Z-1 / G0 Z5 / T2 M6 / M3".into(), slot(52, -6.0)]
            .join(" / ");
    let checked = check_in(&shop, &config, &blocks, "--store cuts.db");
    let cuts = checked.lines.iter().filter(|line| line.number("ap_max_mm") > 0.0);
    let risks: Vec<f64> = cuts.map(|line| line.number("chatter_risk")).collect();
    assert!(risks[0] < 0.1 && risks[1] > 0.8 && risks[2].is_nan() && risks[3].is_nan(), "{risks:?}");
}
