//! `lobewatch run` as a child process, and waiting for what it does.

use std::fs::File;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::Shop;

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
        std::thread::sleep(Duration::from_millis(200));
    }
}

/// A monitor that stores in `live.db` and records to `take`. It is killed when dropped.
pub struct Running<'a> {
    shop: &'a Shop,
    child: Child,
}

impl<'a> Running<'a> {
    pub fn start(shop: &'a Shop, config: &str) -> Self {
        shop.write("live.toml", config);
        let log = File::create(shop.path("live.log")).unwrap();
        let mut command = shop.command("run -c live.toml --store live.db --record take --no-web");
        Self { shop, child: command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap() }
    }

    /// Standard output and standard error, so far.
    pub fn output(&self) -> String {
        self.shop.read("live.log")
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

    /// Sends a signal such as `INT`, and gives the exit status, unless the signal killed it.
    pub fn stop(&mut self, signal: &str) -> Option<i32> {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        eventually(|| self.child.try_wait().unwrap()).expect("the monitor does not stop").code()
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
