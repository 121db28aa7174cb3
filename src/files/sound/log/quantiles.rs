//! Quantiles of a list of numbers.

/// For each share from 0 to 1, the value with that share of the others below it. `None` if there are no values.
pub(super) fn quantiles<const N: usize>(mut values: Vec<f64>, shares: [f64; N]) -> Option<[f64; N]> {
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some(shares.map(|share| values[(share * last as f64) as usize]))
}
