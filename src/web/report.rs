//! The report of `check`, as one file that needs no network.

use std::io::{BufWriter, Write};

use anyhow::{Context, Result};
use base64::prelude::*;
use base64::write::EncoderWriter;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Map, json};

use super::{ReportFiles, THEME, THREE, ViewerFiles, modules};
use crate::program::check::{Line, Segment, Summary, Trace, tables};
use crate::stock::Mesh;

const PAGE: &str = include_str!("../../web/report/index.html");
const STYLE: &str = include_str!("../../web/report/report.css");

pub struct Report<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub summary: &'a Summary,
    pub lines: &'a [Line],
    pub trace: &'a Trace,
    pub mesh: &'a Mesh,
}

/// Numbers of four bytes each.
struct Array {
    name: String,
    kind: &'static str,
    bytes: Vec<u8>,
}

fn floats(name: impl Into<String>, values: impl Iterator<Item = f32>) -> Array {
    Array { name: name.into(), kind: "f32", bytes: values.flat_map(f32::to_le_bytes).collect() }
}

fn counts(name: &str, values: impl Iterator<Item = u32>) -> Array {
    Array { name: name.into(), kind: "u32", bytes: values.flat_map(u32::to_le_bytes).collect() }
}

impl Report<'_> {
    /// All that comes from the user goes in as base64, so none of it can be taken for markup.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let scripts = modules::<ReportFiles>().chain(modules::<ViewerFiles>()).chain([("three".into(), THREE.into())]);
        let url = |script: Vec<u8>| format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(script));
        let imports: Map<_, _> = scripts.map(|(name, script)| (name, url(script).into())).collect();
        let page = PAGE.replace("{{style}}", &format!("{THEME}{STYLE}"));
        let page = page.replace("{{imports}}", &json!({ "imports": imports }).to_string());
        let (before, after) = page.split_once("{{data}}").context("the report's page has no place for its data")?;
        let mut out = BufWriter::new(out);
        out.write_all(before.as_bytes())?;
        let mut packed = GzEncoder::new(EncoderWriter::new(out, &BASE64_STANDARD), Compression::fast());
        self.write_data(&mut packed)?;
        let mut out = packed.finish()?.finish()?;
        out.write_all(after.as_bytes())?;
        Ok(out.flush()?)
    }

    /// The length of a JSON header, that header, and the arrays that it lists.
    fn write_data(&self, out: &mut impl Write) -> Result<()> {
        let arrays = self.arrays();
        let listed = |array: &Array| json!({ "name": array.name, "type": array.kind, "length": array.bytes.len() / 4 });
        let listed: Vec<_> = arrays.iter().map(listed).collect();
        let header = json!({ "name": self.name, "text": self.text, "summary": self.summary, "arrays": listed });
        let mut header = header.to_string().into_bytes();
        header.resize(header.len().next_multiple_of(4), b' ');
        out.write_all(&(header.len() as u32).to_le_bytes())?;
        out.write_all(&header)?;
        Ok(arrays.iter().try_for_each(|array| out.write_all(&array.bytes))?)
    }

    fn arrays(&self) -> Vec<Array> {
        let path = || self.trace.segments.iter();
        let mut arrays = vec![
            floats("mesh.points", self.mesh.points.iter().flat_map(|point| point.to_array())),
            counts("mesh.triangles", self.mesh.triangles.iter().flatten().copied()),
            floats("path.ends", path().flat_map(|segment| segment.ends).flat_map(|end| end.as_vec3().to_array())),
            counts("path.line", path().map(|segment| segment.line)),
            counts("path.tool", path().map(|segment| segment.kit)),
            counts("path.rapid", path().map(|segment| segment.is_rapid.into())),
            counts("lines.line", self.lines.iter().map(|line| line.number)),
        ];
        for (index, name) in Segment::MEASURES.iter().enumerate() {
            arrays.push(floats(format!("path.{name}"), path().map(|segment| segment.measures[index])));
        }
        for (name, _, value) in &tables::LINES[1..] {
            let values = self.lines.iter().map(|line| value(line).map_or(f32::NAN, |value| value as f32));
            arrays.push(floats(format!("lines.{name}"), values));
        }
        arrays
    }
}
