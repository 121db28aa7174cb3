//! One override, which is turned a confirmed step at a time: Grbl merges steps that come together.

/// A step that no report has confirmed after this long has failed.
const PATIENCE_S: f64 = 0.6;
/// A slow link may still deliver it for this long.
const LATE_S: f64 = 5.0;

pub struct Knob {
    /// The byte for 100 %. Those for +10, −10, +1 and −1 follow it.
    first_key: u8,
    pub percent: Option<u8>,
    /// The controller may have been reset since `percent` was reported.
    pub is_in_doubt: bool,
    hold: Option<Hold>,
    /// The hold that the last report ended, and the value before that report.
    released: Option<(Hold, u8)>,
}

/// What a reported value shows.
#[derive(PartialEq)]
pub enum Sign {
    AsExpected,
    /// Someone else has turned the knob while it was held, which lets it go.
    Taken,
    /// It was let go for a report that had lost a digit, and is held again.
    Garbled,
}

/// The monitor has taken the knob from the operator.
struct Hold {
    operators: u8,
    target: u8,
    /// What the last step should lead to, and when it was sent.
    step: Option<(u8, f64)>,
    /// The same for a step that has failed.
    late: Option<(u8, f64)>,
}

impl Hold {
    fn expects(&self, percent: u8) -> bool {
        [self.step, self.late].iter().flatten().any(|&(expected, _)| expected == percent)
    }
}

impl Knob {
    pub fn new(first_key: u8) -> Self {
        Self { first_key, percent: None, is_in_doubt: false, hold: None, released: None }
    }

    pub fn observe(&mut self, percent: u8) -> Sign {
        self.is_in_doubt = false;
        let before = self.percent.replace(percent);
        if let Some((hold, _)) = self.released.take().filter(|(hold, held)| *held == percent || hold.expects(percent)) {
            self.hold = Some(Hold { step: None, late: None, ..hold });
            return Sign::Garbled;
        }
        match (&mut self.hold, before.filter(|&before| before != percent)) {
            (Some(hold), Some(_)) if hold.expects(percent) => (hold.step, hold.late) = (None, None),
            (Some(_), Some(before)) => {
                self.released = self.hold.take().zip(Some(before));
                return Sign::Taken;
            }
            _ => {}
        }
        Sign::AsExpected
    }

    /// Aims at a share of the operator's own setting.
    pub fn aim(&mut self, share_percent: u8) {
        if let Some(operators) = self.percent {
            let hold = self.hold.get_or_insert(Hold { operators, target: operators, step: None, late: None });
            hold.target = ((u32::from(hold.operators) * u32::from(share_percent) + 50) / 100).clamp(10, 200) as u8;
        }
    }

    pub fn give_back(&mut self) {
        self.hold.iter_mut().for_each(|hold| hold.target = hold.operators);
    }

    pub fn give_back_if_raised(&mut self) {
        self.hold.iter_mut().for_each(|hold| hold.target = hold.target.min(hold.operators));
    }

    pub fn is_held(&self) -> bool {
        self.hold.is_some()
    }

    pub fn is_turning(&self) -> bool {
        self.hold.as_ref().is_some_and(|hold| hold.step.is_some() || Some(hold.target) != self.percent)
    }

    /// Returns whether a step has just failed.
    pub fn times_out(&mut self, t: f64) -> bool {
        let Some(hold) = &mut self.hold else { return false };
        let failed = hold.step.take_if(|(_, sent)| t - *sent > PATIENCE_S);
        hold.late = failed.or(hold.late).filter(|(_, sent)| t - sent < LATE_S);
        failed.is_some()
    }

    /// The byte to send now.
    pub fn step(&mut self, t: f64) -> Option<u8> {
        let (hold, percent) =
            self.hold.as_mut().filter(|hold| hold.step.is_none() && !self.is_in_doubt).zip(self.percent)?;
        let (key, next) = match i16::from(hold.target) - i16::from(percent) {
            0 => return self.hold.take_if(|hold| hold.target == hold.operators && hold.late.is_none()).and(None),
            _ if hold.target == 100 => (0, 100),
            10.. => (1, percent + 10),
            ..=-10 => (2, percent - 10),
            1.. => (3, percent + 1),
            _ => (4, percent - 1),
        };
        hold.step = Some((next, t));
        Some(self.first_key + key)
    }
}
