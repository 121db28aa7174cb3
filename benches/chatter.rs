//! The detector's campaign: `cargo bench --bench chatter [-- FIRST_SEED MACHINES]`.

#[path = "../tests/support/mod.rs"]
mod support;

use indicatif::ProgressBar;
use rayon::prelude::*;
use support::campaign::Tally;

fn main() {
    let mut numbers = std::env::args().filter_map(|word| word.parse::<u64>().ok());
    let (first, machines) = (numbers.next().unwrap_or(3000), numbers.next().unwrap_or(360));
    let progress = ProgressBar::new(machines);
    let tallies = (first..first + machines).into_par_iter().map(Tally::of_seed).inspect(|_| progress.inc(1));
    let tally = tallies.reduce(Tally::default, Tally::merge);
    progress.finish_and_clear();
    print!("{machines} machines from seed {first}\n{tally}");
}
