//! `import`, on tables as people keep them.

use crate::mill;
use crate::support::{Cells, Shop};

const IMPORT: &str = "import cuts.csv -c mill.toml --tool 1 --store cuts.db";
const PLAIN: &str = "rpm,ap_mm,ae_mm,label,direction,chatter_hz\n\
                     9000,2.54,6.35,stable,climb,\n9000,2.54,6.35,stable,climb,\n12000,5.08,2.54,unstable,conventional,1130\n";

fn cuts(shop: &Shop) -> Vec<[String; 6]> {
    let columns = ["rpm", "ap_mm", "ae_mm", "label", "direction", "chatter_hz"];
    shop.export("cuts.db").0.iter().map(|sample| columns.map(|column| sample[column].clone())).collect()
}

fn imported(table: impl AsRef<[u8]>) -> Shop {
    let shop = mill();
    shop.write("cuts.csv", table);
    shop.ok(IMPORT);
    shop
}

#[test]
fn a_spreadsheet_gives_the_same_cuts_as_a_plain_table() {
    let expected = cuts(&imported(PLAIN));
    assert_eq!(expected[2], ["12000", "5.08", "2.54", "unstable", "conventional", "1130"]);
    let german = "Versuche Fräser 1\r\n\r\nRPM;Ap (mm);Ae (mm);Label;Direction;Chatter (Hz)\r\n9000;2,54;6,35;Stable;Down;-\r\n\
                  9000;2,54;6,35;OK;down milling;0\r\n;;;;;\r\n12000;5,08;2,54;CHATTER;up;1130\r\n";
    let utf16: Vec<u8> = "\u{feff}".encode_utf16().chain(german.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let inches = "Result\tDepth (in)\tWidth (in)\tSpindle speed\tMilling\tFrequency\n\
                  stable\t0.1\t0.25\t9000\t\t\nstable\t0.1\t0.25\t9000\t\t\nchatter\t0.2\t0.1\t12000\tup\t1130\n";
    for table in [german.as_bytes(), &utf16, inches.as_bytes()] {
        assert_eq!(cuts(&imported(table)), expected);
    }
}

#[test]
fn importing_again_adds_only_new_rows() {
    let shop = imported(PLAIN);
    assert!(shop.ok(IMPORT).contains("0 added, 3 in the store already"));
    shop.write("cuts.csv", format!("{PLAIN}9000,2.54,6.35,stable,climb,\n"));
    assert!(shop.ok(IMPORT).contains("1 added"));
    assert_eq!(cuts(&shop).len(), 4);
}

#[test]
fn a_bad_row_is_named_and_nothing_is_imported() {
    let shop = imported(PLAIN);
    for (row, cause) in [
        ("9500,1,5,maybe,,", "\"maybe\" is no label"),
        ("9500,1,12,stable,,", "width in mm is 12"),
        ("9500,,5,stable,,", "depth in mm is missing"),
        ("9500,-1,5,stable,,", "depth in mm is -1"),
        ("9500,1,5,stable,sideways,", "no direction"),
        ("9500,1,5,stable,slot,", "a slot is 10 mm wide"),
        ("fast,1,5,stable,,", "fast"),
    ] {
        shop.write("cuts.csv", format!("{PLAIN}15000,1,5,stable,,\n{row}\n"));
        shop.refuses(IMPORT, &["cuts.csv:6", cause]);
    }
    assert_eq!(cuts(&shop).len(), 3);
}

#[test]
fn exported_samples_can_be_imported() {
    let (first, second) = (imported(PLAIN), mill());
    let expected = cuts(&first);
    second.write("cuts.csv", first.read("samples.csv"));
    second.ok(IMPORT);
    assert_eq!(cuts(&second), expected);
    assert_eq!(second.table("samples.csv")[2].number("entry_deg"), 0.0);
}

#[test]
fn signs_are_units_and_other_tools_are_left_out() {
    let shop = imported("Tool,RPM,Depth (\"),Stepover (%),Result\nT1,12000,0.25,10,stable\n2,12000,9,100,stable\n");
    assert_eq!(cuts(&shop), [["12000", "6.35", "1", "stable", "climb", ""]]);
    let header = "tool,rpm,ap,ae,label\n1.0,12000,1,5,stable\n";
    let shop = imported(format!("{header}2.00,12000,9,3,stable\nT2 rougher,12000,9,3,stable\n"));
    assert_eq!(cuts(&shop), [["12000", "1", "5", "stable", "climb", ""]]);
    shop.write("cuts.csv", format!("{header}6mm flat,12000,9,3,stable\n"));
    shop.refuses(IMPORT, &["cuts.csv:3", "no tool number"]);
}

#[test]
fn a_frequency_can_be_added_later_and_a_fresh_start_counts_tests_anew() {
    let shop = imported(PLAIN.replace("1130", ""));
    shop.write("cuts.csv", PLAIN);
    assert!(shop.ok(IMPORT).contains("0 added"));
    assert_eq!(cuts(&shop)[2][5], "1130");
    shop.ok("exclude --store cuts.db -c mill.toml --tool 1");
    assert!(shop.ok(IMPORT).contains("3 added") && shop.ok(IMPORT).contains("0 added"));
}
