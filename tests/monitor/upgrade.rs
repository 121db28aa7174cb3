//! A store and a plant that the release with store format 3 wrote, and what it exported from them.

use std::path::{Path, PathBuf};

use crate::support::postgres::Postgres;
use crate::support::{Cells, Shop, read_table};

fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/stores/released-3").join(name)
}

fn shop() -> Shop {
    let shop = Shop::new();
    for name in ["store.sqlite", "machine.toml"] {
        std::fs::copy(released(name), shop.path(name)).unwrap();
    }
    shop
}

/// The speeds of the samples that are excluded. One was so by hand. Four belong to a false alarm, and that release had
/// labelled them stable.
const BY_HAND: &[f64] = &[9000.0];
const WITH_FALSE_ALARM: &[f64] = &[9000.0, 14500.0, 14500.0, 14500.0, 14500.0];

#[track_caller]
fn assert_whole(shop: &Shop, store: &str, excluded_rpm: &[f64]) {
    shop.ok(&format!("export --store {store} --samples samples.csv --alarms alarms.csv --tools tools.csv"));
    for name in ["samples.csv", "alarms.csv", "tools.csv"] {
        let (now, then) = (shop.table(name), read_table(&released(name)));
        assert!(now.len() >= then.len() && !then.is_empty(), "{name}");
        for then in then {
            let is_kept = now.iter().any(|now| then.iter().all(|(column, cell)| now[column] == *cell));
            assert!(is_kept, "{name} has lost {then:?}");
        }
    }
    let samples = shop.table("samples.csv");
    let excluded = samples.iter().filter(|sample| sample["is_excluded"] == "1");
    assert_eq!(Vec::from_iter(excluded.map(|sample| sample.number("rpm"))), excluded_rpm);

    let sld = format!("sld -c machine.toml --store {store} --tool 1 --ae 10 --rpm 8000:18000:1000 --out lobes.csv");
    let said = shop.run(&sld, 0);
    let said = String::from_utf8([said.stdout, said.stderr].concat()).unwrap();
    assert!(
        said.contains(&format!("{} samples", samples.len() - excluded_rpm.len())) && said.contains("noise of"),
        "{said}"
    );
    let (now, then) = (&shop.table("lobes.csv")[1], &read_table(&released("lobes.csv"))[1]);
    assert!((then.number("low_mm")..then.number("high_mm")).contains(&now.number("limit_mm")), "{now:?} was {then:?}");
}

#[test]
fn a_released_store_migrates_whole() {
    let shop = shop();
    let spectra = "SELECT sum(length(bands)) FROM residuals";
    let before = shop.ask("store.sqlite", spectra);
    assert_whole(&shop, "store.sqlite", WITH_FALSE_ALARM);
    assert_eq!(shop.ask("store.sqlite", spectra), before);
    shop.assert_sound("store.sqlite");
}

#[test]
#[ignore = "needs PostgreSQL; run scripts/test"]
fn a_released_plant_is_read_as_it_is_and_migrates_whole_when_a_monitor_sends() {
    let (server, shop) = (Postgres::start(), shop());
    server.load(&released("plant.sql"));
    let format = || server.ask("SELECT max(version) FROM lobewatch.format").unwrap();
    assert_whole(&shop, &server.with_password(), BY_HAND);
    assert_eq!(format(), "1");

    let count = || server.ask("SELECT count(*) FROM lobewatch.samples").unwrap();
    let before = count();
    shop.write("mill.toml", shop.read("machine.toml") + &server.section(1.0));
    shop.ok("forward -c mill.toml --store store.sqlite");
    assert_eq!((format(), count()), ("2".into(), before));
    assert_whole(&shop, &server.with_password(), WITH_FALSE_ALARM);
}
