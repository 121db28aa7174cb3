//! Each module uses only what the table in `docs/architecture.md` allows it.

use std::collections::BTreeSet;
use std::path::Path;

use regex_lite::Regex;

const CORE: [&str; 7] = ["stock", "gcode", "vibration", "mechanics", "lobes", "monitor", "program"];

fn code_in(place: &Path) -> String {
    match place.read_dir() {
        Ok(entries) => entries.map(|entry| code_in(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(place).unwrap(),
    }
}

fn captures<'a>(pattern: &str, text: &'a str) -> BTreeSet<&'a str> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found.get(1).unwrap().as_str()).collect()
}

#[test]
fn modules_use_only_what_the_architecture_allows() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let modules = captures(r"(?m)^mod (\w+);", include_str!("../src/lib.rs"));
    for &module in modules.iter().filter(|&&module| module != "cli") {
        let row =
            include_str!("../docs/architecture.md").lines().find(|row| row.starts_with(&format!("| `{module}` |")));
        let listed = row.unwrap_or_else(|| panic!("{module} has no row")).rsplit('|').nth(1).unwrap();
        let mut allowed = captures(r"`(\w+)`", listed);
        allowed.extend(CORE.into_iter().filter(|_| listed.contains("core")).chain([module]));

        let folder = source.join(module);
        let code = code_in(&if folder.is_dir() { folder } else { folder.with_extension("rs") });
        assert!(!code.contains("crate::{"), "{module}: write one `use` for each module");
        let used = &captures(r"crate::(\w+)", &code) & &modules;
        assert!(used.is_subset(&allowed), "{module} uses {:?}", &used - &allowed);
    }
}
