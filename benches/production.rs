//! CAM programs on random machines in a noisy shop: `cargo bench --bench production [-- FIRST_SEED MACHINES]`.

#[path = "../tests/support/mod.rs"]
mod support;

use indicatif::ProgressBar;
use rayon::prelude::*;
use support::production::Tally;

fn main() {
    let mut numbers = std::env::args().filter_map(|word| word.parse::<u64>().ok());
    let (first, machines) = (numbers.next().unwrap_or(5000), numbers.next().unwrap_or(60));
    let progress = ProgressBar::new(machines);
    let tallies = (first..first + machines).into_par_iter().map(Tally::of_seed).inspect(|_| progress.inc(1));
    let [alone, guided] = tallies.reduce(Default::default, Tally::merge_pairs);
    progress.finish_and_clear();
    print!("{machines} machines from seed {first}\n\nFrom the reports alone\n{alone}\nWith the program\n{guided}");
}
