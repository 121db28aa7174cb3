//! What `detect` has found in a recording: its spectrogram, and below that the reason for each window's verdict.

use lobewatch_dynamics::vibration::Findings;
use lobewatch_dynamics::vibration::chatter::{Cause, STABLE_LOG_ODDS, alarm_log_odds, probability};
use plotters::coord::Shift;
use plotters::prelude::*;

use super::spectrogram::{CHATTER, LEFT_PX, RIGHT_PX, Spectrogram};
use super::{FONT, Picture};

const SPECTROGRAM_PX: u32 = 440;
const LEGEND_PX: u32 = 56;
/// Of the log odds.
const RANGE: std::ops::Range<f32> = -7.0..10.0;
/// A long recording shows, of each run of windows, the one that is most like chatter.
const MAX_DOTS: usize = 1000;
const NO_LINE: RGBColor = RGBColor(200, 200, 200);

pub struct Detection<'a> {
    pub title: &'a str,
    pub findings: &'a Findings,
    pub teeth: Option<u32>,
    pub sensitivity: f64,
}

/// From the palette of Okabe and Ito, which colour-blind readers can tell apart.
fn colour(cause: Cause) -> RGBColor {
    match cause {
        Cause::Ringing => RGBColor(230, 159, 0),
        Cause::Noise => RGBColor(86, 180, 233),
        Cause::Forced => RGBColor(0, 114, 178),
        Cause::Alias => RGBColor(204, 121, 167),
        Cause::Tone => RGBColor(0, 158, 115),
        Cause::OtherSpeed => BLACK,
        Cause::RunOut => RGBColor(170, 160, 30),
    }
}

fn draw_legend<B: DrawingBackend>(strip: &DrawingArea<B, Shift>) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
    let left = (LEFT_PX + 10) as i32;
    strip.draw(&Text::new("The likeliest cause of the line that is most like chatter:", (left, 8), (FONT, 18)))?;
    let causes = Cause::ALL.map(|cause| (cause.name(), colour(cause)));
    let mut x = left + 5;
    for (name, colour) in [("chatter", CHATTER)].into_iter().chain(causes).chain([("no line", NO_LINE)]) {
        strip.draw(&Circle::new((x, 42), 5, colour.filled()))?;
        strip.draw(&Text::new(name, (x + 11, 34), (FONT, 18)))?;
        x += 45 + 9 * name.len() as i32;
    }
    Ok(())
}

impl Picture for Detection<'_> {
    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        let Self { title, findings, teeth, sensitivity } = *self;
        let (top, bottom) = area.split_vertically(SPECTROGRAM_PX);
        Spectrogram { title, findings, teeth }.draw(&top)?;
        let [first, .., last] = &findings.columns[..] else { return Ok(()) };
        let (strip, bottom) = bottom.split_vertically(LEGEND_PX);
        if findings.moments.is_empty() {
            let text = "Time is in seconds. No spindle speed is heard, so no window is judged.";
            return strip.draw(&Text::new(text, (LEFT_PX as i32 + 10, 8), (FONT, 18)));
        }
        draw_legend(&strip)?;
        let mut chart = ChartBuilder::on(&bottom)
            .margin(10)
            .margin_right(RIGHT_PX)
            .x_label_area_size(50)
            .y_label_area_size(LEFT_PX)
            .build_cartesian_2d(first.t..last.t, RANGE)?;
        let mut axes = chart.configure_mesh();
        axes.disable_mesh().x_desc("Time (s)").y_desc("Log odds of chatter").label_style((FONT, 18));
        axes.y_labels(5).y_label_formatter(&|log_odds| format!("{log_odds:.0}")).draw()?;

        let levels = [(alarm_log_odds(sensitivity, 0.0), "alarm above"), (STABLE_LOG_ODDS, "stable below")];
        for (log_odds, _) in levels {
            chart.draw_series(LineSeries::new([(first.t, log_odds), (last.t, log_odds)], RGBColor(120, 120, 120)))?;
        }
        let runs = findings.moments.chunks(findings.moments.len().div_ceil(MAX_DOTS));
        let shown = runs.filter_map(|run| run.iter().max_by(|a, b| a.log_odds.total_cmp(&b.log_odds)));
        chart.draw_series(shown.filter(|moment| moment.t <= last.t).map(|moment| {
            let colour = if moment.log_odds > 0.0 { CHATTER } else { moment.cause.map_or(NO_LINE, colour) };
            Circle::new((moment.t, moment.log_odds.clamp(RANGE.start, RANGE.end)), 3, colour.filled())
        }))?;
        let label = |(log_odds, name): (f32, &str)| {
            let text = format!("{name} {:.0} %", 100.0 * probability(log_odds));
            EmptyElement::at((first.t, log_odds)) + Text::new(text, (8, -17), (FONT, 16))
        };
        chart.draw_series(levels.map(label)).map(drop)
    }
}
