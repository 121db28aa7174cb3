//! The fuzzer's entry. `scripts/fuzz` names the parser in `PARSER`.

#![no_main]

use std::sync::LazyLock;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or_default());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lobewatch::fuzzing::parse(&PARSER, bytes));
