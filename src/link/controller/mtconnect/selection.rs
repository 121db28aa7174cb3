//! Chooses the data items that the monitor needs, and reads them.

use std::collections::HashMap;

use glam::DVec3;

use super::model::{Device, Item};
use crate::config::{Controller, Unit};
use crate::gcode::MM_AN_INCH;
use crate::link::Decoded;
use crate::link::controller::cycle::Phase;
use crate::link::controller::snapshot::{MACHINE_COORDINATES, Snapshot};
use crate::monitor::Origin;

/// A spindle that turns within this share of its set speed has reached it.
const SLIP: f64 = 0.03;

/// Items are given by their ids.
#[derive(Default)]
pub struct Selection {
    /// Three axes, one item with all three, or none.
    pub position: Vec<String>,
    mm_per_unit: f64,
    offset_mm: DVec3,
    spindles: Vec<Spindle>,
    rpm_per_unit: f64,
    tool: Option<String>,
    line: Option<String>,
    execution: Option<String>,
    mode: Option<String>,
    work_offset: Option<String>,
}

#[derive(Default)]
struct Spindle {
    actual: Option<String>,
    /// With its override.
    commanded: Option<String>,
    programmed: Option<String>,
    percent: Option<String>,
    direction: Option<String>,
}

impl Selection {
    /// Tells what it has chosen, and what is missing.
    pub fn new(device: &Device, controller: &Controller, out: &mut Decoded) -> Self {
        let fields = &controller.fields;
        let id = |key: &String| device.item(key).map_or(key.clone(), |item| item.id.clone());
        let keys =
            [&fields.x, &fields.y, &fields.z, &fields.position, &fields.rpm, &fields.tool, &fields.line, &fields.state];
        if let Some(key) = keys.into_iter().flatten().find(|key| !device.items.is_empty() && device.item(key).is_none())
        {
            out.warn("data item", format!("the device has no data item `{key}`"), "check [controller.fields]");
        }
        let choose = |given: &Option<String>, kinds: &[&str]| {
            let mut found = kinds.iter().flat_map(|kind| device.items.iter().filter(move |item| item.kind == *kind));
            let found = found.find(|item| ["", "ACTUAL", "ABSOLUTE"].contains(&item.sub_type.as_str()));
            given.as_ref().map(id).or(found.map(|item| item.id.clone()))
        };
        let position = position(device, controller, out);
        // An agent converts to millimetres, but an adapter does not.
        let native = position.first().and_then(|id| device.item(id)).filter(|_| controller.is_adapter());
        let native_mm = [("INCH", MM_AN_INCH), ("FOOT", 12.0 * MM_AN_INCH)]
            .into_iter()
            .find_map(|(name, mm)| native.is_some_and(|item| item.native_unit.starts_with(name)).then_some(mm));
        let given_spindle = |key| vec![Spindle { actual: Some(id(key)), ..Spindle::default() }];
        let spindles = fields.rpm.as_ref().map_or_else(|| spindles(device), given_spindle);
        if spindles.is_empty() {
            out.warn(
                "speed",
                "the device has no spindle speed",
                "name `rpm` in [controller.fields], or set `hand_set_rpm`",
            );
        }
        Self {
            position,
            mm_per_unit: controller.unit.map(Unit::mm).or(native_mm).unwrap_or(1.0),
            offset_mm: controller.offset_mm().unwrap_or_default(),
            spindles,
            rpm_per_unit: controller.speed_unit.rpm(),
            tool: choose(&fields.tool, &["TOOL_NUMBER", "TOOL_ID"]),
            line: choose(&fields.line, &["LINE_NUMBER", "LINE", "LINE_LABEL"]),
            execution: choose(&fields.state, &["EXECUTION"]),
            mode: choose(&None, &["CONTROLLER_MODE"]),
            work_offset: choose(&fields.work_offset, &["WORK_OFFSET"]),
        }
    }

