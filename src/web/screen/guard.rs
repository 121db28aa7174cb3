//! Who is let in. Any page in the operator's browser can send requests here, and any name can point here.

use std::net::IpAddr;

use anyhow::Result;
use axum::Json;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::*;
use serde::Deserialize;
use subtle::ConstantTimeEq;

use super::{App, Refusal};
use crate::config::Web;

pub struct Guard {
    hosts: Vec<String>,
    token: Option<String>,
    /// Cookies do not keep to a port, and one computer may run several monitors.
    cookie: String,
}

impl Guard {
    pub fn new(settings: &Web) -> Result<Self> {
        let own = rustix::system::uname().nodename().to_string_lossy().into_owned();
        let hosts =
            ["localhost".into(), format!("{own}.local"), own].into_iter().chain(settings.hosts.clone()).collect();
        Ok(Self { hosts, token: settings.token()?, cookie: format!("lobewatch-{}=", settings.listen.port()) })
    }

    fn check(&self, method: &Method, path: &str, headers: &HeaderMap) -> Result<(), Refusal> {
        let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or_default());
        let host = text("host").unwrap_or_default();
        let is_known = |name: &str| {
            name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
                || self.hosts.iter().any(|it| it.eq_ignore_ascii_case(name))
        };
        if !host.parse::<Authority>().is_ok_and(|host| is_known(host.host())) {
            return Err(Refusal(
                StatusCode::FORBIDDEN,
                "this host name is not known; add it to `hosts` in [web]".into(),
            ));
        }
        let is_own = |origin: &str| origin.split_once("://").is_some_and(|(_, own)| own.eq_ignore_ascii_case(host));
        let is_link_to_page = method == Method::GET && path == "/";
        let is_same_site = text("sec-fetch-site").is_none_or(|site| ["same-origin", "none"].contains(&site));
        if !text("origin").is_none_or(is_own) || !is_same_site && !is_link_to_page {
            return Err(Refusal(StatusCode::FORBIDDEN, "this request comes from another site's page".into()));
        }
        let cookies = text("cookie").unwrap_or_default().split(';');
        let mut baked =
            cookies.filter_map(|it| BASE64_URL_SAFE_NO_PAD.decode(it.trim().strip_prefix(&self.cookie)?).ok());
        let bearer = text("authorization").and_then(|value| value.strip_prefix("Bearer ")).unwrap_or_default();
        let is_public = path == "/" || path == "/api/login" || path.starts_with("/assets/");
        if is_public || self.accepts(bearer.as_bytes()) || baked.any(|token| self.accepts(&token)) {
            return Ok(());
        }
        Err(Refusal(StatusCode::UNAUTHORIZED, "this needs the token; send it as `Authorization: Bearer TOKEN`".into()))
    }

    fn accepts(&self, given: &[u8]) -> bool {
        self.token.as_ref().is_none_or(|token| token.as_bytes().ct_eq(given).into())
    }
}

pub async fn admit(State(shared): App, request: Request, next: Next) -> Response {
    let mut response = match shared.guard.check(request.method(), request.uri().path(), request.headers()) {
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    if response.status() == StatusCode::PAYLOAD_TOO_LARGE {
        let cause = "this is too large; a request may have 64 KiB, and a program 32 MiB";
        response = Refusal(response.status(), cause.into()).into_response();
    }
    let policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
    let always = [
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CONTENT_SECURITY_POLICY, policy),
    ];
    for (name, value) in always {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

#[derive(Deserialize)]
pub struct Login {
    token: String,
}

pub async fn log_in(State(shared): App, Json(Login { token }): Json<Login>) -> Result<Response, Refusal> {
    if !shared.guard.accepts(token.trim().as_bytes()) {
        return Err(Refusal(StatusCode::UNAUTHORIZED, "that is not the token".into()));
    }
    let (name, value) = (&shared.guard.cookie, BASE64_URL_SAFE_NO_PAD.encode(token.trim()));
    let cookie = format!("{name}{value}; Path=/; Max-Age=31536000; HttpOnly; SameSite=Strict");
    Ok((StatusCode::NO_CONTENT, [(header::SET_COOKIE, cookie)]).into_response())
}
