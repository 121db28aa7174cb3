//! The sound of a recording over time, with the tooth harmonics and the chatter marked.

use lobewatch_dynamics::vibration::{BANDS, Findings, band_hz, decibels};
use plotters::coord::Shift;
use plotters::prelude::*;

use super::{FONT, Picture, printable};

const MIN_RANGE_DB: f32 = 25.0;
const MAX_RANGE_DB: f32 = 55.0;
/// The height of the strip above the chart that holds the legend.
const LEGEND_PX: u32 = 30;
/// The room beside the chart, which a chart below it shares.
pub(super) const LEFT_PX: u32 = 75;
pub(super) const RIGHT_PX: u32 = 40;
/// Few shades let runs of bands merge, which keeps an SVG small.
const SHADES: f32 = 12.0;
/// Windows are averaged down to this many stripes, which smooths the noise and also keeps an SVG small.
const STRIPES: usize = 300;
const HARMONIC: RGBColor = RGBColor(0, 114, 178);
pub(super) const CHATTER: RGBColor = RGBColor(213, 50, 0);

pub struct Spectrogram<'a> {
    pub title: &'a str,
    pub findings: &'a Findings,
    pub teeth: Option<u32>,
}

impl Spectrogram<'_> {
    /// High enough for the strong spectral peaks and the chatter's first overtone, as far as the sensor goes.
    fn top_hz(&self, max_power: f32) -> f64 {
        let highest = |min_power: f32| {
            let bands = self
                .findings
                .columns
                .iter()
                .filter_map(|column| column.power.iter().rposition(|&power| power > min_power));
            f64::from(band_hz(bands.max().unwrap_or(BANDS - 1)))
        };
        let chatter = self.findings.episodes.iter().map(|episode| 2.3 * episode.hz).fold(2000.0, f64::max);
        (1.3 * highest(max_power / 10.0)).max(chatter).min(highest(0.0)).max(100.0)
    }

    /// The dynamic range, from the strongest peak down to the noise floor. A wider one would draw the noise in grey.
    fn range_db(&self, max_power: f32, top_hz: f64) -> f32 {
        let bands = (0..BANDS).take_while(|&band| f64::from(band_hz(band)) <= top_hz).count().max(1);
        let shown = self.findings.columns.iter().flat_map(|column| &column.power[..bands]);
        let mut powers = Vec::from_iter(shown.copied());
        let quartile = powers.len() / 4;
        let noise = *powers.select_nth_unstable_by(quartile, f32::total_cmp).1;
        (-decibels(noise / max_power)).round().clamp(MIN_RANGE_DB, MAX_RANGE_DB)
    }

    fn draw_legend<B: DrawingBackend>(
        &self,
        strip: &DrawingArea<B, Shift>,
    ) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        let harmonics = if self.teeth.is_some() { "Tooth harmonics" } else { "Spindle harmonics" };
        let episode = self.findings.longest_episode();
        let chatter = episode.map_or("Chatter: none".into(), |episode| format!("Chatter at {:.0} Hz", episode.hz));
        let middle = strip.dim_in_pixel().0 as i32 / 2;
        strip.draw(&Circle::new((middle - 180, 19), 3, HARMONIC.filled()))?;
        strip.draw(&Text::new(harmonics, (middle - 165, 11), (FONT, 18)))?;
        strip.draw(&Rectangle::new([(middle + 15, 13), (middle + 35, 25)], CHATTER.stroke_width(2)))?;
        strip.draw(&Text::new(chatter, (middle + 45, 11), (FONT, 18)))
    }
}

impl Picture for Spectrogram<'_> {
    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        let Findings { columns, episodes, .. } = self.findings;
        let [first, .., last] = &columns[..] else { return Ok(()) };
        let max_power = columns.iter().flat_map(|column| column.power).fold(f32::MIN_POSITIVE, f32::max);
        let top_hz = self.top_hz(max_power);
        let bottom_hz = f64::from(band_hz(0));
        let range_db = self.range_db(max_power, top_hz);
        let title = format!("{}: darker is louder, over {range_db} dB", printable(self.title));
        let (strip, area) = area.margin(10, 0, 0, 0).titled(&title, (FONT, 24))?.split_vertically(LEGEND_PX);
        self.draw_legend(&strip)?;
        let mut chart = ChartBuilder::on(&area)
            .margin(10)
            .margin_right(RIGHT_PX)
            .x_label_area_size(25)
            .y_label_area_size(LEFT_PX)
            .build_cartesian_2d(first.t..last.t, bottom_hz..top_hz)?;
        let mut axes = chart.configure_mesh();
        axes.disable_mesh().y_desc("Frequency (Hz)").label_style((FONT, 18));
        axes.y_label_formatter(&|hz| format!("{hz:.0}")).draw()?;

        let width = columns.len().div_ceil(STRIPES);
        for (index, stripe) in columns.chunks(width).enumerate() {
            let start = stripe[0].t;
            let end = columns.get((index + 1) * width).unwrap_or(last).t;
            let shades: [u8; BANDS] = std::array::from_fn(|band| {
                let power = stripe.iter().map(|column| column.power[band]).sum::<f32>() / stripe.len() as f32;
                ((decibels(power / max_power) / range_db + 1.0) * SHADES).ceil() as u8
            });
            let mut band = 0;
            let cells = shades.chunk_by(u8::eq).filter_map(|run| {
                let [low, high] =
                    [band, band + run.len()].map(|band| f64::from(band_hz(band) * 0.9965).max(bottom_hz).min(top_hz));
                band += run.len();
                let grey = (255.0 * (1.0 - (f32::from(run[0]) / SHADES).powf(1.6))) as u8;
                (run[0] > 0 && low < top_hz)
                    .then(|| Rectangle::new([(start, low), (end, high)], RGBColor(grey, grey, grey).filled()))
            });
            chart.draw_series(cells)?;
        }

        let spacing = f64::from(self.teeth.unwrap_or(1));
        let spindle_speeds = columns
            .iter()
            .step_by(columns.len().div_ceil(60))
            .filter_map(|column| Some((column.t, column.spindle_hz?)));
        let harmonics =
            spindle_speeds.flat_map(|(t, hz)| (1..=40).map(move |multiple| (t, f64::from(multiple) * spacing * hz)));
        for point in harmonics.filter(|(_, hz)| (bottom_hz..top_hz).contains(hz)) {
            // The rim keeps a dot visible on the dark line that it marks.
            chart.draw_series([Circle::new(point, 4, WHITE.filled()), Circle::new(point, 3, HARMONIC.filled())])?;
        }

        let boxes = episodes.iter().map(|episode| {
            let [low, high] = [-0.015, 0.015].map(|side| (episode.hz + side * top_hz).clamp(bottom_hz, top_hz));
            Rectangle::new([(episode.t_start, low), (episode.t_end.min(last.t), high)], CHATTER.stroke_width(3))
        });
        chart.draw_series(boxes).map(drop)
    }
}
