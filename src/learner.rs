//! Keeps diagrams up to date with a store.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use lobewatch_core::tool::Tool;
use lobewatch_dynamics::lobes::{Fit, Tooling};

use crate::config::{Config, Plant, Setup};
use crate::console::terminal;
use crate::store::{SampleReader, Store};

const POLL_INTERVAL_S: f64 = 0.5;
/// While samples keep coming, learning waits this long for the pass to end.
const MAX_WAIT_S: f64 = 10.0;
/// The pause between two fits grows with the number of cuts, since each fit takes longer and each cut adds less.
const MIN_PAUSE_S: f64 = 2.0;
const PAUSE_PER_CUT_S: f64 = 0.5;
const MAX_PAUSE_S: f64 = 120.0;

pub struct LearnedDiagram {
    pub tool: u32,
    pub fit: Arc<Fit>,
}

/// Shows progress, since a plant's rows take a while to come.
pub fn open_store(place: &Path, machine: Option<&str>, configured: Option<&Plant>) -> Result<Store> {
    let _progress = terminal::progress("Opening the store", None);
    Store::open_to_read(place, machine, configured)
}

pub struct Learner {
    tooling: Tooling,
    pub reader: SampleReader,
}

impl Learner {
    /// `None` while the number of teeth is not known.
    pub fn new(config: &Config, tool: &Tool) -> Option<Self> {
        Some(Self { tooling: config.tooling(tool)?, reader: SampleReader::new(config.setup(tool)) })
    }

    pub fn learn(&mut self, store: Option<&mut Store>) -> Result<Fit> {
        self.reader.learn(&self.tooling, store)
    }

    /// As `learn`, with progress, and with warnings of what the user might not expect.
    pub fn learn_with_warnings(&mut self, config: &Config, mut store: Option<&mut Store>) -> Result<Fit> {
        let place = config.path.display();
        let tool = self.reader.setup.tool;
        if let [first, others @ ..] = &self.tooling.modes[..]
            && others.iter().all(|mode| mode.axis == first.axis)
        {
            tracing::warn!(
                "{place}: tool {tool} has modes along {:?} only, so the other axis is taken as rigid",
                first.axis
            );
        }
        let progress = terminal::progress("Learning", None);
        let fit = self.learn(store.as_deref_mut())?;
        drop(progress);
        if let Some(store) = store.filter(|_| fit.segments.is_empty()) {
            for Setup { machine, assembly, material, .. } in store.setups_with_same_tool_number(&self.reader.setup)? {
                let other = format!("{assembly:?} in {material:?} on {machine:?}");
                tracing::warn!("the store's tool {tool} is another set-up, whose cuts do not count: {other}");
            }
        }
        if let Some(warning) = change_warning(tool, &fit) {
            tracing::warn!("{warning}");
        }
        Ok(fit)
    }
}

/// A learner for each tool, with its schedule. The schedule uses only the given time, so a replay is repeatable.
pub struct Learners {
    tools: Vec<ScheduledLearner>,
    next_poll_s: f64,
}

/// One tool's error does not affect the diagrams of the others.
#[derive(Default)]
pub struct Update {
    pub diagrams: Vec<LearnedDiagram>,
    pub first_error: Option<anyhow::Error>,
}

struct ScheduledLearner {
    learner: Learner,
    /// Since when there have been samples that the diagram lacks.
    outdated_since_s: Option<f64>,
    paused_until_s: f64,
    has_warned_of_change: bool,
}

impl Learners {
    pub fn new(config: &Config) -> Self {
        let learners = config.tools.iter().filter_map(|tool| Learner::new(config, tool));
        Self { tools: learners.map(ScheduledLearner::new).collect(), next_poll_s: f64::MIN }
    }

    pub fn are_due(&self, now_s: f64) -> bool {
        now_s >= self.next_poll_s
    }

