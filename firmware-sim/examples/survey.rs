//! Measures the simulator on random scenarios: its speed, and how well its two methods agree.
//!
//! Each scenario cuts one straight pass at 80 % and one at 125 % of the Floquet limit.

use std::time::Instant;

use anyhow::Result;
use firmware_sim::{CHATTER_RATIO, Cut, Direction, Mill, Scenario, limit, multiplier};

const SCENARIOS: u64 = 200;
const TURNS: f64 = 400.0;

struct Pass {
    vibration_ratio: f64,
    peak_counts: f64,
    times_real_time: f64,
}

fn main() -> Result<()> {
    let (mut solve_ms, mut stable, mut unstable) = (Vec::new(), Vec::new(), Vec::new());
    for seed in 0..SCENARIOS {
        let scenario = Scenario::random(seed);
        let cut = some_cut(&scenario);
        let began = Instant::now();
        let depth_mm = limit(&scenario, &cut)?.depth_mm;
        solve_ms.push(began.elapsed().as_secs_f64() * 1000.0);
        stable.push(pass(&scenario, &cut, 0.8 * depth_mm)?);
        if multiplier(&scenario, &cut, 1.25 * depth_mm)? > 1.0 {
            unstable.push(pass(&scenario, &cut, 1.25 * depth_mm)?);
        }
    }
    println!("{:34}{:>10}{:>10}{:>10}{:>10}{:>10}", "", "least", "5 %", "median", "95 %", "most");
    print_spread("one limit, ms", solve_ms);
    print_spread("times real time", stable.iter().chain(&unstable).map(|pass| pass.times_real_time).collect());
    for (name, passes) in [("stable", stable), ("unstable", unstable)] {
        print_spread(&format!("{name}: peak counts"), passes.iter().map(|pass| pass.peak_counts).collect());
        print_spread(&format!("{name}: vibration ratio"), passes.iter().map(|pass| pass.vibration_ratio).collect());
        let chattering = passes.iter().filter(|pass| pass.vibration_ratio > CHATTER_RATIO).count();
        println!("{name}: {chattering} of {} passes chatter", passes.len());
    }
    Ok(())
}

fn some_cut(scenario: &Scenario) -> Cut {
    let (machine, seed) = (&scenario.machine, scenario.seed as usize);
    let rpm = (machine.rpm_min + (machine.rpm_max - machine.rpm_min) * (seed % 11) as f64 / 10.0).round();
    Cut {
        direction: [Direction::Climb, Direction::Conventional][seed % 2],
        feed_mm_min: Some(scenario.typical_chip_mm() * scenario.tool.teeth as f64 * rpm),
        ..Cut::climb(rpm, scenario.tool.diameter_mm * [1.0, 0.5, 0.25][seed % 3])
    }
}

/// Cuts along an edge of the stock, and judges the last half.
fn pass(scenario: &Scenario, cut: &Cut, depth_mm: f64) -> Result<Pass> {
    let mut scenario = scenario.clone();
    scenario.stock.max_mm[0] = 5000.0;
    scenario.sensor.start_offset_s = 0.0;
    let (radius_mm, feed_mm_min) = (scenario.tool.diameter_mm / 2.0, cut.feed_mm_min.unwrap_or_default());
    let y_mm = match cut.direction {
        Direction::Climb => scenario.stock.max_mm[1] + radius_mm - cut.ae_mm,
        Direction::Conventional => cut.ae_mm - radius_mm,
    };
    let program = format!("S{} M3\nG0 X-{radius_mm} Y{y_mm}\nZ-{depth_mm}\nG1 X4000 F{feed_mm_min}", cut.rpm);
    let mut mill = Mill::new(&scenario, &program)?;
    while mill.state().position_mm[0] <= radius_mm {
        mill.advance(0.1);
    }
    let half_s = TURNS / 2.0 * 60.0 / cut.rpm;
    let began = Instant::now();
    mill.advance(half_s);
    let output = mill.advance(half_s);
    Ok(Pass {
        times_real_time: 2.0 * half_s / began.elapsed().as_secs_f64(),
        vibration_ratio: output.truth.iter().map(|truth| truth.vibration_ratio).sum::<f64>()
            / output.truth.len() as f64,
        peak_counts: output.samples.iter().map(|&sample| f64::from(sample).abs()).fold(0.0, f64::max),
    })
}

fn print_spread(name: &str, mut values: Vec<f64>) {
    values.sort_by(f64::total_cmp);
    let at = |fraction: f64| format!("{:10.2}", values[((values.len() - 1) as f64 * fraction) as usize]);
    println!("{name:34}{}", [0.0, 0.05, 0.5, 0.95, 1.0].map(at).concat());
}