    pub fn read(&self, values: &HashMap<String, String>) -> Snapshot {
        let text = |id: &Option<String>| {
            values.get(id.as_ref()?).map(String::as_str).filter(|text| !["", "null", "UNAVAILABLE"].contains(text))
        };
        let number = |id: &Option<String>| finite(text(id)?.trim_start_matches(['N', 'T']));
        let words = self.position.iter().flat_map(|id| values.get(id).map_or("", String::as_str).split([' ', ',']));
        let axes: Option<Vec<f64>> = words.filter(|word| !word.is_empty()).take(3).map(finite).collect();
        let position = axes.and_then(|axes| <[f64; 3]>::try_from(axes).ok()).map(DVec3::from);
        let speed = |spindle: &Spindle| {
            let share = number(&spindle.percent).unwrap_or(100.0) / 100.0;
            let set = number(&spindle.commanded).or(number(&spindle.programmed).map(|rpm| rpm * share)).map(f64::abs);
            let Some(_) = spindle.actual else { return set };
            let actual = number(&spindle.actual)?.abs();
            set.filter(|set| (actual - set).abs() <= SLIP * set).or(Some(actual))
        };
        let signed = |spindle: &Spindle| {
            let is_reversed = text(&spindle.direction) == Some("COUNTER_CLOCKWISE");
            speed(spindle).map(|speed| if is_reversed { -speed } else { speed })
        };
        let fastest = self.spindles.iter().filter_map(signed).max_by(|a, b| a.abs().total_cmp(&b.abs()));
        let is_automatic = text(&self.mode).is_none_or(|mode| mode == "AUTOMATIC");
        Snapshot {
            tip: position.map(|position| position * self.mm_per_unit - self.offset_mm),
            rpm: fastest.map(|speed| speed * self.rpm_per_unit),
            tool: number(&self.tool),
            line: number(&self.line),
            phase: text(&self.execution).and_then(Phase::named).filter(|&phase| is_automatic || phase == Phase::Ready),
            origin: text(&self.work_offset).map(|name| Origin::Named(name.into())),
        }
    }
}

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// An `offset` in the configuration asks for machine coordinates.
fn position(device: &Device, controller: &Controller, out: &mut Decoded) -> Vec<String> {
    let (fields, has_offset) = (&controller.fields, controller.offset_mm().is_some());
    let id = |key: &String| device.item(key).map_or(key.clone(), |item| item.id.clone());
    let found = |kind: &str, axis: Option<usize>, in_work_frame: bool| {
        let fits = |item: &&Item| item.kind == kind && item.axis == axis && item.in_work_frame == in_work_frame;
        let rank = |item: &Item| ["ACTUAL", "", "COMMANDED"].iter().position(|sub_type| *sub_type == item.sub_type);
        device.items.iter().filter(fits).filter_map(|item| Some((rank(item)?, item.id.clone()))).min().map(|(_, id)| id)
    };
    let in_frame = |is_work: bool| {
        let given = [&fields.x, &fields.y, &fields.z].into_iter().enumerate();
        let axes = given.map(|(axis, key)| key.as_ref().map(id).or(found("POSITION", Some(axis), is_work)));
        axes.collect::<Option<Vec<_>>>().or(found("PATH_POSITION", None, is_work).map(|id| vec![id]))
    };
    let chosen = fields.position.as_ref().map(|key| vec![id(key)]).or(in_frame(!has_offset));
    let chosen = chosen.or(in_frame(true)).unwrap_or_default();
    match (chosen.is_empty(), in_frame(false)) {
        (false, _) => out.tell("fields", format!("positions are read from {}", chosen.join(", "))),
        (_, Some(_)) => out.warn("fields", MACHINE_COORDINATES, "set `offset` to where the work's origin lies"),
        _ => out.warn("fields", "the device has no position", "name `x`, `y` and `z` in [controller.fields]"),
    }
    chosen
}

fn spindles(device: &Device) -> Vec<Spindle> {
    const SPEEDS: [&str; 2] = ["ROTARY_VELOCITY", "SPINDLE_SPEED"];
    let speeds = device.items.iter().filter(|item| SPEEDS.contains(&item.kind.as_str()));
    let mut components: Vec<&str> = speeds.map(|item| item.component.as_str()).collect();
    components.dedup();
    let spindle = |component: &str| {
        let own = |kinds: &[&str], sub_types: &[&str]| {
            let fits =
                |item: &&Item| kinds.contains(&item.kind.as_str()) && sub_types.contains(&item.sub_type.as_str());
            device.items.iter().filter(fits).find(|item| item.component == component).map(|item| item.id.clone())
        };
        Spindle {
            actual: own(&SPEEDS, &["ACTUAL", ""]),
            commanded: own(&SPEEDS, &["COMMANDED"]),
            programmed: own(&SPEEDS, &["PROGRAMMED"]),
            direction: own(&["DIRECTION"], &["", "ROTARY"]),
            percent: own(&["ROTARY_VELOCITY_OVERRIDE"], &["", "PROGRAMMED"]).or(own(&SPEEDS, &["OVERRIDE"])),
        }
    };
    components.into_iter().map(spindle).collect()
}
