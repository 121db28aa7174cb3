//! A row of parallel dexels, laid out so that it is cut with vector instructions.

use std::array::from_fn;

/// Dexels in a row.
pub const LANES: usize = 32;

/// One interval for each dexel of a row. It is empty where `beg >= end`.
#[derive(Clone, Debug)]
pub struct Spans {
    pub beg: [f32; LANES],
    pub end: [f32; LANES],
}

impl Spans {
    pub const EMPTY: Self = Self { beg: [f32::INFINITY; LANES], end: [f32::NEG_INFINITY; LANES] };

    #[inline(always)]
    pub fn from_fn(span: impl Fn(usize) -> (f32, f32)) -> Self {
        let mut spans = Self::EMPTY;
        for lane in 0..LANES {
            (spans.beg[lane], spans.end[lane]) = span(lane);
        }
        spans
    }

    pub fn holds(&self, lane: usize) -> bool {
        self.beg[lane] < self.end[lane]
    }

    fn is_empty(&self) -> bool {
        !any(|lane| self.holds(lane))
    }

    #[inline(always)]
    pub fn meets(&self, other: &Self) -> bool {
        any(|lane| max(self.beg[lane], other.beg[lane]) < min(self.end[lane], other.end[lane]))
    }
}

/// The material along a row. Most dexels are one interval, so most rows are one layer; a dexel that is cut in two
/// puts its second piece into another layer.
#[derive(Clone, Debug)]
pub struct Row {
    layers: Vec<Spans>,
}

impl Row {
    pub fn new(material: Spans) -> Self {
        Self { layers: vec![material] }
    }

    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// Takes `tool` out of the row and returns the length removed. `bites` grows to hold each removed piece that
    /// reaches into `core`; the others are slivers.
    #[inline(always)]
    pub fn cut(&mut self, tool: &Spans, core: &Spans, bites: &mut Spans) -> f32 {
        let mut removed = 0.0;
        let mut emptied = false;
        for index in 0..self.layers.len() {
            let layer = &mut self.layers[index];
            if !layer.meets(tool) {
                continue;
            }
            let (length, offcuts) = cut_layer(layer, tool, core, bites);
            removed += length;
            emptied |= layer.is_empty();
            if !offcuts.is_empty() {
                self.keep(&offcuts);
            }
        }
        if emptied {
            self.layers.retain(|layer| !layer.is_empty());
            self.layers.shrink_to_fit();
        }
        removed
    }

    fn keep(&mut self, offcuts: &Spans) {
        for lane in (0..LANES).filter(|&lane| offcuts.holds(lane)) {
            let free = self.layers.iter().position(|layer| !layer.holds(lane)).unwrap_or_else(|| {
                self.layers.push(Spans::EMPTY);
                self.layers.len() - 1
            });
            self.layers[free].beg[lane] = offcuts.beg[lane];
            self.layers[free].end[lane] = offcuts.end[lane];
        }
    }
}

/// The paper's six cases without a branch. A piece that the tool misses (a, d) stays. Otherwise what lies before the
/// tool (b), after it (c), on both sides (e) or on neither (f) stays. Returns the length removed, and the second
/// pieces of case e.
#[inline(always)]
fn cut_layer(layer: &mut Spans, tool: &Spans, core: &Spans, bites: &mut Spans) -> (f32, Spans) {
    let mut offcuts = Spans::EMPTY;
    let mut removed = [0.0; LANES];
    for (lane, removed) in removed.iter_mut().enumerate() {
        let (beg, end) = (layer.beg[lane], layer.end[lane]);
        let (from, to) = (max(beg, tool.beg[lane]), min(end, tool.end[lane]));
        let (hit, before, after) = (from < to, beg < from, to < end);
        layer.beg[lane] = if hit & !before { to } else { beg };
        layer.end[lane] = if hit & before { from } else { end };
        offcuts.beg[lane] = to;
        offcuts.end[lane] = if hit & before & after { end } else { to };
        *removed = max(to - from, 0.0);

        let bite = max(from, core.beg[lane]) < min(to, core.end[lane]);
        bites.beg[lane] = min(bites.beg[lane], if bite { from } else { f32::INFINITY });
        bites.end[lane] = max(bites.end[lane], if bite { to } else { f32::NEG_INFINITY });
    }
    let partial: [f32; 8] = from_fn(|lane| removed[lane] + removed[lane + 8] + removed[lane + 16] + removed[lane + 24]);
    (partial.iter().sum(), offcuts)
}

// No early exit, and no care for NaN, so that each compiles to plain vector instructions.
#[inline(always)]
fn any(test: impl Fn(usize) -> bool) -> bool {
    (0..LANES).fold(false, |found, lane| found | test(lane))
}

#[inline(always)]
fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The six cases as the paper writes them.
    fn plain_cut(dexel: &[(f32, f32)], (from, to): (f32, f32)) -> Vec<(f32, f32)> {
        let cut = |&(beg, end): &(f32, f32)| match () {
            _ if end <= from || to <= beg || to <= from => vec![(beg, end)],
            _ if beg < from && end <= to => vec![(beg, from)],
            _ if from <= beg && to < end => vec![(to, end)],
            _ if beg < from && to < end => vec![(beg, from), (to, end)],
            _ => vec![],
        };
        dexel.iter().flat_map(cut).collect()
    }

    fn length(dexel: &[(f32, f32)]) -> f32 {
        dexel.iter().map(|(beg, end)| end - beg).sum()
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn cuts_as_the_plain_six_cases_do(
            cuts in prop::collection::vec(prop::array::uniform32((-5i8..45, -2i8..12)), 1..20)
        ) {
            let mut row = Row::new(Spans::from_fn(|_| (0.0, 40.0)));
            let mut plain = vec![vec![(0.0, 40.0)]; LANES];
            for cut in cuts {
                let tool = Spans::from_fn(|lane| (cut[lane].0.into(), (cut[lane].0 + cut[lane].1).into()));
                let removed = row.cut(&tool, &tool, &mut Spans::EMPTY.clone());
                let mut expected = 0.0;
                for (lane, dexel) in plain.iter_mut().enumerate() {
                    let left = plain_cut(dexel, (tool.beg[lane], tool.end[lane]));
                    expected += length(dexel) - length(&left);
                    *dexel = left;
                    let held = row.layers.iter().filter(|layer| layer.holds(lane));
                    let mut pieces: Vec<_> = held.map(|layer| (layer.beg[lane], layer.end[lane])).collect();
                    pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
                    prop_assert_eq!(&pieces, dexel);
                }
                prop_assert_eq!(removed, expected);
            }
        }
    }
}
