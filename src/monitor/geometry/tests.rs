use glam::DVec3;

use super::path::Path;
use super::*;
use crate::config::Config;
use crate::monitor::{Fix, Notice, Origin, Withheld};

/// A 10 mm tool over a stock of 100 × 100 mm, which feeds at 20 mm/s.
struct Mill {
    config: Config,
    lockstep: Lockstep,
    timeline: Timeline,
    fix: Fix,
    /// One report in so many reaches the monitor, or none at zero.
    heard_every: u32,
    reports: u32,
}

impl Mill {
    fn new(job: &str, program: Option<&str>) -> Self {
        let text =
            "[stock]\nmin = [0, 0, -9]\nmax = [100, 100, 0]\nresolution = 0.2\n[[tool]]\nnumber = 1\ndiameter = 10";
        let config = Config::parse("mill.toml".as_ref(), format!("{text}\n[job]\n{job}")).unwrap();
        let route = program.map(|text| Route::of(&crate::gcode::read(text, &|_| None, |_| {}).unwrap(), 1200.0));
        let lockstep = Lockstep::new(config.stock.blank().unwrap().unwrap(), route);
        let fix = Fix { tip: DVec3::new(-10.0, 0.0, 5.0), rpm: Some(9000.0), ..Fix::default() };
        Self { config, lockstep, timeline: Timeline::default(), fix, heard_every: 1, reports: 0 }
    }

    /// Gives the time of its middle.
    fn go(&mut self, to: [f64; 3]) -> f64 {
        let (from, began) = (self.fix.tip, self.fix.t);
        let steps = from.distance(to.into()).round() as u32;
        for step in 1..=steps {
            (self.fix.t, self.fix.tip) = (self.fix.t + 0.05, from.lerp(to.into(), f64::from(step) / f64::from(steps)));
            self.reports += 1;
            if self.reports.checked_rem(self.heard_every) == Some(0) {
                self.lockstep.follow(self.fix, &self.config, &mut self.timeline);
            }
        }
        began.midpoint(self.fix.t)
    }

    fn depth_at(&self, t: f64) -> Result<f64, Withheld> {
        self.timeline.cut(t - 0.1, t + 0.1).map(|cut| (cut.ap_mm * 10.0).round() / 10.0)
    }

    /// A slot along X, and the depth that the monitor finds in its middle.
    fn slot(&mut self, y: f64, z: f64) -> Result<f64, Withheld> {
        let times = [[-10.0, y, 5.0], [-10.0, y, z], [110.0, y, z], [110.0, y, 5.0]].map(|corner| self.go(corner));
        self.depth_at(times[2])
    }

    fn notice(&mut self, notice: Notice) {
        self.lockstep.notice(self.fix.t, &notice, &self.config);
    }

    fn zero(&mut self, origin: [f64; 3]) {
        self.notice(Notice::Origin(Origin::At(origin.into())));
    }
}

