//! Pages for a browser. Their scripts and styles lie in `web/`, and are built into the program.

mod report;

pub use report::Report;
use rust_embed::Embed;

#[derive(Embed)]
#[folder = "web/report"]
#[prefix = "report/"]
struct ReportFiles;

#[derive(Embed)]
#[folder = "web/viewer"]
#[prefix = "viewer/"]
struct ViewerFiles;

const THEME: &str = include_str!("../../web/theme.css");
const THREE: &str = include_str!("../../web/vendor/three.js");

/// The scripts of a folder, each under the name by which it is imported.
fn modules<Folder: Embed>() -> impl Iterator<Item = (String, Vec<u8>)> {
    Folder::iter().filter_map(|name| Some((name.strip_suffix(".js")?.into(), Folder::get(&name)?.data.into())))
}
