//! The sound of a recording over time, with the tooth harmonics and the chatter marked.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::{FONT, Picture, printable};
use crate::vibration::{BANDS, Findings, band_hz, decibels};

const RANGE_DB: f32 = 55.0;
/// Few shades let runs of bands merge, which keeps an SVG small.
const SHADES: f32 = 12.0;
const HARMONIC: RGBColor = RGBColor(0, 114, 178);
const CHATTER: RGBColor = RGBColor(213, 50, 0);

pub struct Spectrogram<'a> {
    pub title: &'a str,
    pub findings: &'a Findings,
    pub teeth: Option<u32>,
}

impl Spectrogram<'_> {
    /// High enough for the loud lines and the chatter's first overtone, as far as the sensor goes.
    fn top_hz(&self, loudest: f32) -> f64 {
        let highest = |least: f32| {
            let bands =
                self.findings.columns.iter().filter_map(|column| column.power.iter().rposition(|&power| power > least));
            f64::from(band_hz(bands.max().unwrap_or(BANDS - 1)))
        };
        let chatter = self.findings.episodes.iter().map(|episode| 2.3 * episode.hz).fold(2000.0, f64::max);
        (1.3 * highest(loudest / 10.0)).max(chatter).min(highest(0.0)).max(100.0)
    }
}

impl Picture for Spectrogram<'_> {
    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        let Findings { columns, episodes, .. } = self.findings;
        let [first, .., last] = &columns[..] else { return Ok(()) };
        let loudest = columns.iter().flat_map(|column| column.power).fold(f32::MIN_POSITIVE, f32::max);
        let top_hz = self.top_hz(loudest);
        let mut chart = ChartBuilder::on(area)
            .caption(format!("{}: darker is louder, over {RANGE_DB} dB", printable(self.title)), (FONT, 24))
            .margin(20)
            .margin_right(40)
            .x_label_area_size(50)
            .y_label_area_size(75)
            .build_cartesian_2d(first.t..last.t, 0.0..top_hz)?;
        let mut axes = chart.configure_mesh();
        axes.disable_mesh().x_desc("Time (s)").y_desc("Frequency (Hz)").label_style((FONT, 18));
        axes.y_label_formatter(&|hz| format!("{hz:.0}")).draw()?;

        for pair in columns.windows(2) {
            let shades =
                pair[0].power.map(|power| ((decibels(power / loudest) / RANGE_DB + 1.0) * SHADES).ceil() as u8);
            let mut band = 0;
            let cells = shades.chunk_by(u8::eq).filter_map(|run| {
                let [low, high] = [band, band + run.len()].map(|band| f64::from(band_hz(band) * 0.9965).min(top_hz));
                band += run.len();
                let grey = (255.0 * (1.0 - (f32::from(run[0]) / SHADES).powf(1.6))) as u8;
                (run[0] > 0 && low < top_hz)
                    .then(|| Rectangle::new([(pair[0].t, low), (pair[1].t, high)], RGBColor(grey, grey, grey).filled()))
            });
            chart.draw_series(cells)?;
        }

        let spacing = f64::from(self.teeth.unwrap_or(1));
        let heard = columns
            .iter()
            .step_by(columns.len().div_ceil(60))
            .filter_map(|column| Some((column.t, column.spindle_hz?)));
        let harmonics = heard.flat_map(|(t, hz)| (1..=40).map(move |multiple| (t, f64::from(multiple) * spacing * hz)));
        chart
            .draw_series(
                harmonics.filter(|&(_, hz)| hz < top_hz).map(|point| Circle::new(point, 2, HARMONIC.filled())),
            )?
            .label(if self.teeth.is_some() { "Tooth harmonics" } else { "Spindle harmonics" })
            .legend(|(x, y)| Circle::new((x + 10, y), 3, HARMONIC.filled()));

        let boxes = episodes.iter().map(|episode| {
            let [low, high] = [-0.015, 0.015].map(|side| (episode.hz + side * top_hz).clamp(0.0, top_hz));
            Rectangle::new([(episode.t_start, low), (episode.t_end.min(last.t), high)], CHATTER.stroke_width(3))
        });
        chart
            .draw_series(boxes)?
            .label(
                self.findings
                    .longest_episode()
                    .map_or("Chatter: none".into(), |episode| format!("Chatter at {:.0} Hz", episode.hz)),
            )
            .legend(|(x, y)| Rectangle::new([(x, y - 5), (x + 20, y + 5)], CHATTER.stroke_width(2)));
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperRight)
            .label_font((FONT, 18))
            .background_style(WHITE)
            .border_style(BLACK)
            .draw()
    }
}
