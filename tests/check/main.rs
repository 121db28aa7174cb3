//! `check` and `optimize`, through the real binary.

#[path = "../support/mod.rs"]
mod support;

mod chatter;
mod cuts;
mod forces;
mod inputs;
mod optimize;
mod stock;

use serde_json::Value;
use support::{Row, Shop};

const STOCK: &str = "[stock]\nmin = [0, 0, -12]\nmax = [60, 60, 0]\n";
const FLAT: &str = "[[tool]]\nnumber = 1\ndiameter = 8\n";
const END_MILL: &str = "[[tool]]\nnumber = 1\ndiameter = 8\nteeth = 3\nflute_length = 20\nstickout = 45\n";
/// Puts the tool beside the stock on line 3, so that the next block is line 4.
const BESIDE: &str = "G0 X-10 Y30 Z5";

struct Checked {
    summary: Value,
    lines: Vec<Row>,
}

impl Checked {
    fn last(&self) -> &Row {
        self.lines.last().unwrap()
    }

    fn findings(&self) -> Vec<(u64, &str)> {
        let findings = self.summary["findings"].as_array().unwrap().iter();
        findings.map(|finding| (finding["line"].as_u64().unwrap(), finding["kind"].as_str().unwrap())).collect()
    }

    fn removed_mm3(&self) -> f64 {
        self.summary["removed_mm3"].as_f64().unwrap()
    }
}

/// The blocks, which ` / ` separates, start on line 3.
#[track_caller]
fn check_in(shop: &Shop, config: &str, blocks: &str, more: &str) -> Checked {
    shop.write("mill.toml", config);
    shop.write("part.nc", format!("G21 G90 T1 M6\nS10000 M3 F1200\n{}\nM30\n", blocks.replace(" / ", "\n")));
    let output = shop.command(&format!("check part.nc -c mill.toml --json --lines lines.csv {more}")).output().unwrap();
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let checked = Checked { summary, lines: shop.table("lines.csv") };
    assert_eq!(output.status.code(), Some((!checked.findings().is_empty()).into()));
    checked
}

#[track_caller]
fn check(config: &str, blocks: &str) -> Checked {
    check_in(&Shop::new(), config, blocks, "")
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}
