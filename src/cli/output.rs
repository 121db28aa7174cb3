//! Files that commands write.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Creates or replaces a file, unless a slip of the hand has named a store or a configuration.
pub fn create(path: &Path) -> Result<File> {
    let is_config = path.extension().is_some_and(|ending| ending == "toml") && path.exists();
    let kind = if is_config { "configuration" } else { "store" };
    let is_precious = is_config || start_of(path).starts_with(b"SQLite format 3");
    ensure!(!is_precious, "{}: this is a {kind}, which would be lost; name another file to write", path.display());
    File::create(path).with_context(|| format!("{}: cannot write this file; check its folder", path.display()))
}

/// Creates a table, or replaces one whose header begins alike.
pub fn create_table(path: &Path, header: &str) -> Result<File> {
    let start = start_of(path);
    let is_alike = start.is_empty() || start.starts_with(header.as_bytes());
    ensure!(is_alike, "{}: this holds something else, which would be lost; name another file to write", path.display());
    create(path)
}

fn start_of(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).ok();
    }
    start
}
