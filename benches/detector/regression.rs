//! Maximum likelihood for the detector's kind of model, by Fisher scoring with Levenberg-Marquardt damping.
//!
//! An example has lines, and each line has causes. With θ the weights and x a cause's inputs,
//!
//! ```text
//! odds = Σ over lines of 1 / Σ over causes of exp(θ · x)
//! ```
//!
//! Each weight may be bound to one sign. A small share of the labels is taken to be wrong, so that chatter which the
//! sensor cannot hear does not bend the fit.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

/// The shares of wrong labels among examples that look stable, and that look like chatter.
const UNHEARD_CHATTER: f64 = 0.0003;
const FALSE_LOOK: f64 = 0.0027;
/// The precision of a normal prior on each weight. It only keeps unused ones finite.
const RIDGE: f64 = 1.0;
const MAX_STEPS: usize = 150;
/// The fit ends when a step gains less than this share of the loss.
const TOLERANCE: f64 = 2e-6;
/// Sums are made in blocks of so many examples, in a fixed order, so that the result is the same on any computer.
const BLOCK: usize = 4096;

/// A cause's inputs, which belong to the weights from `first` on.
pub struct Inputs {
    pub first: usize,
    pub values: Vec<f32>,
}

pub struct Example {
    pub chatters: bool,
    /// How many examples it stands for.
    pub count: f64,
    pub lines: Vec<Vec<Inputs>>,
}

impl Example {
    pub fn log_odds(&self, weights: &[f64]) -> f64 {
        self.log_odds_and_gradient(weights, &mut vec![0.0; weights.len()])
    }

    fn log_odds_and_gradient(&self, weights: &[f64], gradient: &mut [f64]) -> f64 {
        gradient.fill(0.0);
        let mut odds = 0.0;
        let mut rivals = Vec::new();
        for causes in &self.lines {
            let rival = |it: &Inputs| {
                let sum: f64 =
                    it.values.iter().zip(&weights[it.first..]).map(|(&x, weight)| f64::from(x) * weight).sum();
                sum.clamp(-50.0, 50.0).exp()
            };
            rivals.clear();
            rivals.extend(causes.iter().map(rival));
            let line_odds = rivals.iter().sum::<f64>().recip();
            odds += line_odds;
            for (inputs, rival) in causes.iter().zip(&rivals) {
                for (slope, &x) in gradient[inputs.first..].iter_mut().zip(&inputs.values) {
                    *slope -= line_odds * line_odds * rival * f64::from(x);
                }
            }
        }
        for slope in gradient {
            *slope /= odds;
        }
        odds.ln()
    }
}

/// The negative log likelihood, its gradient, and the Fisher information.
struct Loss {
    value: f64,
    gradient: DVector<f64>,
    information: DMatrix<f64>,
}

impl Loss {
    fn zero(size: usize) -> Self {
        Self { value: 0.0, gradient: DVector::zeros(size), information: DMatrix::zeros(size, size) }
    }

    fn of(examples: &[Example], weights: &[f64]) -> Self {
        let blocks: Vec<Self> = examples.par_chunks(BLOCK).map(|block| Self::of_block(block, weights)).collect();
        let weights = DVector::from_column_slice(weights);
        let mut sum = Self {
            value: RIDGE * weights.norm_squared() / 2.0,
            information: RIDGE * DMatrix::identity(weights.len(), weights.len()),
            gradient: RIDGE * weights,
        };
        for block in blocks {
            sum.value += block.value;
            sum.gradient += block.gradient;
            sum.information += block.information;
        }
        sum
    }

    fn of_block(examples: &[Example], weights: &[f64]) -> Self {
        let mut loss = Self::zero(weights.len());
        let mut slopes = DVector::zeros(weights.len());
        for example in examples {
            let clean = 1.0 / (1.0 + (-example.log_odds_and_gradient(weights, slopes.as_mut_slice())).exp());
            let probability = UNHEARD_CHATTER + (1.0 - UNHEARD_CHATTER - FALSE_LOOK) * clean;
            let slope = (1.0 - UNHEARD_CHATTER - FALSE_LOOK) * clean * (1.0 - clean);
            let variance = probability * (1.0 - probability);
            let residual = probability - f64::from(example.chatters);
            loss.value -= example.count * (1.0 - residual.abs()).ln();
            loss.gradient.axpy(example.count * residual * slope / variance, &slopes, 1.0);
            // Most examples are so clear that they add nothing here.
            if slope * slope / variance > 1e-4 {
                loss.information.ger(example.count * slope * slope / variance, &slopes, &slopes, 1.0);
            }
        }
        loss
    }
}

/// `signs` has +1 or −1 for a weight that is bound to that sign, and 0 for a free one. Returns the weights and the loss.
pub fn fit(examples: &[Example], signs: &[f64], mut weights: Vec<f64>) -> (Vec<f64>, f64) {
    let mut loss = Loss::of(examples, &weights);
    let mut damping = 1.0;
    for _ in 0..MAX_STEPS {
        let mut system = loss.information.clone();
        for index in 0..weights.len() {
            let is_held = weights[index] == 0.0 && signs[index] * loss.gradient[index] > 0.0;
            system[(index, index)] = if is_held { 1e30 } else { (1.0 + damping) * system[(index, index)] };
        }
        let step = system.cholesky().unwrap().solve(&loss.gradient);
        let moved = weights.iter().zip(&step).map(|(weight, step)| weight - step);
        let tried =
            Vec::from_iter(moved.zip(signs).map(|(weight, sign)| if weight * sign < 0.0 { 0.0 } else { weight }));
        let next = Loss::of(examples, &tried);
        let gain = loss.value - next.value;
        damping *= if gain > 0.0 { 0.3 } else { 5.0 };
        if gain > 0.0 {
            (weights, loss) = (tried, next);
        }
        if gain.abs() < TOLERANCE * loss.value {
            break;
        }
    }
    (weights, loss.value)
}
