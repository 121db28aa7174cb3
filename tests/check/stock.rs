//! Stock as a cylinder or a mesh, and the part as one.

use super::support::Cells;
use super::*;

const SLOT: &str = "G0 X-10 Y10 Z-3 / G1 X70";

#[test]
fn a_cylinder_is_cut_as_one() {
    let upright = format!("{STOCK}shape = 'cylinder'\n{FLAT}");
    let chord = |y: f64| y * (900.0 - y * y).sqrt() + 900.0 * (y / 30.0).asin();
    assert_near(check(&upright, SLOT).removed_mm3(), 3.0 * (chord(24.0) - chord(16.0)), 3.0);
    let lying = format!("[stock]\nmin = [0, -10, -20]\nmax = [60, 10, 0]\nshape = 'cylinder'\naxis = 'x'\n{FLAT}");
    assert_near(check(&lying, "G0 X-10 Y0 Z-0.5 / G1 X70").last().number("ae_max_mm"), 2.0 * 9.75f64.sqrt(), 0.15);
}

#[test]
fn the_part_is_the_next_operation_s_stock() {
    let shop = Shop::new();
    check_in(&shop, &format!("{STOCK}resolution = 0.2\n{FLAT}"), SLOT, "--stl first.stl");
    let again = check_in(
        &shop,
        FLAT,
        &format!("{} / G0 Z-3 X-10 / G1 Z-4 / X70", SLOT.replace("G1", "G0")),
        "--stock first.stl --resolution 0.2",
    );
    assert_eq!(again.findings(), []);
    assert_near(again.last().number("ap_max_mm"), 1.0, 0.11);
    assert_near(again.removed_mm3(), 480.0, 3.0);
    // Turned over and moved, the slot lies under Y 146 to 154.
    let turned = format!("[stock]\nfile = 'first.stl'\nflip = 'x'\nmin = [0, 100, 0]\nresolution = 0.2\n{FLAT}");
    let through = check_in(&shop, &turned, "G0 X-10 Y150 Z-1 / G1 X70", "");
    assert_near(through.removed_mm3(), 60.0 * 8.0 * 9.0, 10.0);
}

fn pyramid(faces: usize) -> String {
    let corners = ["0 0 0", "1 0 0", "0 1 0", "0 0 1.0E+00"];
    let facet = |face: &[usize; 3]| {
        let vertices = face.map(|corner| format!("vertex {}\r\n", corners[corner])).concat();
        format!("facet normal 0 0 0\r\nouter loop\r\n{vertices}endloop\r\nendfacet\r\n")
    };
    let facets: String = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]][..faces].iter().map(facet).collect();
    format!("\u{feff}solid\r\n{facets}endsolid\r\n")
}

#[test]
fn a_text_mesh_in_inches_is_read_and_a_broken_one_refused() {
    let shop = Shop::new();
    let config = "[stock]\nfile = 'blank.stl'\nunit = 'in'\n[[tool]]\nnumber = 1\ndiameter = 100\n";
    let unmarked = pyramid(4)[3..].encode_utf16().flat_map(u16::to_le_bytes).collect();
    let with_commas = pyramid(4).replace("1.0E", "1,0E").replacen("solid", "A blank\n\nsolid", 1);
    for contents in [pyramid(4).into_bytes(), unmarked, with_commas.into()] {
        shop.write("blank.stl", contents);
        assert_near(check_in(&shop, config, "G0 X0 Y0 Z30 / G1 Z-1", "").removed_mm3(), 25.4f64.powi(3) / 6.0, 5.0);
    }
    for (contents, cause) in [
        (pyramid(4).replace("0 0 1.0E+00", "nan 0 1"), "blank.stl"),
        (pyramid(4)[..200].into(), "no whole STL"),
        (pyramid(4).replacen("0 0 1.0E+00", "0 0 2", 1), "holes"),
        (pyramid(0), "no volume"),
    ] {
        shop.write("blank.stl", contents);
        shop.refuses("check part.nc -c mill.toml", &["blank.stl", cause]);
    }
}

#[test]
fn a_resolution_that_cannot_fit_is_refused_with_one_that_would() {
    let shop = Shop::new();
    check_in(&shop, &format!("[stock]\nmin = [0, 0, -18]\nmax = [1200, 600, 0]\n{FLAT}"), SLOT, "");
    shop.refuses("check part.nc -c mill.toml --resolution 0.02", &["could take", "0.10 mm or coarser"]);
}
