//! What an operator could tell the monitor about a scenario.

use super::Scenario;

impl Scenario {
    /// The monitor's `[machine]`, `[stock]` and `[[tool]]` sections. Modes, pitch and errors are left for it to find.
    pub fn machine_toml(&self) -> String {
        let Self { machine, stock, tool, material, .. } = self;
        let quoted = |text: &str| toml::Value::from(text).to_string();
        // A hundredth of the diameter, in steps of 0.01 mm.
        let resolution_mm = tool.diameter_mm.round().max(2.0) / 100.0;
        [
            "[machine]".into(),
            format!("name = {}", quoted(&machine.name)),
            format!("rpm_min = {}", machine.rpm_min),
            format!("rpm_max = {}", machine.rpm_max),
            "\n[stock]".into(),
            format!("min = {:?}", stock.min_mm),
            format!("max = {:?}", stock.max_mm),
            format!("material = {}", quoted(&material.name)),
            format!("resolution = {resolution_mm:?}"),
            "\n[[tool]]".into(),
            format!("number = {}", tool.number),
            format!("diameter = {:?}", tool.diameter_mm),
            "corner_radius = 0.0".into(),
            format!("flute_length = {:?}", tool.flute_length_mm),
            format!("teeth = {}", tool.teeth),
            format!("helix = {:?}\n", tool.helix_deg),
        ]
        .join("\n")
    }
}
