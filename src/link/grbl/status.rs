//! One Grbl 1.1 status report, such as `<Run|MPos:-25.140,-20.000,-21.000|FS:900,12000>`.

use glam::DVec3;

/// Lengths are in the controller's own unit.
#[derive(Debug, Default, PartialEq)]
pub struct Status {
    /// Whether the controller answers `$$` now.
    pub resting: bool,
    pub position: DVec3,
    pub in_machine_frame: bool,
    pub decimals: usize,
    pub offset: Option<DVec3>,
    /// For each minute.
    pub feed: Option<f64>,
    pub rpm: Option<f64>,
    pub line: Option<u32>,
    pub tool: Option<u32>,
}

impl Status {
    /// `None` if it is garbled. There is no checksum, so every field that we use must be well formed.
    pub fn parse(line: &str) -> Option<Self> {
        let body = line.strip_prefix('<')?.strip_suffix('>').filter(|body| !body.contains(['<', '>']))?;
        let mut fields = body.split('|');
        let resting = matches!(fields.next()?.split(':').next()?, "Idle" | "Alarm");
        let (frame, coordinates) =
            fields.next()?.split_once(':').filter(|(frame, _)| ["MPos", "WPos"].contains(frame))?;
        let (position, decimals) = point(coordinates)?;
        let mut status = Self { resting, position, decimals, in_machine_frame: frame == "MPos", ..Self::default() };
        for (name, value) in fields.filter_map(|field| field.split_once(':')) {
            match name {
                "WCO" => status.offset = Some(point(value)?.0),
                "FS" => {
                    let numbers: Vec<f64> =
                        value.split(',').map(|number| number.parse().ok()).collect::<Option<_>>()?;
                    (status.feed, status.rpm) = (Some(*numbers.first()?), Some(numbers.get(1)?.abs()));
                }
                "Ln" => status.line = Some(value.parse().ok()?),
                "T" => status.tool = Some(value.parse().ok()?),
                _ => {}
            }
        }
        Some(status)
    }
}

/// X, Y and Z, and their number of decimals. A lost byte usually leaves one of them with fewer.
fn point(text: &str) -> Option<(DVec3, usize)> {
    let mut numbers =
        text.split(',').map(|number| Some((number.parse::<f64>().ok()?, number.split_once('.')?.1.len())));
    let [(x, decimals), (y, of_y), (z, of_z)] = [numbers.next()??, numbers.next()??, numbers.next()??];
    (decimals == of_y && decimals == of_z).then_some((DVec3::new(x, y, z), decimals))
}
