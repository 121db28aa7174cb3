//! Serial ports, TCP, Unix sockets and pipes.

use std::convert::Infallible;
use std::io::ErrorKind;
use std::os::unix::fs::FileTypeExt;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use tokio::io::{self, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::unix::pipe;
use tokio::net::{TcpStream, UnixStream};
use tokio::time::{Instant, timeout};
use tokio_serial::SerialPortBuilderExt;

use super::Link;
use crate::config::{Address, Endpoint};

const CONNECTING: Duration = Duration::from_secs(3);

pub trait Stream: AsyncRead + AsyncWrite + Unpin + Send {}
impl<T: AsyncRead + AsyncWrite + Unpin + Send> Stream for T {}

/// Whether opening it may reboot a controller. A pseudo-terminal, a pipe or a socket has no wire that could.
pub fn is_real_port(address: &Address) -> bool {
    let is_pseudo = |path: &str| {
        std::fs::canonicalize(path).is_ok_and(|path| path.starts_with("/dev/pts"))
            || std::fs::metadata(path).is_ok_and(|file| !file.file_type().is_char_device())
    };
    matches!(address, Address::Path(path) if !is_pseudo(path))
}

pub async fn open(address: &Address, baud: u32) -> Result<Box<dyn Stream>> {
    Ok(match address {
        Address::Tcp(server) => Box::new(connect(server).await?),
        Address::StandardInput => Box::new(io::join(io::stdin(), io::sink())),
        Address::Path(path) => match std::fs::metadata(path).map(|file| file.file_type()) {
            Ok(kind) if kind.is_fifo() => Box::new(io::join(pipe::OpenOptions::new().open_receiver(path)?, io::sink())),
            Ok(kind) if kind.is_socket() => Box::new(UnixStream::connect(path).await?),
            _ => Box::new(serial(path, baud)?),
        },
        _ => bail!("this is no stream; check `address`"),
    })
}

fn serial(path: &str, baud: u32) -> Result<tokio_serial::SerialStream> {
    tokio_serial::new(path, baud).open_native_async().map_err(|error| {
        let remedy = match error.kind() {
            tokio_serial::ErrorKind::Io(ErrorKind::NotFound) => "plug it in, or check `address`",
            tokio_serial::ErrorKind::Io(ErrorKind::PermissionDenied) => "join the port's group, usually dialout",
            _ => "check that it is a serial port, and that no other program has it open",
        };
        anyhow!("{error}; {remedy}")
    })
}

pub async fn connect(Endpoint { host, port }: &Endpoint) -> Result<TcpStream> {
    let socket = timeout(CONNECTING, TcpStream::connect((host.as_str(), *port))).await.ok().context("no answer")??;
    socket.set_nodelay(true)?;
    Ok(socket)
}

pub async fn follow(address: &Address, link: &mut Link) -> Result<Infallible> {
    let peer = open(address, link.baud).await?;
    link.came_up();
    // Opening a port reboots many controllers, so a silent one is held open.
    let is_patient = !matches!(address, Address::Tcp(_));
    converse(peer, link, is_patient, |link, bytes| link.deliver(|decoder, t, out| decoder.decode(bytes, t, out))).await
}

/// `take` is given what comes, and returns the reply.
pub async fn converse(
    mut peer: impl Stream,
    link: &mut Link,
    is_patient: bool,
    mut take: impl FnMut(&mut Link, &[u8]) -> Result<Vec<u8>>,
) -> Result<Infallible> {
    let (mut polls, mut buffer, mut heard) = (link.polls(), vec![0; 1 << 16], Instant::now());
    loop {
        let reply = tokio::select! {
            count = peer.read(&mut buffer) => {
                let bytes = &buffer[..count?];
                ensure!(!bytes.is_empty(), "the other end closed the link");
                heard = Instant::now();
                take(link, bytes)?
            }
            _ = polls.tick() => {
                ensure!(is_patient || heard.elapsed() < link.decoder.patience(), "it has fallen silent");
                link.deliver(|decoder, t, out| decoder.poll(t, out))?
            }
        };
        timeout(CONNECTING, peer.write_all(&reply)).await.ok().context("it takes no queries")??;
    }
}
