//! The socket at which monitors listen in. One that falls behind is dropped, and may come again.

use std::collections::VecDeque;
use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rustix::time::{ClockId, clock_gettime};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{UnixListener, UnixStream};
use tokio::sync::mpsc;

use crate::link::lines::Lines;

/// So much of the sender's G-code is kept for a monitor that starts during a job.
const HISTORY_BYTES: usize = 2 << 20;
const QUEUE: usize = 4096;
/// The side, the time and the length.
const HEAD_BYTES: usize = 13;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Controller,
    Sender,
    /// The sender, before the listener came.
    Earlier,
}

/// Bytes that have passed through.
pub struct Copied {
    pub side: Side,
    pub age_s: f64,
    pub bytes: Vec<u8>,
}

impl Copied {
    fn frame(side: Side, bytes: &[u8]) -> Vec<u8> {
        [&[side as u8][..], &monotonic_s().to_le_bytes(), &(bytes.len() as u32).to_le_bytes(), bytes].concat()
    }

    /// Takes the first frame off, once it is whole.
    pub fn take(unread: &mut Vec<u8>) -> Option<Self> {
        let (time, length) = (unread.get(1..)?.first_chunk()?, unread.get(9..)?.first_chunk()?);
        let (age_s, end) =
            (monotonic_s() - f64::from_le_bytes(*time), HEAD_BYTES + u32::from_le_bytes(*length) as usize);
        let side = [Side::Controller, Side::Sender].get(usize::from(unread[0])).copied().unwrap_or(Side::Earlier);
        (unread.len() >= end).then(|| Self { side, age_s, bytes: unread.drain(..end).skip(HEAD_BYTES).collect() })
    }
}

/// The same in every process.
fn monotonic_s() -> f64 {
    let now = clock_gettime(ClockId::Monotonic);
    now.tv_sec as f64 + now.tv_nsec as f64 / 1e9
}

pub struct Taps {
    path: PathBuf,
    listener: UnixListener,
    outboxes: Vec<mpsc::Sender<Vec<u8>>>,
    asks: (mpsc::Sender<Vec<u8>>, mpsc::Receiver<Vec<u8>>),
    replies: Lines,
    banner: Option<String>,
    /// The controller's last word on its unit, which a monitor may not ask for.
    unit_setting: String,
    history: VecDeque<u8>,
}

impl Taps {
    pub fn open(path: &Path) -> Result<Self> {
        let is_served = std::os::unix::net::UnixStream::connect(path).is_ok();
        ensure!(!is_served, "{}: a pass-through is running already; use it, or stop it first", path.display());
        if path.metadata().is_ok_and(|file| file.file_type().is_socket()) {
            fs::remove_file(path).ok();
        }
        let bound = UnixListener::bind(path);
        let listener =
            bound.and_then(|listener| fs::set_permissions(path, Permissions::from_mode(0o600)).map(|()| listener));
        let listener = listener.with_context(|| format!("{}: cannot listen here; check `socket`", path.display()))?;
        let (outboxes, replies, banner, unit_setting, history) = Default::default();
        Ok(Self {
            path: path.into(),
            listener,
            outboxes,
            asks: mpsc::channel(16),
            replies,
            banner,
            unit_setting,
            history,
        })
    }

    pub fn copy(&mut self, side: Side, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        self.outboxes.retain(|outbox| outbox.try_send(Copied::frame(side, bytes)).is_ok());
        if side == Side::Sender {
            self.history.extend(bytes.iter().filter(|&&byte| byte != b'?'));
            self.history.drain(..self.history.len().saturating_sub(HISTORY_BYTES));
            return;
        }
        for line in self.replies.split(bytes) {
            if line.starts_with("Grbl") {
                self.banner = Some(line);
            } else if line.starts_with("$13=") {
                self.unit_setting = line;
            }
        }
    }

    /// What the controller says when it starts.
    pub fn greeting(&self) -> Vec<u8> {
        format!("\r\n{}\r\n", self.banner.as_deref().unwrap_or("Grbl 1.1h ['$' for help]")).into()
    }

    /// Lets listeners in until one has bytes for the controller.
    pub async fn asked(&mut self) -> Vec<u8> {
        loop {
            tokio::select! {
                Some(bytes) = self.asks.1.recv() => return bytes,
                Ok((socket, _)) = self.listener.accept() => self.admit(socket),
            }
        }
    }

    fn admit(&mut self, socket: UnixStream) {
        let (outbox, frames) = mpsc::channel(QUEUE);
        outbox.try_send(Copied::frame(Side::Controller, format!("{}\n", self.unit_setting).as_bytes())).ok();
        outbox.try_send(Copied::frame(Side::Earlier, self.history.make_contiguous())).ok();
        self.outboxes.push(outbox);
        tokio::spawn(attend(socket, frames, self.asks.0.clone()));
    }
}

impl Drop for Taps {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}

/// Only a status query and the overrides get through: they earn no `ok`, and take no room in the controller.
async fn attend(
    mut socket: UnixStream,
    mut frames: mpsc::Receiver<Vec<u8>>,
    asks: mpsc::Sender<Vec<u8>>,
) -> Option<()> {
    let is_allowed = |byte: &u8| matches!(byte, b'?' | 0x90..=0x94 | 0x99..=0x9D);
    let mut buffer = [0; 16];
    loop {
        tokio::select! {
            frame = frames.recv() => socket.write_all(&frame?).await.ok()?,
            count = socket.read(&mut buffer) => {
                let bytes = &buffer[..count.ok().filter(|&count| count > 0)?];
                asks.try_send(bytes.iter().copied().filter(is_allowed).collect()).ok();
            }
        }
    }
}
