//! Long arrays for a page, which JSON would make slow.

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};

/// Numbers of four bytes each.
pub struct Array {
    name: String,
    kind: &'static str,
    bytes: Vec<u8>,
}

pub fn floats(name: impl Into<String>, values: impl Iterator<Item = f32>) -> Array {
    Array { name: name.into(), kind: "f32", bytes: values.flat_map(f32::to_le_bytes).collect() }
}

pub fn counts(name: &str, values: impl Iterator<Item = u32>) -> Array {
    Array { name: name.into(), kind: "u32", bytes: values.flat_map(u32::to_le_bytes).collect() }
}

/// The length of a JSON header, that header, and the arrays that it lists.
pub fn pack(mut header: Value, arrays: &[Array], out: &mut impl Write) -> Result<()> {
    let listed = |array: &Array| json!({ "name": array.name, "type": array.kind, "length": array.bytes.len() / 4 });
    header["arrays"] = arrays.iter().map(listed).collect();
    let mut header = header.to_string().into_bytes();
    header.resize(header.len().next_multiple_of(4), b' ');
    out.write_all(&(header.len() as u32).to_le_bytes())?;
    out.write_all(&header)?;
    Ok(arrays.iter().try_for_each(|array| out.write_all(&array.bytes))?)
}
