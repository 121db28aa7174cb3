//! The whole loop: a program chatters, the monitor learns, and the rewritten program is quiet.

use firmware_sim::{Contact, Scenario, record};

use crate::support::job::Job;
use crate::support::{Cells, Shop, raised};

#[test]
fn a_program_that_chatters_is_rewritten_from_its_own_cuts_and_then_runs_quietly_and_no_slower() {
    let (shop, mut job) = (Shop::new(), Job::new(Scenario::default(), 8, 0));
    let passes =
        [(9000.0, 0.6), (10500.0, 0.6), (12000.0, 0.7), (15000.0, 0.6), (17000.0, 0.5), (13000.0, 1.4), (13500.0, 1.5)];
    job.passes(passes.map(|(rpm, load)| (job.cut(rpm, 10.0), load)));
    let run = |program: &str, name: &str| {
        let truth = record(&job.scenario, program, &shop.path(name)).unwrap();
        shop.ok(&format!("replay {name} --store {name}.db --no-learn"));
        let cutting = truth.iter().filter(|it| it.contact != Contact::Air).map(|it| it.t_end_s - it.t_start_s);
        let alarms = raised(&shop.export(&format!("{name}.db")).1, "chatter").len();
        (alarms, truth.last().unwrap().t_end_s, cutting.sum::<f64>())
    };
    shop.write("part.nc", job.program());
    let (alarms, before_s, cutting_s) = run(&job.program(), "first");
    assert_eq!(alarms, 2);

    let said = shop.ok("optimize part.nc -c first/machine.toml --store first.db --out new.nc");
    let (alarms, after_s, _) = run(&shop.read("new.nc"), "second");
    println!("{said}{before_s:.1} s before, {after_s:.1} s after");
    assert!(alarms == 0 && after_s <= before_s, "{alarms} alarms, {after_s} s for {before_s}\n{}", shop.read("new.nc"));

    // The monitor's totals of wear are those of `check`.
    shop.ok("export --store first.db --tools tools.csv");
    let checked = shop.command("check part.nc -c first/machine.toml --json").output().unwrap().stdout;
    let work_j = serde_json::from_slice::<serde_json::Value>(&checked).unwrap()["tools"][0]["work_j"].as_f64().unwrap();
    let worn = &shop.table("tools.csv")[0];
    for (column, expected) in [("cutting_s", cutting_s), ("work_j", work_j)] {
        assert!((worn.number(column) / expected - 1.0).abs() < 0.1, "{worn:?}: {expected}");
    }
}
