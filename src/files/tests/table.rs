use anyhow::Result;

use super::{assert_refused, file};
use crate::files::Table;

type Cut = (Option<f64>, Option<f64>, String);

pub(super) fn cuts(bytes: impl AsRef<[u8]>) -> Result<Vec<Cut>> {
    let file = file(bytes);
    let required: [&[&str]; 2] = [&["rpm", "speed"], &["ap_mm"]];
    let mut table = Table::open(file.path(), &required)?;
    let [rpm, depth] = required.map(|names| table.column(names).unwrap());
    let label = table.column(&["label"]);
    let mut cuts = Vec::new();
    while let Some(row) = table.next_row()? {
        cuts.push((row.number(rpm)?, row.number(depth)?, label.map_or("", |label| row.text(label)).into()));
    }
    Ok(cuts)
}

#[test]
fn every_layout_gives_the_same_rows() {
    let expected = [(Some(12000.0), Some(1.5), "stable".into()), (Some(9500.0), Some(3.175), "chatter".into())];
    for text in [
        "rpm,ap_mm,label\n12000,1.5,stable\n9500,3.175,chatter",
        "sep=;\r\nSpeed;Ap (mm);Label\r\n12.000;1,5;stable\r\n9.500;3,175;chatter\r\n;;\r\n",
        "Cuts of 3 May,,\n\n#rpm, ap_mm , label\n 12000 , 1.5 , \"stable\" \n# worn\n\"9,500\",3.175,chatter,,\n",
        "label\trpm\tap_mm\nstable\t12 000\t1,5\nLabel\tRPM\tap_mm\nchatter\t9'500\t3,175\n",
        "rpm   Ap (mm)  label\n1.2e4  1.5  stable\n9500   3.175  chatter\n",
        "| rpm | ap_mm | label |\n|---|---|---|\n| 12000 | 1.5 | stable |\n| 9500 | 3.175 | chatter |\n",
        "# rpm and ap_mm as measured\nrpm,ap_mm,label\n12000,1.5,stable\n9500,3.175,chatter\n",
        "note,rpm,ap_mm,label\n\"a 1/4\"\" tool,\nnew\",12000,1.5,stable\n1/8\" tool,9500,3.175,chatter\n",
        "With the 3/8\" mill\nlabel,rpm,ap_mm\nstable,12000,1.5\nchatter,9500,3.175\n",
        "rpm,\"Ap\n(mm)\",label\n12000,1.5,stable\n9500,3.175,chatter\n",
    ] {
        assert_eq!(cuts(text).unwrap(), expected, "{text}");
    }
}

#[test]
fn empty_and_missing_cells_are_not_zero() {
    assert_eq!(cuts("rpm,ap_mm,label\n,−2\n").unwrap(), [(None, Some(-2.0), String::new())]);
}

#[test]
fn a_column_shows_its_own_decimal_mark() {
    let speeds: Vec<_> = cuts("rpm;ap_mm\n0,000;1\n500,000;1\n").unwrap().iter().map(|cut| cut.0).collect();
    assert_eq!(speeds, [Some(0.0), Some(500.0)]);
}

#[test]
fn ambiguous_numbers_are_refused() {
    for text in ["rpm;ap_mm\n12,000;1,5", "rpm,ap_mm\n12.000,1.5", "rpm;ap_mm\n12.000;2", "rpm,ap_mm\n\"12.000\",2"] {
        assert_refused(cuts(text), "in column rpm could mean 12000 or 12;");
    }
    assert_refused(cuts("rpm,ap_mm\n9000,\"3,175\""), "could mean 3175 or 3.175; write 3175 or 3.1750");
    assert_refused(cuts("rpm;ap_mm\n9000;1,5\n9000;1.5\n9000;1.250"), ":4: \"1.250\" in column ap_mm could mean");
}

#[test]
fn faults_are_named_with_their_line() {
    for cell in ["1.5 mm", "nan", "inf", "1e999", "1.2.3", "--1", "1 5"] {
        assert_refused(
            cuts(format!("rpm,ap_mm\r\n\r\n9000,{cell}")),
            &format!(":3: \"{cell}\" in column ap_mm is not"),
        );
    }
    assert_refused(cuts("rpm,ap_mm\n#N/A,1"), ":2: \"#N/A\"");
    assert_refused(cuts("rpm,ap_mm\n12000,1,5"), ":2: 3 cells for 2 columns");
    assert_refused(cuts("rpm ap_mm ae_mm\n12000   3"), ":2: 2 cells for 3 columns");
    assert_refused(cuts("rpm,ap_mm,label\n1,1,\"a\n2,2,\"b\"\n"), ":2: a quote");
    assert_refused(cuts("title\nrpm,depth\n1,1"), ":2: \"rpm,depth\" has no column named ap_mm");
    assert_refused(cuts("rpm,ap_mm,RPM\n1,1,2"), ":1: two columns are named rpm");
    assert_refused(cuts("12000,1.5"), "begin the table with the line rpm,ap_mm");
    assert_refused(cuts(""), "empty");
}
