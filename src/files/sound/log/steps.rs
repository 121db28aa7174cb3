//! What an ordinary step from one timestamp of a log to the next looks like.

use super::quantiles::quantiles;

/// Timestamps with this many rows to each, or more, are sparse.
const SPARSE_ROWS: f64 = 2.0;

#[derive(Clone, Copy)]
pub(super) struct RowTime {
    pub row: u64,
    pub line: u64,
    /// In the unit of the timestamps.
    pub ticks: f64,
}

#[derive(Default)]
pub(super) struct StepStatistics {
    /// For one row.
    pub mean_ticks: f64,
    /// A longer step may be a gap.
    pub max_ticks: f64,
    /// Samples seem to be lost throughout, so single gaps cannot be found.
    pub is_uneven: bool,
    /// Where the logger's pace wanders, a pause up to this long is a delay. Zero where the pace is steady.
    pub max_delay_ticks: f64,
    /// The rows at the start that were written faster than they were sampled.
    pub backlog_rows: u64,
}

impl StepStatistics {
    pub fn measure(stamps: &[RowTime], ticks_per_s: f64) -> StepStatistics {
        let row_steps = stamps.windows(2).map(|pair| (pair[1].row - pair[0].row) as f64).collect();
        let statistics = match quantiles(row_steps, [0.5]) {
            Some([rows]) if rows >= SPARSE_ROWS => StepStatistics::of_sparse_stamps(stamps, rows),
            _ => StepStatistics::of_stamped_rows(stamps, ticks_per_s),
        };
        statistics.unwrap_or_default()
    }

    fn of_stamped_rows(stamps: &[RowTime], ticks_per_s: f64) -> Option<StepStatistics> {
        const SPAN_ROWS: usize = 128;
        let neighbours = stamps.windows(2).filter(|pair| pair[1].row == pair[0].row + 1);
        let mut steps: Vec<f64> = neighbours.map(|pair| pair[1].ticks - pair[0].ticks).collect();
        // Coarse and batched stamps repeat, so only the forward steps show the scatter.
        let forward = steps.iter().copied().filter(|&step| step > 0.0).collect();
        let mut scatter = Scatter::of(forward)?;
        if let Some(between_packets) = packet_scatter(&steps, scatter.max_ticks(), ticks_per_s) {
            scatter = between_packets;
        }
        let Scatter { low, median, high } = scatter;
        let max_ticks = scatter.max_ticks();
        steps.retain(|step| step.abs() <= max_ticks);
        // Jitter and rounding cancel over many rows, but frequent losses add up.
        let spans = steps.windows(SPAN_ROWS).step_by(SPAN_ROWS / 8).map(|span| span.iter().sum()).collect();
        let adds_up = quantiles(spans, [0.1, 0.9]).is_some_and(|[short, long]| long - short > 2.0 * high);
        // Losses only lengthen steps. Rows that arrive in bursts shorten some too.
        let is_uneven = adds_up && high > 1.5 * median && low > median / 2.0;
        let pace = Pace::of(&steps, max_ticks, ticks_per_s).unwrap_or_default();
        let steady = &steps[pace.backlog_rows..];
        Some(StepStatistics {
            mean_ticks: steady.iter().sum::<f64>() / steady.len() as f64,
            max_ticks,
            is_uneven,
            max_delay_ticks: pace.max_delay_ticks,
            backlog_rows: pace.backlog_rows as u64,
        })
    }

    /// The rows between two stamps vary in number, so each interval is compared with the time that its rows take.
    fn of_sparse_stamps(stamps: &[RowTime], usual_rows: f64) -> Option<StepStatistics> {
        /// About four standard deviations of normal jitter.
        const MAX_DEVIATION_MEDIANS: f64 = 6.0;
        let intervals =
            || stamps.windows(2).map(|pair| ((pair[1].row - pair[0].row) as f64, pair[1].ticks - pair[0].ticks));
        let periods = intervals().map(|(rows, ticks)| ticks / rows).filter(|&period| period > 0.0).collect();
        let [period] = quantiles(periods, [0.5])?;
        let deviation = |(rows, ticks): (f64, f64)| (ticks - rows * period).abs();
        let [median_deviation] = quantiles(intervals().map(deviation).collect(), [0.5])?;
        // Half of a lost packet; or, where stamps repeat, the whole tick of their clock.
        let repeats = intervals().any(|(_, ticks)| ticks == 0.0);
        let least_ticks = usual_rows * period * if repeats { 1.5 } else { 0.5 };
        let tolerance_ticks = (MAX_DEVIATION_MEDIANS * median_deviation).max(least_ticks);
        let ordinary = || intervals().filter(|&interval| deviation(interval) <= tolerance_ticks);
        let mean_ticks =
            ordinary().map(|(_, ticks)| ticks).sum::<f64>() / ordinary().map(|(rows, _)| rows).sum::<f64>();
        Some(StepStatistics { mean_ticks, max_ticks: mean_ticks + tolerance_ticks, ..StepStatistics::default() })
    }
}

