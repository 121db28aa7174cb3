//! HTTP: a document for each request, or an endless stream of them in a multipart reply.

use std::convert::Infallible;

use anyhow::{Context, Result, ensure};
use http_body_util::BodyExt;
use hyper::body::Incoming;
use hyper::{Request, Response, header};
use hyper_util::rt::TokioIo;
use memchr::memmem;
use tokio::time::timeout;

use super::{Link, stream};
use crate::config::Endpoint;

const LARGEST_DOCUMENT: usize = 32 << 20;

pub async fn fetch(server: &Endpoint, path: &str, link: &mut Link) -> Result<Infallible> {
    let (mut polls, patience, mut is_up) = (link.polls(), link.decoder.patience(), false);
    link.decoder.restart();
    loop {
        let response = timeout(patience, get(server, link.decoder.request(path))).await.ok().context("no answer")??;
        let kind = response.headers().get(header::CONTENT_TYPE);
        let is_stream = kind.is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/"));
        ensure!(response.status().is_success(), "the server answers {}; check `address`", response.status());
        if !std::mem::replace(&mut is_up, true) {
            link.came_up();
        }
        let (mut body, mut unread) = (response.into_body(), Vec::new());
        while let Some(frame) =
            link.during(&mut polls, timeout(patience, body.frame())).await?.ok().context("it has fallen silent")?
        {
            unread.extend(frame?.into_data().unwrap_or_default());
            ensure!(unread.len() <= LARGEST_DOCUMENT, "a document is larger than 32 MiB; check `address`");
            while let Some(part) = if is_stream { take_part(&mut unread)? } else { None } {
                link.deliver(|decoder, t, out| decoder.decode_message(&part, t, out))?;
            }
        }
        if !is_stream {
            link.deliver(|decoder, t, out| decoder.decode_message(&unread, t, out))?;
        }
        polls.tick().await;
        link.deliver(|decoder, t, out| decoder.poll(t, out))?;
    }
}

async fn get(server: &Endpoint, target: String) -> Result<Response<Incoming>> {
    let socket = TokioIo::new(stream::connect(server).await?);
    let (mut sender, connection) = hyper::client::conn::http1::handshake(socket).await?;
    // It ends when the body is dropped.
    tokio::spawn(connection);
    Ok(sender.send_request(Request::get(target).header(header::HOST, server.to_string()).body(String::new())?).await?)
}

/// A part ends by its length: the next boundary comes only with the next part.
fn take_part(unread: &mut Vec<u8>) -> Result<Option<Vec<u8>>> {
    let blank = unread.len() - unread.trim_ascii_start().len();
    let Some(start) = memmem::find(&unread[blank..], b"\r\n\r\n").map(|head| blank + head + 4) else { return Ok(None) };
    let head = String::from_utf8_lossy(&unread[..start]).to_ascii_lowercase();
    let length = head.lines().find_map(|line| line.strip_prefix("content-length:")?.trim().parse::<u32>().ok());
    let end = start + length.context("a part of the stream has no length; check that this is an agent")? as usize;
    Ok((unread.len() >= end).then(|| unread.drain(..end).skip(start).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_come_whole_and_at_once_however_the_stream_is_divided() {
        let stream = "--b\r\nContent-type: text/xml\r\nContent-length: 7\r\n\r\n<a\r\n\r\n>\r\n\r\n--b\r\nCONTENT-LENGTH:2\r\n\r\n{}";
        for size in 1..stream.len() {
            let (mut unread, mut parts) = (Vec::new(), Vec::new());
            for piece in stream.as_bytes().chunks(size) {
                unread.extend(piece);
                parts.extend(std::iter::from_fn(|| take_part(&mut unread).unwrap()));
            }
            assert_eq!(parts, [&b"<a\r\n\r\n>"[..], b"{}"]);
        }
    }
}
