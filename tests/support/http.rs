//! A monitor with its screen, asked over plain HTTP.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use serde_json::Value;

use super::Shop;
use super::live::{PATIENCE, Running};

pub struct Served<'a> {
    pub monitor: Running<'a>,
    pub address: String,
}

impl<'a> Served<'a> {
    /// `config` must end in its `[web]` section.
    pub fn start(shop: &'a Shop, config: &str) -> Self {
        Self::within(shop, config, "")
    }

    /// `wrapper` is shell code that ends in running its arguments, such as `exec nice`.
    pub fn within(shop: &'a Shop, config: &str, wrapper: &str) -> Self {
        shop.write("live.toml", format!("{config}\nlisten = '127.0.0.1:0'\n"));
        let (mut command, wrapper) = (Command::new("sh"), if wrapper.is_empty() { "exec" } else { wrapper });
        let script = format!("{wrapper} \"$0\" run -c live.toml --store live.db");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_lobewatch")]);
        let monitor = Running::spawn(shop, "live", command);
        let address = || Some(monitor.output().split_once("screen is at http://")?.1.split_once("/\n")?.0.to_owned());
        Self { address: monitor.wait_until("the screen", address), monitor }
    }

    /// `line` is the method and the path, and then any headers. HTTP/1.0 keeps the reply in one piece.
    pub fn open(&self, line: &str, body: &str) -> TcpStream {
        let (request, headers) = line.split_once('\n').unwrap_or((line, "Accept: */*"));
        let host = if headers.contains("Host:") { String::new() } else { format!("Host: {}\r\n", self.address) };
        let content = format!("Content-Type: application/json\r\nContent-Length: {}", body.len());
        let mut link = TcpStream::connect(&self.address).unwrap();
        link.set_read_timeout(Some(PATIENCE)).unwrap();
        link.write_all(format!("{request} HTTP/1.0\r\n{host}{headers}\r\n{content}\r\n\r\n{body}").as_bytes()).ok();
        link
    }

    /// The status, the head and the body.
    pub fn ask(&self, line: &str, body: &str) -> (u16, String, String) {
        let mut reply = Vec::new();
        self.open(line, body).read_to_end(&mut reply).ok();
        let reply = String::from_utf8_lossy(&reply);
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), head.into(), body.into())
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        let (status, _, body) = self.ask(&format!("GET {path}"), "");
        assert_eq!(status, 200, "{path}: {body}");
        serde_json::from_str(&body).unwrap()
    }

    #[track_caller]
    pub fn wait_for(&self, path: &str, is_so: impl Fn(&Value) -> bool) -> Value {
        self.monitor.wait_until(path, || Some(self.get(path)).filter(&is_so))
    }
}
