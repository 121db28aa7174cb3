//! Rewritten feeds, speeds and finishing passes.

use super::support::{Cells, quantile};
use super::*;

const START: &str = "G21 G90 T1 M6\nS10000 M3\n";
/// Starts as a slot, and ends narrow.
const WEDGE: &str = "G0 X-30 Y54 Z5\nG0 Z-3\nG1 X5 F900\nG1 X60 Y63\nG0 Z5\n";
const MODE: &str = "[[tool.mode]]\naxis = 'x'\nfrequency = 922\ndamping = 0.03\nstiffness = 4000\n";

fn shop(config: &str, program: impl AsRef<[u8]>) -> Shop {
    let shop = Shop::new();
    shop.write("mill.toml", config);
    shop.write("part.nc", program);
    shop
}

/// The summary and the steps.
#[track_caller]
fn simulate(shop: &Shop, name: &str) -> (Value, Vec<Row>) {
    let output = shop.command(&format!("check {name} -c mill.toml --json --steps steps.csv")).output().unwrap();
    (serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}")), shop.table("steps.csv"))
}

fn peak(steps: &[Row], column: &str) -> f64 {
    steps.iter().map(|step| step.number(column)).fold(0.0, f64::max)
}

#[test]
fn feeds_hold_the_force_and_save_time_on_the_same_path_in_every_mode() {
    let inch = "G20\nG0 X-1.2 Y2.126 Z0.2\nG0 Z-0.118\nG1 X0.2 F35.\nG1 X2.36 Y2.48\n";
    let increments = "G0 X-30 Y54 Z-3\nG91\nN10G1X35F900\nN20X55Y9\nG90\n";
    let arcs = "G0 X-30 Y54 Z-3\nG1 X5 F900\nG3 X50 Y66 I0 J90.375\nG2 X66 Y50 R16\n";
    for moves in [WEDGE, inch, increments, arcs] {
        let shop =
            shop(&format!("{STOCK}{END_MILL}max_force = 150\nmax_chip = 0.06\n"), format!("{START}{moves}M30\n"));
        let said = shop.ok("optimize part.nc -c mill.toml --feeds --out new.nc");
        let ((old, old_steps), (new, steps)) = (simulate(&shop, "part.nc"), simulate(&shop, "new.nc"));
        let forces = [&old_steps, &steps].map(|steps| peak(steps, "force_max_n"));
        assert!(forces[0] > 155.0 && (135.0..153.0).contains(&forces[1]), "{forces:?}\n{}", shop.read("new.nc"));
        assert!(said.contains(&format!("{:.0} N", forces[1])), "{said}");
        assert!(new["time_s"].as_f64() < old["time_s"].as_f64(), "{said}");
        assert!(steps.iter().all(|step| step.number("ap_mm") == 0.0 || step.number("feed") <= 1801.0));
        for (key, tolerance) in [("feed_length_mm", 0.02), ("removed_mm3", 3.0)] {
            assert_near(new[key].as_f64().unwrap(), old[key].as_f64().unwrap(), tolerance);
        }
    }
}

#[test]
fn untouched_lines_keep_their_bytes_and_the_input_is_never_written() {
    let text = format!("%\n(Fräser Ø8)  \n{START}\n{}m30 ; Ende", WEDGE.replace("G1 X5", "g01 x5. (hinein)"))
        .replace('\n', "\r\n");
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for (encode, mark) in encodings.into_iter().zip(["\u{feff}", "", "\u{feff}"]) {
        let bytes = encode(&format!("{mark}{text}"));
        let shop = shop(&format!("{STOCK}{END_MILL}"), &bytes);
        shop.ok("optimize part.nc -c mill.toml --out new.nc");
        let new = std::fs::read(shop.path("new.nc")).unwrap();
        let (head, tail) = (format!("{mark}{}", text.split("g01").next().unwrap()), "\r\nG0 Z5\r\nm30 ; Ende");
        assert!(new != bytes && new.starts_with(&encode(&head)) && new.ends_with(&encode(tail)));
        assert!(new.windows(encode("(hinein)").len()).any(|window| window == encode("(hinein)")));
        std::os::unix::fs::symlink("part.nc", shop.path("link.nc")).unwrap();
        for name in ["part.nc", "./link.nc", "mill.toml"] {
            shop.refuses(&format!("optimize part.nc -c mill.toml --out {name}"), &[name]);
        }
        assert_eq!(std::fs::read(shop.path("part.nc")).unwrap(), bytes);
    }
}

