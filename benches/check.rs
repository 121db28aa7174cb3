//! Time and memory of `check`, against the machine's time and FreeCAD's height map: `cargo bench --bench check`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::process::Command;

use support::measure::measure;
use support::{Cells, Shop};

struct Case {
    name: &'static str,
    size_mm: [f64; 3],
    resolution_mm: f64,
    diameter_mm: f64,
    is_ball: bool,
    feed: u32,
    path: Vec<[f64; 3]>,
}

/// Back and forth along X, in `pieces` moves a row.
fn raster(corners: [[f64; 2]; 2], rows: u32, pieces: u32, height: impl Fn(f64, f64) -> f64) -> Vec<[f64; 3]> {
    let at = |axis: usize, part: f64| corners[0][axis] + (corners[1][axis] - corners[0][axis]) * part;
    let point = |(row, piece): (u32, u32)| {
        let piece = if row % 2 == 0 { piece } else { pieces - piece };
        let (x, y) = (at(0, f64::from(piece) / f64::from(pieces)), at(1, f64::from(row) / f64::from(rows - 1)));
        [x, y, height(x, y)]
    };
    (0..rows).flat_map(|row| (0..=pieces).map(move |piece| (row, piece))).map(point).collect()
}

/// Lifts the tool before and after a stretch of path.
fn pass(mut path: Vec<[f64; 3]>) -> Vec<[f64; 3]> {
    let above = |[x, y, _]: [f64; 3]| [x, y, 2.0];
    path.insert(0, above(path[0]));
    path.push(above(path[path.len() - 1]));
    path
}

fn pocket() -> Case {
    let level = |level: i32| pass(raster([[15.0; 2], [105.0, 65.0]], 14, 1, |_, _| -3.0 * f64::from(level)));
    let path = (1..=5).flat_map(level).collect();
    Case {
        name: "Pocket",
        size_mm: [120.0, 80.0, 20.0],
        resolution_mm: 0.1,
        diameter_mm: 10.0,
        is_ball: false,
        feed: 1500,
        path,
    }
}

/// Rows of 1000 lines, 0.4 mm apart.
fn relief(name: &'static str, rows: u32) -> Case {
    let width_mm = 0.4 * f64::from(rows);
    let path =
        pass(raster([[0.0; 2], [200.0, width_mm]], rows, 999, |x, y| (x / 9.0).sin() * (y / 7.0).cos() * 2.0 - 3.0));
    Case {
        name,
        size_mm: [200.0, width_mm, 10.0],
        resolution_mm: 0.1,
        diameter_mm: 6.0,
        is_ball: true,
        feed: 2000,
        path,
    }
}

/// Faces all of it, so that no tile stays implicit, and then cuts it into strips.
fn sheet() -> Case {
    let over = |rows: u32, z: f64| pass(raster([[0.0; 2], [1200.0, 600.0]], rows, 1, |_, _| z));
    let path = [over(121, -1.0), over(13, -7.0), over(13, -13.0), over(13, -18.5)].concat();
    Case {
        name: "Sheet",
        size_mm: [1200.0, 600.0, 18.0],
        resolution_mm: 0.2,
        diameter_mm: 6.35,
        is_ball: false,
        feed: 4000,
        path,
    }
}

impl Case {
    fn write(&self, shop: &Shop) {
        let Self { size_mm: [x, y, z], resolution_mm, diameter_mm, feed, .. } = *self;
        let corner_mm = if self.is_ball { diameter_mm / 2.0 } else { 0.0 };
        let stock = format!("[stock]\nmin = [0, 0, -{z}]\nmax = [{x}, {y}, 0]\nresolution = {resolution_mm}\n");
        shop.write(
            "mill.toml",
            format!("{stock}[[tool]]\nnumber = 1\ndiameter = {diameter_mm}\ncorner_radius = {corner_mm}\n"),
        );
        let moves: Vec<String> = self.path.iter().map(|[x, y, z]| format!("G1 X{x:.3} Y{y:.3} Z{z:.3}")).collect();
        shop.write("part.nc", format!("G21 G90 S12000 M3 F{feed}\n{}\n", moves.join("\n")));
    }

    /// `None` without FreeCAD.
    fn height_map_s(&self, shop: &Shop) -> Option<f64> {
        let numbers =
            [&self.size_mm[..], &[self.resolution_mm, self.diameter_mm, u8::from(self.is_ball).into()]].concat();
        let output = Command::new("/usr/bin/python3")
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/height_map.py"))
            .arg(shop.path("part.nc"))
            .args(numbers.iter().map(f64::to_string))
            .output();
        String::from_utf8(output.ok()?.stdout).ok()?.lines().last()?.parse().ok()
    }
}

fn main() {
    let shop = Shop::new();
    for case in [pocket(), relief("Relief", 100), relief("Long relief", 1000), sheet()] {
        case.write(&shop);
        let runs = (0..3).map(|_| measure(&shop, "check part.nc -c mill.toml --lines lines.csv"));
        let (seconds, mb) = runs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        let machine_s: f64 = shop.table("lines.csv").iter().map(|line| line.number("time_s")).sum();
        let peer = case
            .height_map_s(&shop)
            .map_or("no FreeCAD".into(), |peer_s| format!("{:.2} of FreeCAD's time", seconds / peer_s));
        let (name, lines) = (case.name, case.path.len());
        println!(
            "{name}, {lines} lines: {seconds:.2} s, {mb:.0} MB; {:.0} times the machine's speed; {peer}",
            machine_s / seconds
        );
    }
}
