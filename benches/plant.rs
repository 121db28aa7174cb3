//! 200 monitors forward to one PostgreSQL, which crashes meanwhile: `cargo bench --bench plant`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use firmware_sim::Scenario;
use rusqlite::Connection;
use support::live::Running;
use support::postgres::Postgres;
use support::schooling::School;

const MONITORS: usize = 200;
/// Each store starts with its samples so many times over, and gains them once more in each round.
const BACKLOG: usize = 6;
const ROUNDS: usize = 4;
const UNPLUGGED: &str = "[controller]\naddress = './controller'\n[sensor]\naddress = './sensor'\nrate = 1000\n";

fn repeat(store: &Connection, first: i64, times: usize) {
    let columns =
        "setup, t_start, t_end, rpm, ap_mm, ae_mm, direction, entry_deg, exit_deg, feed_angle_deg, label, pace,
                   mxx_mm, mxy_mm, myy_mm, trace_min_mm, trace_max_mm, held_s";
    let once = format!(
        "INSERT INTO samples ({columns}) SELECT {columns} FROM samples WHERE id <= {first} ORDER BY id;
         INSERT INTO residuals SELECT sample + (SELECT max(id) FROM samples) - {first}, axes, bands FROM residuals
         WHERE sample <= {first};"
    );
    store.busy_timeout(Duration::from_secs(60)).unwrap();
    store.execute_batch(&format!("BEGIN IMMEDIATE; {} COMMIT", once.repeat(times))).unwrap();
}

fn main() {
    let (server, mut school) = (Postgres::start(), School::new(Scenario::default()));
    school.cut(2, 0.3..1.2);
    school.make(support::production::job(school.scenario.clone(), true));
    let (shop, first) = (&school.shop, school.shop.ask("cuts.db", "SELECT max(id) FROM samples"));
    let open = |name: &str| Connection::open(shop.path(&format!("{name}.db"))).unwrap();
    repeat(&open("cuts"), first, BACKLOG - 1);
    let names = Vec::from_iter((0..MONITORS).map(|index| format!("mill-{index}")));
    for name in &names {
        std::fs::copy(shop.path("cuts.db"), shop.path(&format!("{name}.db"))).unwrap();
        open(name)
            .execute_batch(&format!("UPDATE setups SET machine = '{name}'; UPDATE alarms SET machine = '{name}'"))
            .unwrap();
        shop.write(&format!("{name}.toml"), format!("[machine]\nname = '{name}'\n{UNPLUGGED}{}", server.section(10.0)));
    }
    let start = |name: &String| {
        Running::spawn(shop, name, shop.command(&format!("run -c {name}.toml --store {name}.db --no-web")))
    };
    let wait_for = |rows: usize| {
        let (began, count) = (Instant::now(), || server.ask("SELECT count(*) FROM lobewatch.samples")?.parse().ok());
        while count() < Some(rows) {
            assert!(began.elapsed() < Duration::from_secs(900), "{:?} of {rows} rows have come", count());
            std::thread::sleep(Duration::from_secs(1));
        }
    };
    let (began, each_round) = (Instant::now(), MONITORS * first as usize);
    let mut monitors: Vec<Running> = names.iter().map(start).collect();
    wait_for(BACKLOG * each_round);
    let seconds = began.elapsed().as_secs_f64();
    println!(
        "{} samples in {seconds:.0} s: {:.0} a second",
        BACKLOG * each_round,
        (BACKLOG * each_round) as f64 / seconds
    );

    for round in 0..ROUNDS {
        names.iter().for_each(|name| repeat(&open(name), first, 1));
        std::thread::sleep(Duration::from_secs(3));
        server.crash();
        for index in (round..MONITORS).step_by(10) {
            monitors[index].stop("KILL");
            monitors[index] = start(&names[index]);
        }
        assert!(server.resume());
    }
    let total = (BACKLOG + ROUNDS) * each_round;
    wait_for(total);
    drop(monitors);
    for name in &names {
        shop.ok(&format!("forward -c {name}.toml --store {name}.db"));
        for table in ["samples", "alarms"] {
            let digest = "count(*) * 1000000007 + sum(abs(uid) % 1000 * id)";
            let own = shop.ask(&format!("{name}.db"), &format!("SELECT {digest} FROM {table}"));
            let sent = server.ask(&format!("SELECT {digest} FROM lobewatch.{table} WHERE machine = '{name}'"));
            assert_eq!(sent, Some(own.to_string()), "{table} of {name}");
        }
    }
    let bytes: f64 = server.ask("SELECT pg_total_relation_size('lobewatch.samples')").unwrap().parse().unwrap();
    println!("after {ROUNDS} crashes and {} kills, none of {total} samples is lost or doubled", ROUNDS * MONITORS / 10);
    println!("{:.0} bytes a sample", bytes / total as f64);
}
