//! One status report, such as `<Run|MPos:-25.140,-20.000,-21.000|FS:900,12000>`, or Grbl 0.9's with commas alone.

use glam::DVec3;

/// Lengths are in the controller's own unit.
#[derive(Debug, Default, PartialEq)]
pub struct Status {
    pub activity: Activity,
    pub is_legacy: bool,
    pub machine: Option<DVec3>,
    pub work: Option<DVec3>,
    pub decimals: usize,
    pub offset: Option<DVec3>,
    /// For each minute.
    pub feed: Option<f64>,
    pub rpm: Option<f64>,
    /// `None` if the report does not say which way the spindle turns.
    pub is_reversed: Option<bool>,
    pub line: Option<u32>,
    pub tool: Option<u32>,
    /// Of the spindle and of the feed, in percent.
    pub overrides: Option<[u8; 2]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    /// The controller answers `$$` now.
    Resting,
    Running,
    Held,
    /// Such as a jog, homing or a tool change.
    #[default]
    Other,
}

impl Status {
    /// `None` if it is garbled. There is no checksum, so every field that we use must be well formed.
    pub fn parse(line: &str) -> Option<Self> {
        let body = line.strip_prefix('<')?.strip_suffix('>').filter(|body| !body.contains(['<', '>']))?;
        let is_legacy = body.split_once(['|', ',']).is_none_or(|(state, _)| body[state.len()..].starts_with(','));
        let body = if is_legacy { with_bars(body) } else { body.into() };
        let mut fields = body.split('|');
        let mut status = Self { activity: Activity::named(fields.next()?)?, is_legacy, ..Self::default() };
        for (name, value) in fields.filter_map(|field| field.split_once(':')) {
            match name {
                "MPos" => status.machine = Some(status.point(value)?),
                "WPos" => status.work = Some(status.point(value)?),
                "WCO" => status.offset = Some(status.point(value)?),
                "FS" => {
                    let numbers: Vec<f64> = numbers(value)?;
                    (status.feed, status.rpm) = (Some(*numbers.first()?), Some(numbers.get(1)?.abs()));
                }
                "Ov" => status.overrides = numbers(value).and_then(|all| Some([*all.get(2)?, all[0]])),
                "A" if value.contains(['S', 'C']) => status.is_reversed = Some(value.contains('C')),
                "Ln" => status.line = Some(value.parse().ok()?),
                "T" => status.tool = Some(value.parse().ok()?),
                _ => {}
            }
        }
        status.offset = status.offset.or(status.machine.zip(status.work).map(|(machine, work)| machine - work));
        status.machine.or(status.work).map(|_| status)
    }

    /// X, Y and Z. A lost byte usually leaves one of them with fewer decimals.
    fn point(&mut self, text: &str) -> Option<DVec3> {
        let mut numbers =
            text.split(',').map(|number| Some((number.parse::<f64>().ok()?, number.split_once('.')?.1.len())));
        let [(x, decimals), (y, of_y), (z, of_z)] = [numbers.next()??, numbers.next()??, numbers.next()??];
        self.decimals = decimals;
        Some(DVec3::new(x, y, z)).filter(|point| decimals == of_y && decimals == of_z && point.is_finite())
    }
}

impl Activity {
    fn named(state: &str) -> Option<Self> {
        match state.split(':').next()? {
            // grblHAL is probing.
            _ if state == "Run:2" => Some(Self::Other),
            "Idle" | "Alarm" => Some(Self::Resting),
            "Run" => Some(Self::Running),
            "Hold" | "Door" => Some(Self::Held),
            name => name.bytes().all(|byte| byte.is_ascii_alphabetic()).then_some(Self::Other),
        }
    }
}

/// In Grbl 0.9, a comma before a letter begins a field.
fn with_bars(body: &str) -> String {
    let mut parts = body.split(',');
    let state = parts.next().unwrap_or_default().to_owned();
    parts.fold(state, |body, part| body + if part.starts_with(char::is_alphabetic) { "|" } else { "," } + part)
}

fn numbers<T: std::str::FromStr>(text: &str) -> Option<Vec<T>> {
    text.split(',').map(|number| number.parse().ok()).collect()
}
