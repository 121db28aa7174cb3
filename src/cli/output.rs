//! Files that commands write.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Creates or replaces a file, unless a slip of the hand has named a store.
pub fn create(path: &Path) -> Result<File> {
    let mut start = [0; 15];
    let is_store = path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && &start == b"SQLite format 3";
    ensure!(!is_store, "{}: this is a store, which would be lost; name another file to write", path.display());
    File::create(path).with_context(|| format!("{}: cannot write this file; check its folder", path.display()))
}
