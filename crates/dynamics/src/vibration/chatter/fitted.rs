//! The fitted weights. `cargo bench --bench detector -- fit` writes this file, from the machines with seeds
//! 100..340. A weight is in log odds of its cause against chatter, for one unit of its feature.

use super::feature::Feature::*;
use super::model::{Cause, CauseWeights, FilterWeights};

pub(super) const CAUSES: [CauseWeights; 7] = [
    CauseWeights { cause: Cause::Ringing, intercept: 2.999, weights: &[
        (ProminenceDb, 0.0000),
        (GrowthScore, -1.2248),
        (PredictionGainDb, -0.1653),
        (MeanGrowth, -0.5096),
        (MeanSidebands, -2.0914),
        (HeldCutS, 0.0000),
        (OverAllTonesDb, -0.2538),
    ] },
    CauseWeights { cause: Cause::Noise, intercept: 9.045, weights: &[
        (GrowthScore, -0.4099),
        (MeanGrowth, -0.1048),
        (SwellDb, -0.2017),
        (HeldCutS, -2.2876),
        (OverAirDb, -0.0868),
        (Sidebands, -0.0656),
        (RecentSidebands, -3.1326),
        (MeanSidebands, 0.0000),
        (OverAllTonesDb, -0.1771),
    ] },
    CauseWeights { cause: Cause::Forced, intercept: -5.222, weights: &[
        (ToothOrder, 5.6026),
        (HeldCutS, -4.9262),
        (LogOffHarmonic, -3.2308),
        (LogSlip, 0.0000),
        (SpeedMargin, -0.0323),
        (PredictionGainDb, -0.1676),
        (OverAllTonesDb, -0.1968),
    ] },
    CauseWeights { cause: Cause::Alias, intercept: -1.012, weights: &[
        (AliasMatch, 1.9078),
        (LogSpeedChange, 0.7612),
        (LogSampledOrders, -0.0420),
        (SwellDb, -0.0630),
    ] },
    CauseWeights { cause: Cause::Tone, intercept: 5.733, weights: &[
        (AirUnknown, 1.1479),
        (HeldCutS, -3.5724),
        (Sidebands, -0.1426),
        (RecentSidebands, -1.3407),
        (MeanSidebands, -1.3898),
        (OverHarmonicsDb, -0.0219),
        (LogLevelChange, -1.6050),
        (GrowthScore, -0.1714),
        (OverAllTonesDb, -0.2171),
    ] },
    CauseWeights { cause: Cause::OtherSpeed, intercept: -3.635, weights: &[
        (OtherSeries, 7.7243),
        (SpeedMargin, -0.1647),
        (Sidebands, -0.3118),
        (OverAirDb, -0.2069),
    ] },
    CauseWeights { cause: Cause::RunOut, intercept: 10.972, weights: &[
        (OverHarmonicsDb, -0.0061),
        (HeldCutS, -3.2726),
        (SwellDb, -0.1704),
        (LogSlip, -0.2949),
        (RecentSidebands, -3.8922),
        (MeanSidebands, -2.3612),
        (OverAirDb, -0.0049),
        (OverAllTonesDb, -0.2394),
    ] },
];

pub(super) const FILTER: FilterWeights = FilterWeights { intercept: 0.299, window: 0.765, recent: 0.354 };
