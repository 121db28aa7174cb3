//! Serial ports and TCP.

use std::convert::Infallible;
use std::io::ErrorKind;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{Instant, MissedTickBehavior, interval, timeout};
use tokio_serial::SerialPortBuilderExt;

use super::{Complaint, Link};

const CONNECTING: Duration = Duration::from_secs(3);
/// A TCP peer that loses power closes nothing, so silence is the only sign.
const TCP_PATIENCE: Duration = Duration::from_secs(10);

pub async fn serial(path: &str, link: &mut Link, complaint: &mut Complaint) -> Result<Infallible> {
    let port = tokio_serial::new(path, link.baud).open_native_async().map_err(|error| {
        let remedy = match error.kind() {
            tokio_serial::ErrorKind::Io(ErrorKind::NotFound) => "plug it in, or check `address`",
            tokio_serial::ErrorKind::Io(ErrorKind::PermissionDenied) => "join the port's group, usually dialout",
            _ => "check that it is a serial port, and that no other program has it open",
        };
        anyhow!("{error}; {remedy}")
    })?;
    link.came_up(complaint);
    // Opening a port reboots many controllers, so a silent one is held open.
    converse(port, link, Duration::MAX).await
}

pub async fn tcp(host: &str, port: u16, link: &mut Link, complaint: &mut Complaint) -> Result<Infallible> {
    let socket = timeout(CONNECTING, TcpStream::connect((host, port))).await.ok().context("no answer")??;
    socket.set_nodelay(true)?;
    link.came_up(complaint);
    converse(socket, link, TCP_PATIENCE).await
}

async fn converse(
    mut peer: impl AsyncRead + AsyncWrite + Unpin,
    link: &mut Link,
    patience: Duration,
) -> Result<Infallible> {
    let mut polls = interval(link.poll);
    polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let mut buffer = vec![0; 1 << 16];
    let mut heard = Instant::now();
    loop {
        tokio::select! {
            count = peer.read(&mut buffer) => {
                let bytes = &buffer[..count?];
                ensure!(!bytes.is_empty(), "the other end closed the link");
                link.inbox.deliver(|t, out| link.decoder.decode(bytes, t, out));
                heard = Instant::now();
            }
            _ = polls.tick() => {
                ensure!(heard.elapsed() < patience, "it has fallen silent");
                let query = link.decoder.query(link.inbox.clock.now());
                timeout(CONNECTING, peer.write_all(query)).await.ok().context("it takes no queries")??;
            }
        }
    }
}
