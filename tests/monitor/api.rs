//! The screen's API, and the state on MQTT.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::part::{self, CLIMB, SLOT};
use crate::support::http::Served;
use crate::support::live::{PATIENCE, Running};
use crate::support::peers::{Broker, Listener};
use crate::support::{Row, Shop};

const LINKS: &str =
    "[controller]\nprotocol = 'json'\naddress = './controller'\n[sensor]\naddress = './sensor'\nrate = 8000\n";

fn config() -> String {
    format!("{}{LINKS}[web]", part::scenario().machine_toml())
}

#[test]
fn other_sites_other_names_and_large_bodies_are_refused() {
    let shop = Shop::new();
    let served = Served::start(&shop, &format!("{}\nhosts = ['mill.example']", config()));
    for (request, status) in [
        ("GET /", 200),
        ("GET /api/state\nHost: MILL.example:80", 200),
        ("GET /api/state\nHost: [::1]:8080", 200),
        ("GET /api/state\nHost: rebound.example", 403),
        ("GET /\nSec-Fetch-Site: cross-site", 200),
        ("GET /api/state\nSec-Fetch-Site: same-site", 403),
        ("POST /api/new-part\nOrigin: http://elsewhere.example", 403),
        ("POST /api/new-part\nOrigin: null", 403),
        (&format!("POST /api/new-part\nOrigin: http://{}", served.address), 202),
        ("GET /assets/../Cargo.toml", 404),
        ("GET /api/diagram?tool=1&ae_mm=NaN", 422),
        ("GET /api/diagram?tool=9&ae_mm=1", 404),
    ] {
        assert_eq!(served.ask(request, "").0, status, "{request}");
    }
    assert_eq!(served.ask("PUT /api/job", &" ".repeat(66_000)).0, 413);
    assert_eq!(served.wait_for("/api/state", |state| state["health"]["new_parts"] != 0)["health"]["new_parts"], 1);
}

