//! The noise of some stable cuts beside the learner's model of it, and the path to the sensor that it has found.

use std::f64::consts::LN_10;

use lobewatch_dynamics::lobes::{ComparedBand, Comparison};
use plotters::coord::Shift;
use plotters::prelude::*;

use super::{FONT, Picture};

const HEARD: RGBColor = RGBColor(90, 90, 90);
const FITTED: RGBColor = RGBColor(0, 114, 178);
const TOOL: RGBColor = RGBColor(213, 94, 0);
/// Each panel shows this much below its top, and this much above.
const RANGE_DB: std::ops::Range<f64> = -45.0..5.0;

pub struct SpectraPlot<'a> {
    pub tool: u32,
    pub diameter_mm: f64,
    pub comparisons: &'a [Comparison],
}

impl SpectraPlot<'_> {
    fn draw_panel<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        cut: &Comparison,
        has_legend: bool,
    ) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        let Comparison { setting, depth_mm, seconds, bands } = cut;
        let [first, .., last] = &bands[..] else { return Ok(()) };
        let top = bands.iter().map(|band| band.fitted).fold(f64::MIN, f64::max);
        let peak = bands.iter().find(|band| band.fitted == top).unwrap_or(first);
        let decibels = |level: f64| (10.0 / LN_10 * (level - top)).clamp(RANGE_DB.start, RANGE_DB.end);
        let title = format!(
            "{depth_mm:.2} × {:.1} mm at {:.0}°, {:.0} rpm, {seconds:.1} s",
            setting.width() * self.diameter_mm,
            setting.feed_angle_rad.to_degrees().rem_euclid(180.0),
            setting.rpm
        );
        let mut chart = ChartBuilder::on(area)
            .caption(title, (FONT, 16))
            .margin(8)
            .margin_right(20)
            .x_label_area_size(40)
            .y_label_area_size(50)
            .build_cartesian_2d(first.hz..last.hz, RANGE_DB)?;
        let mut axes = chart.configure_mesh();
        axes.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style((FONT, 14)).x_labels(5).y_labels(6);
        axes.x_desc("Frequency (Hz)").y_desc("dB").x_label_formatter(&|hz| format!("{hz:.0}"));
        axes.y_label_formatter(&|db| format!("{db:.0}")).draw()?;

        let dots = bands.iter().map(|band| Circle::new((band.hz, decibels(band.heard)), 2, HEARD.filled()));
        chart.draw_series(dots)?.label("Heard").legend(|(x, y)| Circle::new((x + 10, y), 2, HEARD.filled()));
        let curve =
            |level: &dyn Fn(&ComparedBand) -> f64| Vec::from_iter(bands.iter().map(|it| (it.hz, decibels(level(it)))));
        for (points, label, style) in [
            (curve(&|band| band.fitted - band.path + peak.path), "Model, without the path", TOOL.stroke_width(1)),
            (curve(&|band| band.fitted), "Model", FITTED.stroke_width(2)),
        ] {
            let series = chart.draw_series(LineSeries::new(points, style))?;
            series.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        if has_legend {
            let mut legend = chart.configure_series_labels();
            legend.position(SeriesLabelPosition::LowerRight).label_font((FONT, 14));
            legend.background_style(WHITE).border_style(BLACK).draw()?;
        }
        Ok(())
    }
}

impl Picture for SpectraPlot<'_> {
    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        let title = format!("Tool {}: the noise of stable cuts, by depth × width and direction of feed", self.tool);
        let area = area.margin(10, 0, 0, 0).titled(&title, (FONT, 24))?;
        for (index, (panel, cut)) in area.split_evenly((2, 3)).iter().zip(self.comparisons).enumerate() {
            self.draw_panel(panel, cut, index == 0)?;
        }
        Ok(())
    }
}
