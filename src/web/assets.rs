//! The scripts and styles in `web/`, which are built into the program.

use rust_embed::Embed;

#[derive(Embed)]
#[folder = "web/common"]
#[prefix = "common/"]
struct Common;

#[derive(Embed)]
#[folder = "web/report"]
#[prefix = "report/"]
struct Report;

#[derive(Embed)]
#[folder = "web/screen"]
#[prefix = "screen/"]
struct Screen;

#[derive(Embed)]
#[folder = "web/vendor"]
#[prefix = "vendor/"]
struct Vendor;

#[derive(Embed)]
#[folder = "web/viewer"]
#[prefix = "viewer/"]
struct Viewer;

pub fn get(path: &str) -> Option<Vec<u8>> {
    [Common::get, Report::get, Screen::get, Vendor::get, Viewer::get]
        .iter()
        .find_map(|get| Some(get(path)?.data.into()))
}

/// The scripts whose paths begin so, each with the name by which it is imported, and its path.
pub fn modules(starts: &[&str]) -> impl Iterator<Item = (String, String)> {
    let all = Common::iter().chain(Report::iter()).chain(Screen::iter()).chain(Vendor::iter()).chain(Viewer::iter());
    let wanted = all.filter(|path| starts.iter().any(|start| path.starts_with(start)));
    wanted.filter_map(|path| Some((path.strip_suffix(".js")?.trim_start_matches("vendor/").into(), path.into())))
}
