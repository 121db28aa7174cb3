//! Plots, as SVG or PNG.

mod detection;
mod lobes;
mod response;
mod spectra;
mod spectrogram;
mod table;

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
pub use detection::Detection;
pub use lobes::LobesPlot;
use plotters::coord::Shift;
use plotters::prelude::*;
pub use response::ResponsePlot;
pub use spectra::SpectraPlot;
pub use table::write_table;

const SIZE_PX: (u32, u32) = (1200, 750);
const FONT: &str = "sans-serif";

pub trait Picture {
    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Result<(), DrawingAreaErrorKind<B::ErrorType>>;
}

/// The file's extension chooses the format.
pub fn save(picture: &impl Picture, path: &Path) -> Result<()> {
    let saved = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "svg" => render(picture, SVGBackend::new(path, SIZE_PX)),
        Some(extension) if extension == "png" => render(picture, BitMapBackend::new(path, SIZE_PX)),
        _ => bail!("{}: a picture's name must end in .png or .svg", path.display()),
    };
    saved.with_context(|| format!("{}: cannot write this picture; check its folder", path.display()))
}

pub fn svg(picture: &impl Picture) -> Result<String> {
    let mut text = String::new();
    render(picture, SVGBackend::with_string(&mut text, SIZE_PX))?;
    Ok(text)
}

fn render<B: DrawingBackend>(picture: &impl Picture, backend: B) -> Result<()> {
    // The font is built in, since a machine's PC may have none.
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| anyhow!("the built-in font is unreadable"))?;
    let area = backend.into_drawing_area();
    area.fill(&WHITE)
        .and_then(|()| picture.draw(&area))
        .and_then(|()| area.present())
        .map_err(|error| anyhow!("{error}"))
}

/// A user's text as a title: on one line, and free of what XML forbids.
fn printable(text: &str) -> String {
    text.chars().take(90).map(|character| if character.is_control() { ' ' } else { character }).collect()
}
