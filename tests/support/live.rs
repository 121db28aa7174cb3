//! Commands as child processes, and waiting for what they do.

use std::fs::File;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::{Cells, Row, Shop};

/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// The first thing that `probe` finds, or `None` once patience runs out.
pub fn eventually<T>(mut probe: impl FnMut() -> Option<T>) -> Option<T> {
    let started = Instant::now();
    loop {
        let found = probe();
        if found.is_some() || started.elapsed() > PATIENCE {
            return found;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// It is killed when dropped.
pub struct Running<'a> {
    shop: &'a Shop,
    log: String,
    child: Child,
}

impl<'a> Running<'a> {
    /// A monitor that stores in `live.db` and records to `take`.
    pub fn start(shop: &'a Shop, config: &str) -> Self {
        shop.write("live.toml", config);
        std::fs::remove_dir_all(shop.path("take")).ok();
        Self::spawn(shop, "live", shop.command("run -c live.toml --store live.db --record take --no-web"))
    }

    /// It has the controller when this returns.
    pub fn passthrough(shop: &'a Shop, config: &str) -> Self {
        shop.write("live.toml", config);
        let passthrough = Self::spawn(shop, "passthrough", shop.command("passthrough -c live.toml"));
        passthrough.wait_to_say(&["holding the controller"], 1);
        passthrough
    }

    pub fn spawn(shop: &'a Shop, name: &str, mut command: Command) -> Self {
        let log = format!("{name}.log");
        let file = File::create(shop.path(&log)).unwrap();
        command.current_dir(shop.path("")).env("HOME", shop.path("")).stdin(Stdio::null());
        Self { shop, log, child: command.stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap() }
    }

    /// Standard output and standard error, so far.
    pub fn output(&self) -> String {
        self.shop.read(&self.log)
    }

    /// The rows of the recording so far.
    pub fn positions(&self) -> Vec<Row> {
        let table = csv::Reader::from_path(self.shop.path("take/positions.csv"));
        table.into_iter().flat_map(|table| table.into_deserialize().flatten()).collect()
    }

    /// Waits until the recording has the tool at this place. `prompt` is called meanwhile.
    #[track_caller]
    pub fn wait_for_position(&self, tip: [f64; 3], mut prompt: impl FnMut()) -> Row {
        let is_there =
            |row: &Row| ["x", "y", "z"].iter().zip(tip).all(|(axis, mm)| (row.number(axis) - mm).abs() < 0.01);
        self.wait_until(&format!("the position {tip:?}"), || {
            prompt();
            self.positions().into_iter().rfind(is_there)
        })
    }

    #[track_caller]
    pub fn wait_until<T>(&self, what: &str, probe: impl FnMut() -> Option<T>) -> T {
        let Some(found) = eventually(probe) else { panic!("waited in vain for {what}:\n{}", self.output()) };
        found
    }

    /// Waits until each of `texts` has been printed so many times.
    #[track_caller]
    pub fn wait_to_say(&self, texts: &[&str], times: usize) {
        for text in texts {
            self.wait_until(text, || (self.output().matches(text).count() >= times).then_some(()));
        }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Sends a signal such as `USR1`.
    pub fn signal(&self, signal: &str) {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Gives the exit status, unless the signal killed it.
    pub fn stop(&mut self, signal: &str) -> Option<i32> {
        self.signal(signal);
        self.end()
    }

    #[track_caller]
    pub fn end(&mut self) -> Option<i32> {
        let status = eventually(|| self.child.try_wait().unwrap());
        status.unwrap_or_else(|| panic!("it does not end:\n{}", self.output())).code()
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
