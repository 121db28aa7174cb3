//! A slice of the campaign in `benches/chatter.rs`.

use rayon::prelude::*;

use crate::support::campaign::Tally;
use crate::support::quantile;

#[test]
fn random_machines_are_alarmed_when_they_chatter_and_only_then() {
    let tally = (1000..1008).into_par_iter().map(Tally::of_seed).reduce(Tally::default, Tally::merge);
    assert!(tally.unstable_passes >= 15 && tally.stable_s > 200.0 && tally.samples > 500, "{tally}");
    assert!(tally.missed.len() <= 1 && quantile(tally.delays.iter().copied(), 0.5) < 1.5, "{tally}");
    let wrong =
        [&tally.false_alarms, &tally.other_alarms, &tally.false_unstable, &tally.false_stable, &tally.wrong_geometry];
    assert!(wrong.iter().all(|cases| cases.is_empty()), "{tally}");
}
