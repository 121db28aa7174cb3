//! What is happening now.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use axum::response::sse::{Event, Sse};
use serde::Serialize;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::WatchStream;

use super::{App, Refusal, Shared, lock};

const TREND_S: f64 = 60.0;

pub type Trend = VecDeque<Point>;

#[derive(Clone, Serialize)]
pub struct Point {
    t: f64,
    state: &'static str,
    ap_mm: Option<f64>,
    limit_mm: Option<f64>,
}

pub async fn state(State(shared): App) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "application/json")], shared.board.moment.borrow().json.clone())
}

/// A slow reader skips states.
pub async fn events(State(shared): App) -> impl IntoResponse {
    let moments = WatchStream::new(shared.board.moment.subscribe());
    Sse::new(moments.map(|moment| Ok::<_, Infallible>(Event::default().data(&moment.json))))
}

pub async fn keep_trend(shared: Arc<Shared>) {
    let mut moments = WatchStream::new(shared.board.moment.subscribe());
    while let Some(moment) = moments.next().await {
        let (mut trend, t, cut) = (lock(&shared.trend), moment.state.t, moment.state.cut);
        let (ap_mm, limit_mm) = (cut.map(|cut| cut.ap_mm), cut.and_then(|cut| cut.limit_mm));
        trend.push_back(Point { t, state: moment.state.state, ap_mm, limit_mm });
        while trend.pop_front_if(|point| point.t < t - TREND_S).is_some() {}
    }
}

pub async fn trend(State(shared): App) -> Json<Trend> {
    Json(lock(&shared.trend).clone())
}

pub async fn part(State(shared): App) -> Result<impl IntoResponse, Refusal> {
    shared.studio.clone().run(move || Ok(shared.board.parts().packed()?)).await
}
