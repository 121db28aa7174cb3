//! Time and memory of the solver, of replay and of learning from a large store: `cargo bench --bench speed`.

#[path = "../tests/support/mod.rs"]
mod support;

use firmware_sim::Scenario;
use support::measure::measure;
use support::schooling::School;
use support::{Cells, Shop};

const BENCHMARK: &str = "[machine]\nrpm_min = 6000\n[material.aluminium]\nktc = 600\nkrc = 200\n\
                         [stock]\nmin = [0, 0, -9]\nmax = [9, 9, 0]\n\
                         [[tool]]\nnumber = 1\ndiameter = 10\nflute_length = 10\nteeth = 2\nhelix = 0\n\
                         [[tool.mode]]\naxis = 'x'\nfrequency = 922\ndamping = 0.011\nstiffness = 1340.05\n";
const SAMPLES: u32 = 1_000_000;

/// Repeats the store's samples, spectra and all, each time a little shallower.
fn inflate(shop: &Shop) {
    let store = rusqlite::Connection::open(shop.path("cuts.db")).unwrap();
    let first: u32 = store.query_row("SELECT max(id) FROM samples", [], |row| row.get(0)).unwrap();
    let copies = format!(
        "WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < {SAMPLES} / {first})"
    );
    let changing = ["mxx_mm", "mxy_mm", "myy_mm", "trace_min_mm", "trace_max_mm"];
    let (shallower, changing) =
        (changing.map(|it| format!("{it} * (1 - n % 7 * 0.02)")).join(", "), changing.join(", "));
    let fill = format!(
        "{copies} INSERT INTO samples (id, setup, t_start, t_end, rpm, measured_rpm, ap_mm, ae_mm, direction, entry_deg,
             exit_deg, feed_angle_deg, label, chatter_hz, pace, held_s, {changing})
         SELECT id + n * {first}, setup, t_start, t_end, rpm, measured_rpm, ap_mm * (1 - n % 7 * 0.02), ae_mm, direction,
             entry_deg, exit_deg, feed_angle_deg, label, chatter_hz, pace, held_s, {shallower}
         FROM copies CROSS JOIN samples WHERE id <= {first};
         {copies} INSERT INTO residuals SELECT sample + n * {first}, axes, bands
         FROM copies CROSS JOIN residuals WHERE sample <= {first}"
    );
    store
        .execute_batch(&format!(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {fill}; PRAGMA journal_mode = WAL"
        ))
        .unwrap();
}

fn main() {
    let mut school = School::new(Scenario::default());
    school.cut(30, 0.3..1.2);
    school.make(support::production::job(school.scenario.clone(), true));
    let shop = &school.shop;
    shop.write("benchmark.toml", BENCHMARK);
    for ae_mm in [10.0, 0.5] {
        let (seconds, _) =
            measure(shop, &format!("sld -c benchmark.toml --tool 1 --ae {ae_mm} --rpm 6000:23955:45 --out lobes.csv"));
        println!("400 speeds of the 922 Hz case, {ae_mm} mm wide: {seconds:.2} s");
    }
    for (job, what) in [("job1", "straight passes"), ("job2", "a CAM program")] {
        let recorded_s = shop.table(&format!("{job}/positions.csv")).last().unwrap().number("t");
        let pace = |options: &str| recorded_s / measure(shop, &format!("replay {job} --store {job}{options}")).0;
        let (without, with) = (pace("a.db --no-learn"), pace("b.db"));
        println!("replay of {what}: {without:.0} times real time without learning, {with:.0} with it");
    }
    let sld = "sld -c job1/machine.toml --store cuts.db --tool 1 --ae 10 --out lobes.png";
    let (few_s, few_mb) = measure(shop, sld);
    println!("sld on {} samples: {few_s:.2} s, {few_mb:.0} MB", shop.export("cuts.db").0.len());
    inflate(shop);
    let ((many_s, many_mb), store_mb) =
        (measure(shop, sld), std::fs::metadata(shop.path("cuts.db")).unwrap().len() / 1_000_000);
    println!(
        "sld on {SAMPLES} samples in {store_mb} MB: {many_s:.2} s, {many_mb:.0} MB; {:.1} times as long",
        many_s / few_s
    );
}
