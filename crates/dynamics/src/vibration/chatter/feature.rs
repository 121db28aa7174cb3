//! The features of a candidate line. `docs/methods/chatter-detection.md` says what each is for.

use std::ops::Index;

use crate::vibration::constants::feature_range;

macro_rules! features {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature {
            $($(#[$doc])* $variant,)*
        }

        impl Feature {
            pub const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            /// Its heading in the exported table.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

features! {
    /// Over the noise around it, in the channel where that is most.
    ProminenceDb "prominence_db",
    /// Over the loudest harmonic; for a harmonic, over those of the teeth.
    OverHarmonicsDb "over_harmonics_db",
    /// Over the air at its frequency.
    OverAirDb "over_air_db",
    /// 1 until the air has been heard.
    AirUnknown "air_unknown",
    /// Over the loudest tone that has been heard in air at any frequency, and over the air and the drives at its own.
    OverAllTonesDb "over_all_tones_db",
    /// For how long the simulated engagement has been much the same. Drives start, and tools ring, where it changes.
    HeldCutS "held_cut_s",
    /// How much it has grown lately while the teeth stayed steady.
    SwellDb "swell_db",
    /// The logarithm of the mean change of its level in dB from window to window.
    LogLevelChange "log_level_change",
    /// The logarithm of the Floquet multiplier, over its standard error.
    GrowthScore "growth_score",
    /// The inverse hyperbolic sine of the long mean of its growth over a window.
    MeanGrowth "mean_growth",
    /// How well one revolution predicts the next.
    PredictionGainDb "prediction_gain_db",
    /// The log likelihood ratio that the other lines are its sidebands.
    Sidebands "sidebands",
    /// ln(1 + x) of a quick mean of the evidence from those that are.
    RecentSidebands "recent_sidebands",
    /// The same of a slow mean.
    MeanSidebands "mean_sidebands",
    /// ln(1 + x) of the log likelihood ratio that it is one harmonic of another source.
    OtherSeries "other_series",
    /// The logarithm of its distance from the nearest harmonic, in orders.
    LogOffHarmonic "log_off_harmonic",
    /// 1 if that harmonic is one of the teeth.
    ToothOrder "tooth_order",
    /// The logarithm of the cycles by which it has slipped against that harmonic.
    LogSlip "log_slip",
    /// The short mean of the log odds of the tracked speed against one at which it would be a harmonic.
    SpeedMargin "speed_margin",
    /// The logarithm of the share by which the speed has changed within the window.
    LogSpeedChange "log_speed_change",
    /// The log likelihood ratio that it is an alias of a harmonic.
    AliasMatch "alias_match",
    /// The logarithm of the sample rate in orders.
    LogSampledOrders "log_sampled_orders",
}

/// A value for each feature, within its range.
#[derive(Clone, Copy, Debug)]
pub struct Features([f32; Feature::ALL.len()]);

impl Features {
    /// A value that is not a number counts as the least.
    pub(super) fn new(value_of: impl Fn(Feature) -> f32) -> Self {
        Self(Feature::ALL.map(|feature| {
            let [min, max] = feature_range(feature);
            value_of(feature).max(min).min(max)
        }))
    }
}

impl Index<Feature> for Features {
    type Output = f32;

    fn index(&self, feature: Feature) -> &f32 {
        &self.0[feature as usize]
    }
}