#[test]
fn another_address_than_loopback_needs_a_token_which_then_guards_all_but_the_page() {
    let shop = Shop::new();
    shop.write("open.toml", format!("{}\nlisten = '0.0.0.0:0'", config()));
    shop.refuses("run -c open.toml", &["open.toml:", "needs a token"]);
    shop.write("token", "short");
    shop.write("open.toml", format!("{}\ntoken_file = 'token'", config()));
    shop.refuses("run -c open.toml", &["easy to guess"]);

    shop.write("token", "a long; secret\n");
    let served = Served::start(&shop, &shop.read("open.toml"));
    let statuses = |header: &str| {
        ["/", "/api/state", "/metrics", "/healthz"].map(|path| served.ask(&format!("GET {path}\n{header}"), "").0)
    };
    assert_eq!(statuses("Authorization: Bearer a long; secreT"), [200, 401, 401, 401]);
    assert_eq!(statuses("Authorization: Bearer a long; secret"), [200; 4]);
    assert_eq!(served.ask("POST /api/login", r#"{"token": "guess"}"#).0, 401);
    let (_, head, _) = served.ask("POST /api/login", r#"{"token": "a long; secret"}"#);
    let cookie = head.split_once("set-cookie: ").unwrap().1.split_once(';').unwrap().0;
    assert_eq!(statuses(&format!("Cookie: other=1; {cookie}")), [200; 4]);
    assert!(!served.monitor.output().contains("secret"));
}

#[test]
fn a_port_that_is_taken_leaves_the_alarms_working() {
    let (shop, taken) = (Shop::new(), Listener::new());
    shop.write("live.toml", format!("{}\nlisten = '{}'", config(), &taken.address("")[3..]));
    let monitor = Running::spawn(&shop, "live", shop.command("run -c live.toml"));
    monitor.wait_to_say(&["no screen at", "ALARM controller"], 1);
}

#[test]
fn stuck_readers_hold_nothing_up_and_a_name_stays_text_in_the_metrics() {
    let (shop, controller) = (Shop::new(), Listener::new());
    let config =
        config().replace("./controller", &controller.address("tcp")).replace("\"simulated\"", r#""a\"}\n\\b""#);
    let served = Served::start(&shop, &config);
    let stuck: Vec<_> = (0..30).map(|_| served.open("GET /api/events", "")).collect();
    stuck.iter().for_each(|link| rustix::net::sockopt::set_socket_recv_buffer_size(link, 1).unwrap());
    let mut link = controller.accept(&served.monitor);
    let events = BufReader::new(served.open("GET /api/events", "")).lines().map(Result::unwrap);
    let mut states = events.filter_map(|line| serde_json::from_str::<Value>(line.strip_prefix("data: ")?).ok());
    states.find(|state| state["alarms"][1].is_object() && state["state"] == "not-sure").unwrap();
    states
        .find(|state| writeln!(link, r#"{{"x":1,"y":2,"z":9,"rpm":9000}}"#).is_ok() && state["rpm"] == 9000.0)
        .unwrap();

    let metrics = served.ask("GET /metrics", "").2;
    assert!(metrics.contains(r#"lobewatch_alarm{machine="a\"}\n\\b",kind="sensor"} 1"#), "{metrics}");
    assert!(metrics.lines().all(|line| line.starts_with("# ") || line.starts_with("lobewatch_")));
    assert_eq!(served.wait_for("/healthz", |health| health["monitor"] == true)["sensor"], false);
}

#[test]
fn repeats_fold_until_acknowledged_and_a_false_alarm_takes_its_samples_out_of_the_diagram() {
    let (shop, _) = part::recorded(&part::program(&[CLIMB, SLOT], 3));
    shop.ok("replay take --store live.db --no-learn");
    let served = Served::start(&shop, &config());
    let chatter = || {
        Vec::from_iter(
            served.get("/api/alarms").as_array().unwrap().iter().filter(|it| it["kind"] == "chatter").cloned(),
        )
    };
    let review = |id: i64, verdict: Value| served.ask(&format!("POST /api/alarms/{id}"), &verdict.to_string()).0;
    let samples = || shop.export("live.db").0;
    let counts = |sample: &Row| sample["label"] == "unstable" && sample["is_excluded"] == "0";
    let unstable = || Vec::from_iter(samples().into_iter().filter(counts));
    let labels = || Vec::from_iter(samples().iter().map(|sample| sample["label"].clone()));
    let first_labels = labels();
    let (all, [entry]) = (unstable(), &chatter()[..]) else { panic!("{:?}", chatter()) };
    assert_eq!((&entry["count"], &entry["samples"]), (&json!(3), &json!(all.len())));
    let last = entry["id"].as_i64().unwrap();
    assert!(served.get(&format!("/api/alarms/{last}/spectrum"))["db"].as_array().unwrap().len() > 100);

    // The operator has seen only the first two.
    assert_eq!(review(last - 1, json!({ "is_false": true })), 204);
    let [waiting, seen] = &chatter()[..] else { panic!("{:?}", chatter()) };
    assert!(waiting["t_acknowledged"].is_null() && seen["count"] == 2 && seen["is_false"] == true, "{waiting} {seen}");
    assert_eq!(waiting["samples"], unstable().len());

    let diagram = "/api/diagram?tool=1&ae_mm=10";
    let real = served.wait_for(diagram, |diagram| diagram["unstable"] != json!([]));
    review(last, json!({ "is_false": true }));
    // An operator's word proves no cut stable.
    let doubted = served.wait_for(diagram, |diagram| diagram["unstable"] == json!([]));
    assert_eq!((&doubted["stable"], labels()), (&real["stable"], first_labels));
    for id in [last - 1, last] {
        review(id, json!({ "is_false": false }));
    }
    assert_eq!(unstable(), all);
    served.wait_for(diagram, |diagram| diagram["unstable"] != json!([]));
    assert!(served.ask(&format!("GET {diagram}&format=csv"), "").2.starts_with("rpm,limit_mm,low_mm,high_mm\n8000,"));
    assert_eq!(served.ask("GET /api/export/samples.csv", "").2, shop.read("samples.csv"));

    assert_eq!([481, 15].map(|minutes| review(last, json!({ "shelve_minutes": minutes }))), [422, 204]);
    assert!(chatter().iter().all(|entry| entry["t_shelved_until"].is_f64()));
    assert_eq!([last - 1, 9999].map(|id| review(id, json!({ "shelve_minutes": 0 }))), [204, 404]);
    assert!(chatter().iter().all(|entry| entry["t_shelved_until"].is_null()));
}

#[test]
fn the_job_is_saved_only_if_it_is_sound_and_a_program_stays_in_its_folder() {
    let shop = Shop::new();
    let served = Served::start(&shop, &config());
    let (mut job, before) = (served.get("/api/job")["job"].take(), shop.read("live.toml"));
    job["tools"][0]["corner_radius"] = 9.into();
    let (status, _, refusal) = served.ask("PUT /api/job", &job.to_string());
    assert!(status == 422 && refusal.contains("`corner_radius` is 9") && shop.read("live.toml") == before, "{refusal}");
    (job["tools"][0]["corner_radius"], job["material"]) = (1.5.into(), "steel".into());
    assert_eq!(served.ask("PUT /api/job", &job.to_string()).0, 202);
    served.wait_for("/api/job", |saved| saved["job"] == job);

    let upload = |text: &str| served.ask("PUT /api/job/program?name=..%2F..%2Flive.toml", text);
    assert!(upload("G1 X1 F9\nG1 A90").2.contains(":2:"));
    assert_eq!(upload("G0 X0 Y0 Z0\nG1 X1 F9").0, 202);
    served.wait_for("/api/job", |saved| saved["program"] == "_.._live.toml");
    assert_eq!(shop.path("live.programs").read_dir().unwrap().count(), 1);
    assert_eq!(served.ask("DELETE /api/job/program", "").0, 202);
    served.wait_for("/api/job", |saved| saved["program"].is_null());
}

#[test]
#[ignore = "needs mosquitto; run scripts/test"]
fn the_state_and_the_alarms_are_retained_and_a_dead_monitor_is_offline() {
    let shop = Shop::new();
    let broker = Broker::start(&shop, "");
    let retained = |topic: &str| broker.subscribe(topic).recv_timeout(PATIENCE).unwrap();
    for signal in ["KILL", "TERM"] {
        let mut monitor = Running::start(&shop, &format!("{LINKS}[publish]\naddress = '{}'", broker.address("mill")));
        monitor.wait_until("the state", || Some(retained("mill/state")).filter(|state| state["alarms"][1].is_object()));
        assert_eq!(retained("mill/alarm/sensor")["state"], "raised");
        monitor.stop(signal);
        monitor
            .wait_until("the last will", || Some(retained("mill/state")).filter(|state| state["state"] == "offline"));
    }
}
