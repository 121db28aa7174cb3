//! Bad input gets exit status 2 and a message with the place and the cause, and harms nothing that is stored.

use std::fs;

use rusqlite::Connection;

use crate::part::{self, CLIMB};
use crate::support::Shop;

/// A shop with a recording in `take`, and its samples in `kept.db`.
fn shop_with_samples() -> Shop {
    let (shop, _) = part::recorded(&part::program(&[CLIMB], 1));
    shop.ok("replay take --store kept.db");
    assert!(!shop.export("kept.db").0.is_empty());
    shop
}

/// Spoils one file of the recording at a time.
#[track_caller]
fn assert_replay_refuses(shop: &Shop, name: &str, cases: &[(&[u8], &[&str])]) {
    let (path, stored) = (format!("take/{name}"), shop.export("kept.db"));
    for (contents, parts) in cases {
        shop.write(&path, contents);
        shop.refuses("replay take --store kept.db", &[&[name], *parts].concat());
        assert_eq!(shop.export("kept.db"), stored, "{parts:?}");
    }
    fs::remove_file(shop.path(&path)).unwrap();
    shop.refuses("replay take --store kept.db", &[name]);
}

#[test]
fn a_bad_configuration() {
    let shop = shop_with_samples();
    shop.write("mill.toml", "[controller]\naddress = './controller'");
    shop.refuses("run -c mill.toml --store new.db", &["mill.toml", "[sensor]"]);
    shop.refuses("run -c absent.toml --store new.db", &["absent.toml"]);
    assert!(!shop.path("new.db").exists());
    let cases: [(&[u8], &[&str]); 4] = [
        (b"[machine]\nrpm_mx = 9000", &["line 2", "rpm_mx", "rpm_max"]),
        (b"[machine]\nname = 'mill", &["line 2"]),
        (b"\n\n[[tool]]\nnumber = 1\ndiameter = -6", &[":3", "`diameter` is -6", "from 0.05 to 500"]),
        (
            b"[stock]\nmin = [0, 0, 0]\nmax = [9000, 9000, 900]\nresolution = 0.01",
            &[":1", "use a resolution of 1.70 mm"],
        ),
    ];
    assert_replay_refuses(&shop, "machine.toml", &cases);
}

#[test]
fn a_configuration_in_a_code_page_is_read_with_a_warning() {
    let (shop, _) = part::recorded("G4 P1");
    shop.write("take/machine.toml", b"[machine]\nname = 'Fr\xe4se'");
    let notes = String::from_utf8(shop.run("replay take --store new.db", 0).stderr).unwrap();
    assert!(notes.contains("machine.toml:2: not UTF-8"), "{notes}");
}

#[test]
fn bad_positions() {
    let shop = shop_with_samples();
    let torn_at_the_end = shop.read("take/positions.csv") + "99,1,2,three,12000,1\n";
    let last_line = format!(":{}", torn_at_the_end.lines().count());
    let cases: [(&[u8], &[&str]); 7] = [
        (b"", &["empty"]),
        (b"t,x,y,z,rpm", &["no positions", "`detect`"]),
        (b"t,x,y,rpm\n0,1,2,12000", &[":1", "no column named z"]),
        (b"t,x,y,z,rpm\n1,0,0,9,0\n0.5,0,0,9,0", &[":3", "sort the rows"]),
        (b"t,x,y,z,rpm\n0,1e9,0,9,0", &[":2", "millimetres"]),
        (b"t,x,y,z,rpm\n1797854113,0,0,9,0", &[":2", "from the start of the sound"]),
        (torn_at_the_end.as_bytes(), &[&last_line, "three"]),
    ];
    assert_replay_refuses(&shop, "positions.csv", &cases);
}

#[test]
fn a_bad_sound() {
    let shop = shop_with_samples();
    let whole = fs::read(shop.path("take/vibration.wav")).unwrap();
    let no_channels = [&whole[..22], &[0, 0], &whole[24..]].concat();
    let cases: [(&[u8], &[&str]); 5] = [
        (b"", &["empty"]),
        (&whole[..30], &["cut short"]),
        (&whole[..44], &["no samples"]),
        (&no_channels, &["0 channels"]),
        (&[0, 1, 2, 3].repeat(100), &["not WAV", "ffmpeg"]),
    ];
    assert_replay_refuses(&shop, "vibration.wav", &cases);
    shop.write("short.wav", &whole[..2044]);
    shop.refuses("detect short.wav --rpm 12000", &["short.wav", "too short"]);
    shop.write("log.csv", "x\n1\n-1\n2\n");
    shop.refuses("detect log.csv --rpm 12000", &["log.csv", "--rate"]);
}

#[test]
fn a_file_that_is_not_our_store_is_left_as_it_is() {
    let shop = shop_with_samples();
    let kept = fs::read(shop.path("kept.db")).unwrap();
    shop.write("notes.db", "Not a database, but somebody's notes.\n".repeat(9));
    shop.write("torn.db", &kept[..5000]);
    shop.write("newer.db", &kept);
    for (name, sql) in [("newer.db", "PRAGMA user_version = 999"), ("other.db", "CREATE TABLE parts (name)")] {
        Connection::open(shop.path(name)).unwrap().execute_batch(sql).unwrap();
    }
    let causes = ["not a database", "malformed", "newer lobewatch", "another program's"];
    for (name, cause) in ["notes.db", "torn.db", "newer.db", "other.db"].into_iter().zip(causes) {
        let before = fs::read(shop.path(name)).unwrap();
        shop.refuses(&format!("replay take --store {name}"), &[name, cause]);
        shop.refuses(&format!("export --store {name}"), &[name, cause]);
        assert!(fs::read(shop.path(name)).unwrap() == before, "{name} was changed");
    }
    shop.refuses("export --store absent.db", &["absent.db", "no such store"]);
    assert!(!shop.path("absent.db").exists());
}

#[test]
fn neither_a_store_nor_a_recording_is_written_over() {
    let shop = shop_with_samples();
    let before = (shop.export("kept.db"), shop.read("take/positions.csv"));
    shop.refuses("export --store kept.db --samples both.csv --alarms both.csv", &["both.csv", "named twice"]);
    shop.refuses("export --store kept.db --samples kept.db", &["kept.db", "would be lost"]);
    shop.write("mill.toml", "controller.address = './controller'\nsensor = { address = './sensor', rate = 8000 }");
    shop.refuses("run -c mill.toml --store kept.db --record take", &["take", "recording here already"]);
    assert_eq!((shop.export("kept.db"), shop.read("take/positions.csv")), before);
}
