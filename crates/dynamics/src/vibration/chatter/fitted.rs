//! The fitted weights. `cargo bench --bench detector -- fit` writes this file, from the machines with seeds
//! 100..340. A weight is in log odds of its cause against chatter, for one unit of its feature.

use super::feature::Feature::*;
use super::model::{Cause, CauseWeights, FilterWeights};

pub(super) const CAUSES: [CauseWeights; 7] = [
    CauseWeights { cause: Cause::Ringing, intercept: 6.007, weights: &[
        (ProminenceDb, -0.0943),
        (GrowthScore, -0.7307),
        (PredictionGainDb, -0.2988),
        (MeanGrowth, -0.6567),
        (SwellDb, 0.0000),
        (MeanSidebands, -0.4560),
        (OverAllTonesDb, -0.2691),
    ] },
    CauseWeights { cause: Cause::Noise, intercept: 7.410, weights: &[
        (ProminenceDb, 0.0000),
        (GrowthScore, -0.4958),
        (MeanGrowth, -0.2572),
        (SwellDb, -0.1444),
        (OverAirDb, -0.0755),
        (Sidebands, -0.1596),
        (MeanSidebands, -2.4360),
        (OverAllTonesDb, -0.1918),
    ] },
    CauseWeights { cause: Cause::Forced, intercept: -6.046, weights: &[
        (ToothOrder, 5.8890),
        (LogOffHarmonic, -2.1894),
        (LogSlip, -0.5773),
        (SpeedMargin, -0.1455),
        (MeanSidebands, 0.0000),
        (PredictionGainDb, -0.1134),
        (OverAllTonesDb, -0.1192),
    ] },
    CauseWeights { cause: Cause::Alias, intercept: 4.071, weights: &[
        (AliasMatch, 1.6628),
        (LogSpeedChange, 0.9449),
        (LogSampledOrders, -0.8140),
        (SwellDb, -0.0542),
    ] },
    CauseWeights { cause: Cause::Tone, intercept: 3.528, weights: &[
        (AirUnknown, 1.5964),
        (OverKnownToneDb, -0.0013),
        (Sidebands, -0.1023),
        (MeanSidebands, -3.7491),
        (OverHarmonicsDb, -0.0584),
        (LogLevelChange, -1.3624),
        (OverAllTonesDb, -0.1614),
    ] },
    CauseWeights { cause: Cause::OtherSpeed, intercept: -0.455, weights: &[
        (OtherSeries, 5.6507),
        (SpeedMargin, -0.0954),
        (Sidebands, -0.3437),
        (OverAirDb, -0.2077),
    ] },
    CauseWeights { cause: Cause::RunOut, intercept: 12.180, weights: &[
        (OverHarmonicsDb, -0.1297),
        (SwellDb, -0.0958),
        (LogSlip, -0.6906),
        (MeanSidebands, -2.8758),
        (ProminenceDb, 0.0000),
        (OverAirDb, -0.1007),
        (OverAllTonesDb, -0.2124),
    ] },
];

pub(super) const FILTER: FilterWeights = FilterWeights { intercept: 0.209, window: 0.824, recent: 0.260 };
