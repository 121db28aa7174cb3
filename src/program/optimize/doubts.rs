//! Where the machine may not do what was simulated.

use super::Draft;
use crate::gcode::{Motion, Program, Remark, Words};

/// What a line takes over from those before it.
#[derive(Clone, Copy, Default)]
pub struct Inherited {
    /// Its feed or speed was computed, so the operator may change it.
    pub is_computed: bool,
    /// It starts from a place that was computed.
    pub may_vary: bool,
}

/// The line from which the real path or stock may be another, and why.
pub fn first(program: &Program, draft: &Draft) -> Option<(u32, &'static str)> {
    let is_guess = |kind: Remark| matches!(kind, Remark::Unset | Remark::Compensation);
    let guess = program.remarks.0.keys().find(|(_, kind)| is_guess(*kind));
    let guess = guess.map(|(line, _)| (*line, "all from a guessed offset or radius on; see the findings"));
    let first_fed = program.moves.iter().find(|made| made.motion == Motion::Feed)?.line;
    let stop = draft.iter().zip(1..).find_map(|((text, _), line)| {
        let stops = line > first_fed && Words::of(text).is_some_and(|words| words.all().any(|word| word == ('M', 0.0)));
        let is_optional =
            text.trim_start_matches(|it: char| it.is_ascii_digit() || " \tNn".contains(it)).starts_with('/');
        let is_fed = || program.moves.iter().any(|made| made.line == line && made.motion != Motion::Rapid);
        let skip = (is_optional && is_fed()).then_some((line, "all from a cut that may be skipped on"));
        stops.then_some((line, "all after an M0, at which the part may be turned")).or(skip)
    });
    guess.into_iter().chain(stop).min()
}

/// For each line. `has_moves` is asked by a line's index.
pub fn inherited(draft: &Draft, has_moves: impl Fn(usize) -> bool) -> Vec<Inherited> {
    let (mut is_unsure, mut lines) = ([false; 5], Vec::new());
    for (index, (text, _)) in draft.iter().enumerate() {
        let may_vary = is_unsure[2..].contains(&true);
        let plain = Words::of(text);
        let code = plain.is_none().then(|| text.to_ascii_uppercase().replace(' ', "").replace("IF[", ""));
        for (is_unsure, letter) in is_unsure.iter_mut().zip(['F', 'S', 'X', 'Y', 'Z']) {
            let is_set = |code: &String| match letter {
                'F' | 'S' => ['#', '['].iter().any(|sign| code.contains(&format!("{letter}{sign}"))),
                _ => code.contains(letter) && has_moves(index),
            };
            *is_unsure = code.as_ref().is_some_and(is_set)
                || *is_unsure && plain.as_ref().is_none_or(|words| words.get(letter).is_none());
        }
        lines.push(Inherited { is_computed: is_unsure[..2].contains(&true), may_vary });
    }
    lines
}