#[test]
fn a_program_from_a_pipe_is_rewritten_as_its_file_is() {
    let shop = shop(&format!("{STOCK}{END_MILL}"), format!("{START}{WEDGE}M30\n"));
    shop.ok("optimize part.nc -c mill.toml --out new.nc");
    let (reader, mut writer) = std::io::pipe().unwrap();
    std::io::Write::write_all(&mut writer, shop.read("part.nc").as_bytes()).unwrap();
    drop(writer);
    assert!(
        shop.command("optimize /dev/stdin -c mill.toml --out piped.nc")
            .stdin(reader)
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(shop.read("piped.nc"), shop.read("new.nc"));
}

#[test]
fn what_cannot_be_rewritten_is_listed_and_keeps_its_feed() {
    let rest = "G0 X-10 Y10 Z-1\nG1 X[5 * 4]\nM98 P100 L2\nG0 Z5\nG84 X45 Y30 Z-4 R2 F500\nG80\nM30\nO100\nG91 G1 X10\nG90 M99\n";
    let shop = shop(&format!("{STOCK}{END_MILL}max_chip = 0.06\n"), format!("{START}{WEDGE}{rest}"));
    let said = shop.command("optimize part.nc -c mill.toml --feeds --out new.nc").output().unwrap().stdout;
    let said = String::from_utf8(said).unwrap();
    for note in ["line 9: a computed value", "line 12: a tap", "line 16: a line that runs more than once"] {
        assert!(said.contains(note), "{said}");
    }
    assert!(shop.read("new.nc").ends_with(rest.split_once("Z-1\n").unwrap().1));
    let steps = simulate(&shop, "new.nc").1;
    let is_slot = |step: &&Row| step.number("y") == 10.0 && step.number("ap_mm") > 0.0;
    assert_eq!(
        steps.iter().filter(is_slot).map(|step| &*step["feed"]).collect::<std::collections::BTreeSet<_>>().len(),
        1
    );
    assert_eq!(steps.iter().find(is_slot).unwrap().number("feed"), 900.0);
}

#[test]
fn air_is_hurried_through_only_clear_of_a_configured_stock() {
    let comments = "(stockMin:0mm, 0mm, -12mm)\n(stockMax:60mm, 60mm, 0mm)\n";
    for (stock, is_hurried) in [(STOCK, true), ("", false)] {
        let program = format!("{comments}{START}G0 X-80 Y30 Z-3\nG1 X30 F900\nM30\n");
        let shop = shop(&format!("{stock}{END_MILL}"), program);
        shop.ok("optimize part.nc -c mill.toml --feeds --out new.nc");
        let steps = simulate(&shop, "new.nc").1;
        let fast: Vec<&Row> = steps.iter().filter(|step| (901.0..9999.0).contains(&step.number("feed"))).collect();
        assert!(peak(&steps, "ap_mm") > 2.9 && fast.is_empty() != is_hurried, "{}", shop.read("new.nc"));
        assert!(fast.iter().all(|step| step.number("x") <= -5.99), "{}", shop.read("new.nc"));
    }
}

#[test]
fn a_part_that_gives_way_is_held_to_one_deflection_better_than_by_a_constant_feed_or_force() {
    let stiffness = "[stock.stiffness]\nalong = 'x'\npoints = [[0, 6000], [60, 2000]]\n";
    let program = format!("{START}G0 X-10 Y62.8 Z-5\nG1 X70 Y62 F1200\nM30\n");
    let shop = shop(&format!("{STOCK}{END_MILL}max_chip = 0.2\n"), program);
    shop.ok("optimize part.nc -c mill.toml --feeds --out force.nc");
    shop.write("mill.toml", format!("{STOCK}{stiffness}{END_MILL}max_chip = 0.2\n"));
    shop.ok("optimize part.nc -c mill.toml --feeds --out deflection.nc");
    let spreads = ["part.nc", "force.nc", "deflection.nc"].map(|name| {
        let steps = simulate(&shop, name).1;
        let along = steps.iter().filter(|step| (5.0..55.0).contains(&step.number("x")));
        let [low, high] = [0.0, 1.0].map(|it| quantile(along.clone().map(|step| step.number("deflection_max_mm")), it));
        high / low - 1.0
    });
    println!("{spreads:?}");
    assert!(spreads[2] < 0.15 && 3.0 * spreads[2] < spreads[0].min(spreads[1]), "{spreads:?}");
}

#[test]
fn compensation_takes_most_of_the_wall_error_away_within_its_bound() {
    let contour = "G0 X-10 Y63.4 Z-6\nG1 X56 F1500\nG2 X63.4 Y56 I0 J-7.4\nG1 Y-10\n";
    let config = format!("{STOCK}resolution = 0.05\n{}", END_MILL.replace("45", "60"));
    let shop = shop(&config, format!("{START}{contour}M30\n"));
    let along = |name: &str, column: &str| {
        let steps = simulate(&shop, name).1;
        let top = steps.iter().filter(|step| (10.0..50.0).contains(&step.number("x")));
        quantile(top.map(|step| step.number(column)), 0.5)
    };
    let compensate = |method: &str, name: &str| -> Vec<f64> {
        let said = shop.ok(&format!("optimize part.nc -c mill.toml --compensate --deflection {method} --out new.nc"));
        let row = said.lines().find(|line| line.contains(name)).unwrap();
        row.split_whitespace().filter_map(|word| word.parse().ok()).collect()
    };
    // The contact points also give the wall a form over its height, which no shift can mend.
    let errors = compensate("elements", "with their form");
    assert!(errors[0] > 0.02 && errors[1] < 0.3 * errors[0], "{errors:?}");
    let errors = compensate("contact", "offset");
    assert!(errors[0] > 0.02 && errors[1] < 0.3 * errors[0], "{errors:?}");
    assert_near(63.4 - along("new.nc", "y"), errors[0], 0.2 * errors[0]);
    assert_eq!(along("new.nc", "feed"), 1500.0);

    shop.ok("optimize part.nc -c mill.toml --deflected --out bent.nc");
    assert_near(along("bent.nc", "y") - 63.4, errors[0], 0.2 * errors[0]);
    shop.write("mill.toml", format!("{config}[optimize]\nmax_compensation = 0.01\n"));
    shop.ok("optimize part.nc -c mill.toml --compensate --out new.nc");
    assert_near(along("new.nc", "y"), 63.39, 0.0011);
    shop.write("mill.toml", config.replace("stickout = 60\n", ""));
    assert!(shop.ok("optimize part.nc -c mill.toml --compensate --out new.nc").contains("bending is not known"));
}

#[test]
fn a_speed_is_changed_out_of_the_cut_with_its_chip_or_a_depth_is_named() {
    let slot =
        |depth_mm: f64| format!("G21 G90 T1 M6\nS12000 M3\nG0 X-10 Y30 Z-{depth_mm}\nG1 X70 F1200\nG0 Z5\nM30\n");
    let machine = "[machine]\nrpm_min = 5000\nrpm_max = 20000\n";
    let shop = shop(&format!("{machine}{STOCK}{END_MILL}"), slot(2.0));
    assert!(shop.ok("optimize part.nc -c mill.toml --speeds --out new.nc").contains("no diagram covers"));
    assert_eq!(shop.read("new.nc"), slot(2.0));

    shop.write("mill.toml", format!("{machine}{STOCK}{END_MILL}max_surface_speed = 490\n{MODE}"));
    shop.run("check part.nc -c mill.toml", 1);
    let speeds = ["wear", "safe", "fast"].map(|goal| {
        let said = shop.ok(&format!("optimize part.nc -c mill.toml --speeds --prefer {goal} --out new.nc"));
        shop.ok("check new.nc -c mill.toml");
        let cut: Vec<Row> = simulate(&shop, "new.nc").1.into_iter().filter(|it| it.number("ap_mm") > 0.0).collect();
        assert!(cut.iter().all(|it| it["rpm"] == cut[0]["rpm"]));
        assert_near(cut[0].number("feed") / cut[0].number("rpm"), 0.1, 1e-4);
        assert!(said.contains(&format!("line 4: 12000 rpm becomes {}\n", cut[0].number("rpm"))), "{said}");
        cut[0].number("rpm")
    });
    assert!(
        speeds.is_sorted() && speeds[0] < speeds[2] && speeds[2] <= 490e3 / 8.0 / std::f64::consts::PI,
        "{speeds:?}"
    );

    shop.write("mill.toml", format!("{machine}{STOCK}{END_MILL}max_surface_speed = 350\n{MODE}"));
    shop.write("part.nc", slot(11.0));
    let said = String::from_utf8(shop.run("optimize part.nc -c mill.toml --speeds --out new.nc", 1).stdout).unwrap();
    assert!(said.contains("line 4: no speed is surely stable 11.00 mm deep;"), "{said}");
}

#[test]
fn what_may_be_a_real_cut_is_not_taken_for_air() {
    let pass = "G0 X-10 Y30 Z5\nG0 Z-2\nG1 X70 F600\nG0 Z5\n";
    let (back, subprograms) = ("G0 X-10 Y30\nZ-2\n", format!("O1\nM0\nM99\nO2\n{pass}M99\n"));
    let fixtures = "G10 L2 P1 X0 Y0 Z0\nG10 L2 P2 X100 Y0 Z0\nG54\n";
    for (before, last, why) in [
        (format!("{pass}M0\nG0 X-10\nZ-2\n"), "G1 X70", "M0"),
        (format!("{fixtures}{pass}G55\nG0 X-10 Y30\nZ-2\n"), "G1 X70", "another work offset"),
        ("G0 X-10 Y30 Z5\nG0 Z[3-#501]\n".into(), "G1 X70 F600", "guessed"),
        ("G0 X-10 Y80 Z-8\nG41 D1 G1 Y63.5 F600\n".into(), "G1 X70", "guessed"),
        ("F600\nG0 X-10 Y30 Z-2\n/G1 X70\nG0 Z5\nX-10\nZ-2\n".into(), "G1 X70", "skipped"),
        ("#1=600\nF#1\nG0 X-30 Y30 Z-2\n".into(), "G1 X70", "computed feed"),
        ("#1=-600\nF-#1\nG0 X-30 Y30 Z-2\n".into(), "G1 X70", "computed feed"),
        (format!("{pass}M0 Turn the part\n{back}"), "G1 X70", "M0"),
        (format!("#1=0\n{pass}o9 if [#1 EQ 1]\nM0\no9 endif\n{back}"), "G1 X70", "M0"),
        (format!("{}{back}", pass.replace("F600", "F600 M0")), "G1 X70", "M0"),
        (format!("{pass}M60\n{back}"), "G1 X70", "M60"),
        (format!("{pass}M98 P1\n{back}"), "G1 X70", "M0"),
        (format!("M98 P2\nM0\n{back}"), "G1 X70", "M0"),
        (format!("F600\n/M98 P2\n{back}"), "G1 X70", "skipped"),
        (format!("{pass}G0 X-10 Y10\nZ-2\nN5 /G0 Z20\n"), "G1 X70", "skipped"),
        (format!("{pass}G0 X-10 Y10\nZ-2\nG0 /Z20\n"), "G1 X70", "skipped"),
        (format!("{pass}G52 X100\n{back}"), "G1 X70", "origin"),
        (format!("{pass}G92 X-30\n{back}"), "G1 X70", "origin"),
        (format!("{fixtures}{pass}G10 L2 P1 X100\n{back}"), "G1 X70", "origin"),
        ("G0 X-10 Y-30 Z-2\n".into(), "G1 X70 F600", "never meets the stock, which"),
    ] {
        let shop = shop(&format!("{STOCK}{END_MILL}"), format!("{START}{before}{last}\nM30\n{subprograms}"));
        let said = shop.command("optimize part.nc -c mill.toml --feeds --out new.nc").output().unwrap().stdout;
        assert!(String::from_utf8(said).unwrap().contains(why), "{why}");
        let steps = simulate(&shop, "new.nc").1;
        assert!(steps.last().unwrap().number("feed") == 600.0, "{}", shop.read("new.nc"));
    }
    let harmless = format!("%PART A/B\n{START}M0\n/M8\n#1=4/2\n#2=[#1/2]\n{pass}M1\n{back}G1 X70\nM30\n");
    let hurried = shop(&format!("{STOCK}{END_MILL}"), harmless);
    assert!(!hurried.ok("optimize part.nc -c mill.toml --feeds --out new.nc").contains("Left alone"));
    // This move may start elsewhere, so it must stay whole.
    let shop =
        shop(&format!("{STOCK}{END_MILL}"), format!("{START}G0 X-10 Y-10 Z-2\nG0 Y[30]\nG1 X70 Y-10 F600\nM30\n"));
    shop.ok("optimize part.nc -c mill.toml --feeds --out new.nc");
    assert_eq!(shop.read("new.nc").matches("G1").count(), 1);
}

#[test]
fn a_new_speed_has_its_dwell_after_the_start_and_does_not_reach_the_next_tool() {
    let tools = format!(
        "[machine]\nspindle_acceleration = 500\n{STOCK}{END_MILL}{MODE}{}",
        END_MILL.replace("number = 1", "number = 2")
    );
    let pass = "G0 Z-2.\nG1 X70. F1200.\nG0 Z5.\n";
    let shop =
        shop(&tools, format!(":1000\nG21 T1 M6\nG0 X-10. Y30. Z5. S12000 M3\n{pass}T2 M6\nM3\nG0 X-10.\n{pass}M30\n"));
    shop.ok("optimize part.nc -c mill.toml --speeds --prefer fast --out new.nc");
    let (new, steps) = (shop.read("new.nc"), simulate(&shop, "new.nc").1);
    let dwell = new.split_once("M3\n").unwrap().1.lines().find(|line| line.starts_with("G4 P")).unwrap();
    assert!(!dwell.contains('.') && !new.split_once("M3\n").unwrap().0.contains("G4"), "{new}");
    let speeds =
        |tool: &str| steps.iter().rfind(|it| it["tool"] == tool && it.number("feed") < 9999.0).unwrap().number("rpm");
    assert!(speeds("1") > 12000.0 && speeds("2") == 12000.0, "{new}");
}
