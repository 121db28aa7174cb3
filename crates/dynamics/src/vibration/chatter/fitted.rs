//! The fitted weights. `cargo bench --bench detector -- fit` writes this file, from the machines with seeds
//! 100..340. A weight is in log odds of its cause against chatter, for one unit of its feature.

use super::feature::Feature::*;
use super::model::{Cause, CauseWeights, FilterWeights};

pub(super) const CAUSES: [CauseWeights; 7] = [
    CauseWeights { cause: Cause::Ringing, intercept: 4.333, weights: &[
        (ProminenceDb, -0.0510),
        (GrowthScore, -1.0622),
        (PredictionGainDb, -0.2256),
        (MeanGrowth, -0.3480),
        (MeanSidebands, -1.4562),
        (HeldCutS, 0.0000),
        (OverAllTonesDb, -0.2141),
    ] },
    CauseWeights { cause: Cause::Noise, intercept: 8.900, weights: &[
        (GrowthScore, -0.3333),
        (MeanGrowth, -0.1618),
        (SwellDb, -0.2313),
        (HeldCutS, -2.3155),
        (OverAirDb, -0.0819),
        (Sidebands, -0.1185),
        (RecentSidebands, -2.7542),
        (MeanSidebands, -0.1924),
        (OverAllTonesDb, -0.1893),
    ] },
    CauseWeights { cause: Cause::Forced, intercept: -5.685, weights: &[
        (ToothOrder, 6.6759),
        (HeldCutS, -5.0600),
        (LogOffHarmonic, -2.8832),
        (LogSlip, -0.0495),
        (SpeedMargin, -0.0744),
        (PredictionGainDb, -0.1858),
        (OverAllTonesDb, -0.1549),
    ] },
    CauseWeights { cause: Cause::Alias, intercept: 0.290, weights: &[
        (AliasMatch, 1.9983),
        (LogSpeedChange, 0.9828),
        (LogSampledOrders, -0.0181),
        (SwellDb, -0.0615),
    ] },
    CauseWeights { cause: Cause::Tone, intercept: 5.824, weights: &[
        (AirUnknown, 0.5763),
        (HeldCutS, -3.3073),
        (Sidebands, -0.1377),
        (RecentSidebands, -1.6728),
        (MeanSidebands, -1.4338),
        (OverHarmonicsDb, -0.0455),
        (LogLevelChange, -1.4941),
        (GrowthScore, -0.2441),
        (OverAllTonesDb, -0.2115),
    ] },
    CauseWeights { cause: Cause::OtherSpeed, intercept: 0.652, weights: &[
        (OtherSeries, 5.7709),
        (SpeedMargin, -0.0857),
        (Sidebands, -0.3471),
        (OverAirDb, -0.2504),
    ] },
    CauseWeights { cause: Cause::RunOut, intercept: 11.953, weights: &[
        (OverHarmonicsDb, -0.0646),
        (HeldCutS, -1.4775),
        (SwellDb, -0.1174),
        (LogSlip, -0.7884),
        (RecentSidebands, -3.7106),
        (MeanSidebands, -1.0438),
        (OverAirDb, -0.0676),
        (OverAllTonesDb, -0.2487),
    ] },
];

pub(super) const FILTER: FilterWeights = FilterWeights { intercept: 0.264, window: 0.795, recent: 0.313 };