/// The 10 %, 50 % and 95 % quantiles of some steps, in ticks.
#[derive(Clone, Copy)]
struct Scatter {
    low: f64,
    median: f64,
    high: f64,
}

impl Scatter {
    fn of(steps: Vec<f64>) -> Option<Scatter> {
        let [low, median, high] = quantiles(steps, [0.1, 0.5, 0.95])?;
        Some(Scatter { low, median, high })
    }

    fn max_ticks(self) -> f64 {
        self.high + (3.0 * (self.high - self.median)).max(self.median / 2.0)
    }
}

/// The steps between packets, if a logger stamped each row of a packet as it unpacked it, microseconds apart.
fn packet_scatter(steps: &[f64], max_ticks: f64, ticks_per_s: f64) -> Option<Scatter> {
    /// Fewer long steps are gaps.
    const MIN_PACKETS: usize = 8;
    /// USB, Bluetooth and network links deliver more often. Slower bursts are separate captures.
    const MAX_PACKET_S: f64 = 0.25;
    /// Unpacking takes a small part of the time. A link that loses a part of the samples does not look so.
    const MIN_WAITING_SHARE: f64 = 0.75;
    let (long, short): (Vec<f64>, Vec<f64>) = steps.iter().partition(|&&step| step > max_ticks);
    let packets = long.len();
    let scatter = Scatter::of(long)?;
    let waiting_ticks = packets as f64 * scatter.median;
    let waits = waiting_ticks > MIN_WAITING_SHARE * (waiting_ticks + short.iter().sum::<f64>());
    (packets >= MIN_PACKETS && scatter.median <= MAX_PACKET_S * ticks_per_s && waits).then_some(scatter)
}

/// How the logger's pace changes from one part of the log to the next.
#[derive(Default)]
struct Pace {
    max_delay_ticks: f64,
    backlog_rows: usize,
}

impl Pace {
    /// `None` if there are too few steps to tell.
    fn of(steps: &[f64], max_ticks: f64, ticks_per_s: f64) -> Option<Pace> {
        const PARTS: usize = 16;
        const MIN_PART_ROWS: usize = 32;
        /// The interquartile range of the parts' durations. A sensor's oscillator drifts far less; a desktop program
        /// that could not keep up showed 12 %.
        const MAX_STEADY_SHARE: f64 = 0.03;
        /// That program lost nothing in pauses of up to 0.94 s, four times the range of its wander.
        const MAX_DELAY_WANDERS: f64 = 6.0;
        const MAX_DELAY_S: f64 = 2.0;
        let part_rows = Some(steps.len() / PARTS).filter(|&rows| rows >= MIN_PART_ROWS)?;
        let parts: Vec<f64> = steps.chunks_exact(part_rows).map(|part| part.iter().sum()).collect();
        let [short, median, long] = quantiles(parts.clone(), [0.25, 0.5, 0.75])?;
        // Each end of a part may be off by one step.
        let jitter_ticks = 2.0 * max_ticks;
        if long - short > jitter_ticks.max(MAX_STEADY_SHARE * median) {
            let max_delay_ticks = (MAX_DELAY_WANDERS * wander_ticks(&parts)).min(MAX_DELAY_S * ticks_per_s);
            return Some(Pace { max_delay_ticks, backlog_rows: 0 });
        }
        let rushed_parts = parts.iter().take_while(|&&part| part < median - jitter_ticks).count();
        // The rush may end within the next part.
        let backlog_rows = if rushed_parts == 0 { 0 } else { (rushed_parts + 1) * part_rows };
        Some(Pace { max_delay_ticks: 0.0, backlog_rows })
    }
}

/// The range over which the stamps run ahead of and behind their mean pace.
fn wander_ticks(parts: &[f64]) -> f64 {
    let mean = parts.iter().sum::<f64>() / parts.len() as f64;
    let mut offset: f64 = 0.0;
    let mut earliest = 0.0;
    let mut latest = 0.0;
    for part in parts {
        offset += part - mean;
        earliest = offset.min(earliest);
        latest = offset.max(latest);
    }
    latest - earliest
}
