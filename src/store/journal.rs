//! Writes the monitor's events to a store.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use anyhow::Result;
use lobewatch_core::monitor::{Alarm, AlarmKind, Event, Extremes, Sample, Wear};
use rusqlite::{Connection, TransactionBehavior, params};

use super::{Store, columns, setup_id};
use crate::config::{Config, Retention, Sensor};

/// A store that is over its budget is thinned to this fraction of it, so that thinning is rare.
const THINNING_TARGET: f64 = 0.9;
/// A store that stays over its budget is thinned again only after it has grown by this factor.
const MIN_GROWTH_TO_THIN: f64 = 1.05;

static INSERT_SAMPLE: LazyLock<String> = LazyLock::new(|| {
    let names = columns::sample();
    format!("INSERT INTO samples (setup, {}) VALUES (?{})", names.join(", "), ", ?".repeat(names.len()))
});

#[derive(Default)]
pub struct Journal {
    /// The row of each alarm that is still raised.
    raised: BTreeMap<AlarmKind, i64>,
    /// The row of this run's first alarm. Earlier rows are not matched by time, as earlier runs may have the same times.
    first_alarm: Option<i64>,
    /// The size that the last thinning left.
    thinned_mb: f64,
}

impl Journal {
    /// Deletes old rows if the store is over its size budget.
    pub fn enforce_budget(&mut self, store: &mut Store, config: &Config) -> Result<()> {
        let Some(Retention { budget_mb }) = config.retention else { return Ok(()) };
        if store.used_mb()? > budget_mb.max(MIN_GROWTH_TO_THIN * self.thinned_mb) {
            self.thinned_mb = store.thin(THINNING_TARGET * budget_mb, config.plant.is_some())?;
            tracing::debug!(budget_mb, left_mb = self.thinned_mb, "thinned the store");
            if self.thinned_mb > budget_mb {
                let path = store.path.display();
                let mb = self.thinned_mb;
                tracing::warn!(
                    "{path}: the diagrams and the plant still need {mb:.0} MB; raise `budget_mb` in [store]"
                );
            }
        }
        Ok(())
    }

    /// Stores all of the events or none. They are on the disk when this returns.
    pub fn write<'a>(
        &mut self,
        store: &mut Store,
        config: &Config,
        events: impl IntoIterator<Item = &'a Event>,
    ) -> Result<()> {
        // Changed on copies, so that a transaction that fails leaves the journal as it was.
        let mut raised = self.raised.clone();
        let mut first_alarm = self.first_alarm;
        store.with(|connection| {
            let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            for event in events {
                match event {
                    Event::Sample(sample) => insert_sample(&transaction, config, sample, first_alarm)?,
                    Event::Worn(tool, Wear { cutting_s, work_j }) => {
                        let Some(tool) = config.tool(Some(*tool)) else { continue };
                        let add = "INSERT INTO wear (setup, cutting_s, work_j) VALUES (?1, ?2, ?3)
                                   ON CONFLICT DO UPDATE SET cutting_s = cutting_s + ?2, work_j = work_j + ?3";
                        transaction.execute(add, (setup_id(&transaction, &config.setup(tool))?, cutting_s, work_j))?;
                    }
                    Event::Raised(alarm) => {
                        let id = insert_alarm(&transaction, config, alarm)?;
                        raised.insert(alarm.kind, id);
                        first_alarm.get_or_insert(id);
                    }
                    Event::Advised(alarm) => {
                        let advise = "UPDATE alarms SET advice_rpm = ?, message = ? WHERE id = (
                            SELECT id FROM alarms WHERE id >= ? AND (machine, kind, t_raised) = (?, ?, ?) ORDER BY id DESC)";
                        let machine = &config.machine.name;
                        let advice = alarm.advice_rpm.first();
                        transaction.execute(advise, (advice, &alarm.message, first_alarm, machine, alarm.kind.name(), alarm.t.0))?;
                    }
                    Event::Cleared { kind, t } => {
                        transaction.execute("UPDATE alarms SET t_cleared = ? WHERE id = ?", (t.0, raised.remove(kind)))?;
                    }
                }
            }
            transaction.commit()
        })?;
        self.raised = raised;
        self.first_alarm = first_alarm;
        Ok(())
    }
}

fn insert_sample(
    connection: &Connection,
    config: &Config,
    sample: &Sample,
    first_alarm: Option<i64>,
) -> rusqlite::Result<()> {
    let Some(tool) = config.tool(Some(sample.tool)) else { return Ok(()) };
    let cut = &sample.cut;
    let Extremes { ap_mm, ae_mm, arc_depth_mm } = sample.extremes;
    let [mxx_mm, mxy_mm, _, myy_mm] = cut.directional_mm.to_cols_array();
    let id = connection.prepare_cached(&INSERT_SAMPLE)?.insert(params![
        setup_id(connection, &config.setup(tool))?,
        sample.t_start.0,
        sample.t_end.0,
        sample.rpm,
        sample.measured_rpm,
        cut.ap_mm,
        cut.ae_mm,
        cut.direction.name(),
        cut.entry_rad.to_degrees(),
        cut.exit_rad.to_degrees(),
        cut.feed_angle_rad().to_degrees(),
        cut.velocity.length() * 60.0,
        if sample.chatter_hz.is_some() { "unstable" } else { "stable" },
        sample.chatter_hz.filter(|_| !sample.may_be_alias),
        cut.tip.x,
        cut.tip.y,
        cut.tip.z,
        cut.line,
        sample.pace,
        None::<i64>,
        mxx_mm,
        mxy_mm,
        myy_mm,
        arc_depth_mm[0],
        arc_depth_mm[1],
        ap_mm[0],
        ap_mm[1],
        ae_mm[0],
        ae_mm[1],
        cut.error.side_mm,
        sample.held_s,
        cut.is_reversed,
    ])?;
    if sample.chatter_hz.is_some() {
        // Links the sample to its alarm, which is raised a little after the chatter and is stored before the sample.
        let link = "UPDATE samples SET heard_hz = chatter_hz, alarm = (
                        SELECT id FROM alarms WHERE id >= ? AND machine = ? AND kind = 'chatter'
                        AND t_raised <= t_end + 0.3 AND coalesce(t_cleared, t_end) >= t_start - 0.3 ORDER BY id DESC
                    ) WHERE id = ?";
        connection.prepare_cached(link)?.execute((first_alarm, &config.machine.name, id))?;
    }
    if let Some(noise) = &sample.noise {
        let axes = config.sensor.as_ref().map(Sensor::axis_letters).unwrap_or_default();
        let mut insert = connection.prepare_cached("INSERT INTO residuals VALUES (?, ?, ?)")?;
        insert.execute((id, axes, noise.to_bytes()))?;
    }
    Ok(())
}

fn insert_alarm(connection: &Connection, config: &Config, alarm: &Alarm) -> rusqlite::Result<i64> {
    let insert =
        "INSERT INTO alarms (machine, t_raised, kind, tool, rpm, chatter_hz, advice_rpm, message, x, y, z, line,
                      cause, spectrum)
                  VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
    connection.prepare_cached(insert)?.insert(params![
        config.machine.name,
        alarm.t.0,
        alarm.kind.name(),
        alarm.tool,
        alarm.rpm,
        alarm.chatter_hz,
        alarm.advice_rpm.first(),
        alarm.message,
        alarm.tip.map(|tip| tip.x),
        alarm.tip.map(|tip| tip.y),
        alarm.tip.map(|tip| tip.z),
        alarm.line,
        alarm.cause(),
        alarm.spectrum.as_ref().and_then(|spectrum| serde_json::to_string(spectrum).ok()),
    ])
}
