//! What the user sees of the monitor: alarms on standard output; status, progress and logs on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering;
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use tracing_subscriber::EnvFilter;

use crate::health::Health;
use crate::monitor::{AlarmKind, Event, State, Status, Withheld};

/// Where there is no terminal, the status is logged this often.
const LOG_INTERVAL: Duration = Duration::from_secs(60);

/// The lines at the bottom of the terminal, which other output must step around.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

static LOG_QUEUE: OnceLock<crossbeam_channel::Sender<Vec<u8>>> = OnceLock::new();

pub fn start_logging() {
    struct AroundBars;
    impl Write for AroundBars {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            match LOG_QUEUE.get() {
                Some(queue) => drop(queue.try_send(bytes.into())),
                None => BARS.suspend(|| io::stderr().write_all(bytes))?,
            }
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let filter = EnvFilter::try_from_env("LOBEWATCH_LOG").unwrap_or_else(|_| EnvFilter::new("lobewatch=info"));
    let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(|| AroundBars).log_internal_errors(false);
    // A program that calls us as a library may have its own logger.
    logs.with_ansi(io::stderr().is_terminal()).with_target(false).without_time().try_init().ok();
}

/// From now on, a terminal that is paused or a pipe that is full holds nothing up.
pub fn log_without_waiting() {
    let (queue, lines) = crossbeam_channel::bounded::<Vec<u8>>(1024);
    if LOG_QUEUE.set(queue).is_ok() {
        std::thread::spawn(move || lines.iter().for_each(|line| drop(BARS.suspend(|| io::stderr().write_all(&line)))));
    }
}

/// Gives the queued logs a moment to go out.
pub fn flush_logs() {
    if let Some(queue) = LOG_QUEUE.get() {
        // The last line has been written once an empty one after it has been taken.
        queue.try_send(Vec::new()).ok();
        (0..100).take_while(|_| !queue.is_empty()).for_each(|_| std::thread::sleep(Duration::from_millis(5)));
    }
}

/// Prints a result. A reader that has gone away is no reason to stop.
pub fn say(text: impl Display) {
    BARS.suspend(|| writeln!(io::stdout(), "{text}")).ok();
}

pub fn progress(task: &'static str, length: Option<f64>) -> ProgressBar {
    let template = if length.is_some() { "{msg} {wide_bar} {percent} %, {eta} left" } else { "{spinner} {msg}" };
    let bar = length.map_or_else(ProgressBar::new_spinner, |length| ProgressBar::new(length as u64));
    let bar =
        BARS.add(bar.with_style(style(template)).with_message(task).with_finish(indicatif::ProgressFinish::AndClear));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

/// Prints an alarm that is raised or cleared.
pub fn announce(event: &Event, time: impl Fn(f64) -> String) {
    match event {
        Event::Sample(_) | Event::Worn(..) => {}
        Event::Raised(alarm) => {
            let rpm = alarm.rpm.map(|rpm| format!(" at {rpm:.0} rpm")).unwrap_or_default();
            let line = alarm.line.map(|line| format!(", line {line}")).unwrap_or_default();
            let rank = if alarm.kind == AlarmKind::NearLimit { "WARNING" } else { "ALARM" };
            say(format!("{}  {rank} {}{rpm}{line}: {}", time(alarm.t), alarm.kind.name(), alarm.message));
        }
        Event::Cleared { kind, t } => say(format!("{}  {} is over", time(*t), kind.name())),
    }
}

pub fn summarise(status: &Status) {
    say(format!("{} stable and {} unstable samples", status.stable_samples, status.unstable_samples));
    for (tool, wear) in &status.wear {
        say(format!("{:8.1} s of cutting and {:.1} kJ of work by tool {tool}", wear.cutting_s, wear.work_j / 1000.0));
    }
    for (reason, seconds) in status.withheld.iter().filter(|(_, seconds)| **seconds >= 0.05) {
        say(format!("{seconds:8.1} s without a label: {}", reason.reason()));
    }
}

pub enum News {
    Alarm(Event),
    Status(Box<Status>),
    Summary(Box<Status>),
}

pub struct StatusLine {
    bar: ProgressBar,
    health: Arc<Health>,
    logged: Instant,
    /// The sensor's faults that have been explained already.
    explained: Vec<Withheld>,
    new_parts: u32,
}

impl StatusLine {
    pub fn new(health: Arc<Health>) -> Self {
        let bar = BARS.add(ProgressBar::new_spinner().with_style(style("{wide_msg}")));
        Self { bar, health, logged: Instant::now(), explained: Vec::new(), new_parts: 0 }
    }

    pub fn show(&mut self, news: News) {
        match news {
            News::Alarm(event) => announce(&event, time_of_day),
            News::Status(status) => {
                self.explain(status.state);
                if std::mem::replace(&mut self.new_parts, status.new_parts) < status.new_parts {
                    self.explained.clear();
                    tracing::info!("new part: the stock is whole again");
                }
                let line = describe(&status) + &self.losses();
                if self.bar.is_hidden() && self.logged.elapsed() > LOG_INTERVAL {
                    self.logged = Instant::now();
                    tracing::info!("{line}");
                }
                self.bar.set_message(line);
            }
            News::Summary(status) => {
                self.bar.finish_and_clear();
                summarise(&status);
                if let Some(losses) = self.losses().strip_prefix(" | ") {
                    say(losses);
                }
            }
        }
    }

    fn explain(&mut self, state: State) {
        if let State::Unlabelled(reason) = state
            && let Some(remedy) = reason.remedy().filter(|_| !self.explained.contains(&reason))
        {
            self.explained.push(reason);
            tracing::warn!("no label: {}; {remedy}", reason.reason());
        }
    }

    fn losses(&self) -> String {
        let counts = [(&self.health.garbled, "garbled"), (&self.health.dropped, "dropped")];
        let counts = counts.map(|(count, name)| (count.load(Ordering::Relaxed), name));
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, name)| format!(" | {count} {name}")).collect()
    }
}

fn describe(status: &Status) -> String {
    let state = match status.state {
        State::Waiting => "waiting for data".into(),
        State::SpindleOff => "spindle off".into(),
        State::Stable => "stable".into(),
        State::Forced(hz) => format!("stable, but forced vibration at {hz:.0} Hz"),
        State::Chatter(hz) => format!("chatter at {hz:.0} Hz"),
        State::Unlabelled(Withheld::Air) => "in air".into(),
        State::Unlabelled(reason) => format!("not sure: {}", reason.reason()),
    };
    let alarms = status.alarms.iter().map(|alarm| alarm.kind.name().to_uppercase());
    let rpm = status.rpm.map(|rpm| format!("{rpm:.0} rpm"));
    let cut = status.cut.map(|cut| format!("a_p {:.2} a_e {:.2} mm {}", cut.ap_mm, cut.ae_mm, cut.direction.name()));
    let load = status.load.map(|load| format!("{:.0} % of the limit", 100.0 * load));
    let samples = format!("{} samples", status.stable_samples + status.unstable_samples);
    alarms.chain([state]).chain(rpm).chain(cut).chain(load).chain([samples]).collect::<Vec<_>>().join(" | ")
}

fn time_of_day(unix_s: f64) -> String {
    Timestamp::from_second(unix_s as i64)
        .unwrap_or_default()
        .to_zoned_datetime(TimeZone::system())
        .strftime("%T")
        .to_string()
}