#[test]
fn only_the_leg_that_cuts_a_corner_strays() {
    let corner = [[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [5.0, 1.0], [5.0, 3.0], [5.0, 5.0]];
    let strays = |interval_s: f64| {
        let mut path = Path::default();
        let fix = |(i, [x, y]): (usize, [f64; 2])| Fix {
            t: i as f64 * interval_s,
            tip: [x, y, 0.0].into(),
            ..Fix::default()
        };
        Vec::from_iter(
            corner.into_iter().enumerate().filter_map(|point| path.extend(fix(point))).map(|leg| leg.stray_mm),
        )
    };
    let found = strays(0.1);
    assert!((found[2] - 0.5f64.sqrt()).abs() < 1e-6, "{found:?}");
    assert!([0, 1, 3].iter().all(|&leg| found[leg] < 1e-6), "{found:?}");
    assert!(strays(1.0)[1] > 0.5);
    assert_eq!(strays(2.0)[0], f64::INFINITY);
}

#[test]
fn the_stock_is_renewed_only_when_the_job_says() {
    let notices = [Notice::NewPart, Notice::ProgramEnd, Notice::ProgramStart];
    for (own, rule) in ["operator", "program-end", "program-start"].into_iter().enumerate() {
        for (index, notice) in notices.iter().enumerate() {
            let mut mill = Mill::new(&format!("new_part = '{rule}'"), None);
            mill.slot(50.0, -1.0).unwrap();
            mill.notice(notice.clone());
            assert_eq!(
                mill.slot(50.0, -3.0),
                Ok(if index == 0 || index == own { 3.0 } else { 2.0 }),
                "{rule} {notice:?}"
            );
        }
    }
}

#[test]
fn a_start_in_the_middle_of_a_part_gives_nothing_until_the_next() {
    let (mut told, mut in_cut) = (Mill::new("", None), Mill::new("", None));
    told.go([-10.0, 9.0, 5.0]);
    told.notice(Notice::MidPart);
    in_cut.fix.tip = DVec3::new(20.0, 20.0, -2.0);
    for mut mill in [told, in_cut] {
        assert_eq!(mill.slot(50.0, -1.0), Err(Withheld::StartedInCut));
        mill.notice(Notice::NewPart);
        assert_eq!(mill.slot(50.0, -1.0), Ok(1.0));
    }
}

#[test]
fn a_gap_puts_only_its_own_region_in_doubt() {
    let mut mill = Mill::new("", None);
    _ = [[-10.0, 10.0, 5.0], [-10.0, 10.0, -1.0], [40.0, 10.0, -1.0]].map(|corner| mill.go(corner));
    mill.heard_every = 0;
    _ = [[60.0, 10.0, -1.0], [60.0, 18.0, -1.0], [45.0, 18.0, -1.0]].map(|corner| mill.go(corner));
    mill.heard_every = 1;
    mill.go([-10.0, 18.0, -1.0]);
    assert_eq!(mill.slot(14.0, -2.0), Err(Withheld::PathInDoubt));
    assert_eq!(mill.slot(50.0, -2.0), Ok(2.0));
}

#[test]
fn jogging_and_probing_with_the_spindle_off_cut_nothing() {
    let mut mill = Mill::new("", None);
    mill.fix.rpm = Some(0.0);
    assert_eq!(mill.slot(50.0, -5.0), Err(Withheld::Air));
    mill.fix.rpm = Some(9000.0);
    assert_eq!(mill.slot(50.0, -1.0), Ok(1.0));
}

#[test]
fn each_work_offset_has_its_own_part_unless_it_is_a_new_zero_on_the_same() {
    let mut mill = Mill::new("", None);
    let slots = [
        ([0.0, 0.0, 0.0], 50.0, -1.0),
        ([0.0, 0.0, 7.0], 50.0, -2.0),
        ([200.0, 0.0, 0.0], 50.0, -3.0),
        ([0.0, 30.0, 0.0], 20.0, -6.0),
    ];
    let depths = slots.map(|(origin, y, z)| {
        mill.zero(origin);
        mill.slot(y, z)
    });
    assert_eq!(depths, [1.0, 1.0, 3.0, 4.0].map(Ok));
}

#[test]
fn the_program_gives_the_path_between_slow_reports() {
    let corners = [
        [-10.0, 20.0, 5.0],
        [-10.0, 20.0, -2.0],
        [34.0, 20.0, -2.0],
        [34.0, 47.0, -2.0],
        [71.0, 47.0, -2.0],
        [71.0, 120.0, -2.0],
    ];
    let moves = corners.map(|[x, y, z]| format!("G1 X{x} Y{y} Z{z}\n")).concat();
    let program = format!("G0 X-10 Y0 Z5\nS9000 M3 F1200\n{moves}");
    for (program, expected) in [(None, Err(Withheld::PathInDoubt)), (Some(&*program), Ok(2.0))] {
        let mut mill = Mill { heard_every: 20, ..Mill::new("", program) };
        let times = corners.map(|corner| mill.go(corner));
        assert_eq!([times[3], times[4]].map(|t| mill.depth_at(t)), [expected; 2]);
    }
}

#[test]
fn a_pass_that_a_gap_has_hidden_is_in_doubt_whatever_the_link_says_when_it_is_back() {
    let origin = Notice::Origin(Origin::At(DVec3::ZERO));
    for (notice, rpm, pause_s) in
        [(Notice::Alive, 9000.0, 0.0), (origin, 9000.0, 0.0), (Notice::Jump, 9000.0, 0.0), (Notice::Alive, 0.0, 30.0)]
    {
        let mut mill = Mill::new("", None);
        mill.zero([0.0; 3]);
        mill.fix.rpm = Some(rpm);
        mill.go([-10.0, 50.0, 5.0]);
        mill.heard_every = 0;
        mill.slot(50.0, -1.0).ok();
        mill.go([-10.0, 50.0, 5.0]);
        (mill.heard_every, mill.fix.t) = (1, mill.fix.t + pause_s);
        mill.notice(notice.clone());
        mill.go([-10.0, 50.0, 9.0]);
        mill.fix.rpm = Some(9000.0);
        assert_eq!(mill.slot(50.0, -2.0), Err(Withheld::PathInDoubt), "{notice:?} at {rpm} rpm");
    }
}

#[test]
fn another_grid_does_not_make_a_cut_stock_whole() {
    let mut mill = Mill::new("", None);
    let coarser = |mill: &mut Mill, resolution_mm: f64| {
        let stock = crate::config::Stock { resolution_mm: Some(resolution_mm), ..mill.config.stock.clone() };
        mill.lockstep.change_job(stock.blank().unwrap().unwrap(), None, false);
    };
    coarser(&mut mill, 0.25);
    assert_eq!(mill.slot(50.0, -1.0), Ok(1.0));
    coarser(&mut mill, 0.3);
    assert_eq!(mill.slot(50.0, -2.0), Err(Withheld::StartedInCut));
}
