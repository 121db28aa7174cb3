//! Where a sender comes in: the pseudo-terminal or the TCP port. Only one is let in at a time.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::Path;
use std::pin::Pin;
use std::task::{self, Poll, ready};
use std::time::Duration;
use std::{fmt, io};

use anyhow::{Context, Result};
use rustix::net::sockopt;
use tokio::io::{AsyncRead, ReadBuf};
use tokio::net::tcp::OwnedReadHalf;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{Interval, MissedTickBehavior, interval};

use super::pty::Pty;
use crate::config::Passthrough;
use crate::health::Complaint;
use crate::link::transport::Stream;

/// Opening a pseudo-terminal wakes nobody.
const LOOK: Duration = Duration::from_millis(10);
/// A PC that has been switched off would hold its place for ever.
const DEAD_AFTER: Duration = Duration::from_secs(20);
/// Any web page can make a browser post G-code to a port, but only after one of these. The last begins TLS.
const BROWSERS: [&[u8]; 6] = [b"GET ", b"POST ", b"PUT ", b"HEAD ", b"OPTIONS ", b"\x16\x03"];

pub struct Doors {
    pty: Pty,
    listener: Option<TcpListener>,
    allowed: Option<IpAddr>,
    looks: Interval,
    is_pty_taken: bool,
    complaint: Complaint,
}

impl Doors {
    pub async fn open(settings: &Passthrough) -> Result<Self> {
        let allowed = settings.sender.map(|pc| pc.to_canonical());
        let host: IpAddr = match allowed {
            None => Ipv4Addr::LOCALHOST.into(),
            Some(IpAddr::V4(pc)) if pc.is_loopback() => Ipv4Addr::LOCALHOST.into(),
            Some(IpAddr::V4(_)) => Ipv4Addr::UNSPECIFIED.into(),
            Some(IpAddr::V6(_)) => Ipv6Addr::UNSPECIFIED.into(),
        };
        let mut listener = None;
        if let Some(port) = settings.port {
            let taken = || format!("cannot listen on port {port}; choose another `port` in [passthrough]");
            listener = Some(TcpListener::bind((host, port)).await.with_context(taken)?);
        }
        let (pty, mut looks) = (offer(&settings.pty)?, interval(LOOK));
        looks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        Ok(Self { pty, listener, allowed, looks, is_pty_taken: false, complaint: Complaint::default() })
    }

    /// Waits for a sender. While there is one, it turns others away and never returns.
    pub async fn next(&mut self, is_taken: bool) -> Result<Box<dyn Stream>> {
        loop {
            tokio::select! {
                Some(Ok((socket, from))) = async { Some(self.listener.as_ref()?.accept().await) } => {
                    if let Some(sender) = self.admit(socket, from, is_taken) {
                        return Ok(Box::new(sender));
                    }
                }
                _ = self.looks.tick(), if !self.is_pty_taken => match (self.pty.is_in_use(), is_taken) {
                    (false, _) => {}
                    (true, true) => {
                        self.complaint.log("a second sender is turned away; disconnect the first".into());
                        // No fault here may end the first sender's job. `clear` offers the port again.
                        match offer(&self.pty.name) {
                            Ok(pty) => self.pty = pty,
                            Err(error) => {
                                tracing::warn!("{error:#}");
                                self.is_pty_taken = true;
                            }
                        }
                    }
                    (true, false) => {
                        tracing::info!("the sender has connected at {}", self.pty.name.display());
                        self.is_pty_taken = true;
                        return Ok(Box::new(self.pty.attach()?));
                    }
                },
                else => std::future::pending().await,
            }
        }
    }

    /// Makes ready for the next sender.
    pub fn clear(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_pty_taken) && self.pty.flush().is_err() {
            self.pty = offer(&self.pty.name)?;
        }
        Ok(())
    }

    fn admit(&mut self, socket: TcpStream, from: SocketAddr, is_taken: bool) -> Option<impl Stream + use<>> {
        let pc = from.ip().to_canonical();
        if self.allowed.is_some_and(|allowed| allowed != pc) {
            self.complaint.log(format!("{pc} is turned away; only the PC named in `sender` may connect"));
            return None;
        } else if is_taken {
            self.complaint.log("a second sender is turned away; disconnect the first".into());
            return None;
        }
        socket.set_nodelay(true).ok()?;
        sockopt::set_socket_keepalive(&socket, true).ok()?;
        sockopt::set_tcp_keepidle(&socket, DEAD_AFTER / 4)
            .and(sockopt::set_tcp_keepintvl(&socket, DEAD_AFTER / 4))
            .ok()?;
        sockopt::set_tcp_user_timeout(&socket, DEAD_AFTER.as_millis() as u32).ok()?;
        tracing::info!("the sender has connected from {pc}");
        let (reader, writer) = socket.into_split();
        Some(tokio::io::join(Screened { reader, has_spoken: false }, writer))
    }
}

fn offer(name: &Path) -> Result<Pty> {
    Pty::open(name).with_context(|| format!("{}: cannot offer the sender's port here; check `pty`", name.display()))
}

/// Ends at once if its first bytes are a browser's.
struct Screened {
    reader: OwnedReadHalf,
    has_spoken: bool,
}

impl AsyncRead for Screened {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut task::Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        ready!(Pin::new(&mut self.reader).poll_read(context, buffer))?;
        let is_first = !std::mem::replace(&mut self.has_spoken, true);
        if is_first && BROWSERS.iter().any(|start| buffer.filled().starts_with(start)) {
            tracing::warn!("a web request is turned away; set the sender to plain TCP, or telnet");
            buffer.clear();
        }
        Poll::Ready(Ok(()))
    }
}

impl fmt::Display for Doors {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", std::path::absolute(&self.pty.name).unwrap_or_default().display())?;
        let address = self.listener.as_ref().and_then(|listener| listener.local_addr().ok());
        address.map_or(Ok(()), |address| write!(out, " or TCP port {}", address.port()))
    }
}