    pub fn update(&mut self, store: &mut Store, now_s: f64) -> Update {
        self.next_poll_s = now_s + POLL_INTERVAL_S;
        let mut update = Update::default();
        for scheduled in &mut self.tools {
            let tool = scheduled.learner.reader.setup.tool;
            match scheduled.update(store, now_s) {
                Ok(Some(fit)) => update.diagrams.push(LearnedDiagram { tool, fit: Arc::new(fit) }),
                Ok(None) => {}
                Err(error) => {
                    update.first_error.get_or_insert(error.context(format!("learning for tool {tool}")));
                }
            }
        }
        update
    }
}

impl ScheduledLearner {
    fn new(learner: Learner) -> Self {
        Self { learner, outdated_since_s: Some(f64::MIN), paused_until_s: f64::MIN, has_warned_of_change: false }
    }

    fn update(&mut self, store: &mut Store, now_s: f64) -> Result<Option<Fit>> {
        let revisions = self.learner.reader.revisions;
        let has_new_samples = self.learner.reader.catch_up(store)?;
        // A correction by the user counts at once.
        if self.learner.reader.revisions != revisions {
            self.outdated_since_s = Some(f64::MIN);
            self.paused_until_s = f64::MIN;
        }
        if has_new_samples {
            self.outdated_since_s.get_or_insert(now_s);
        }
        let Some(outdated_since_s) = self.outdated_since_s else { return Ok(None) };
        let is_pass_going_on = has_new_samples && now_s < outdated_since_s + MAX_WAIT_S;
        if now_s < self.paused_until_s || is_pass_going_on {
            return Ok(None);
        }
        let fit = self.learner.learn(Some(store))?;
        let tool = self.learner.reader.setup.tool;
        let pause_s = (MIN_PAUSE_S + PAUSE_PER_CUT_S * fit.segments.len() as f64).min(MAX_PAUSE_S);
        tracing::debug!(tool, cuts = fit.segments.len(), pause_s, "learned a new diagram");
        self.outdated_since_s = None;
        self.paused_until_s = now_s + pause_s;
        let warning = change_warning(tool, &fit);
        if let Some(warning) = warning.as_ref().filter(|_| !self.has_warned_of_change) {
            tracing::warn!("{warning}");
        }
        self.has_warned_of_change = warning.is_some();
        Ok(Some(fit))
    }
}

fn change_warning(tool: u32, Fit { diagram, .. }: &Fit) -> Option<String> {
    let of_tool = |sample| {
        format!(
            "Tool {tool} has behaved differently since sample {sample}, as if reclamped or worn. Its diagram follows the cuts since then."
        )
    };
    let of_sensor = |sample| {
        format!(
            "The sensor has sounded different since sample {sample}, as if moved or replaced. Tool {tool} is unchanged, so its earlier cuts still count."
        )
    };
    diagram.changed_at.map(of_tool).or(diagram.sensor_changed_at.map(of_sensor))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tool_whose_samples_cannot_be_read_leaves_the_others_their_diagrams() {
        let folder = tempfile::tempdir().unwrap();
        let [config, cuts, store] = ["mill.toml", "cuts.csv", "cuts.db"].map(|name| folder.path().join(name));
        let tools = [1, 2, 3].map(|number| format!("[[tool]]\nnumber = {number}\ndiameter = 10\nteeth = 3\n"));
        std::fs::write(&config, tools.concat()).unwrap();
        std::fs::write(&cuts, "rpm,ap_mm,ae_mm,label\n9000,1,5,stable\n").unwrap();
        let [config_name, cuts_name, store_name] = [&config, &cuts, &store].map(|path| path.to_str().unwrap());
        crate::run(["lobewatch", "import", cuts_name, "-c", config_name, "--store", store_name, "--tool", "2"]);
        let damage = "ALTER TABLE samples DROP COLUMN held_s; ALTER TABLE samples ADD held_s ANY DEFAULT 'damaged'";
        rusqlite::Connection::open(&store).unwrap().execute_batch(damage).unwrap();

        let update = Learners::new(&Config::load(&config).unwrap()).update(&mut Store::open(&store).unwrap(), 0.0);
        assert_eq!(Vec::from_iter(update.diagrams.iter().map(|diagram| diagram.tool)), [1, 3]);
        assert_eq!(update.first_error.unwrap().to_string(), "learning for tool 2");
    }
}
