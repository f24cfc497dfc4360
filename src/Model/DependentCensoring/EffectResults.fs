namespace Copula.Model

/// The covariates' effects under one assumed dependence between the event and dropout.
[<RequireQualifiedAccess>]
type AssumedEffects =
    {
        /// The assumed Kendall's tau, among patients with the same covariates.
        Tau: float
        /// The maximum over the margins. None, with a warning, if there is none; there are then no coefficients.
        LogLikelihood: float option
        /// The log hazard ratios of the event.
        Coefficients: (string * Estimate) list
        /// The log hazard ratios of dropout.
        DropoutCoefficients: (string * Estimate) list
    }

/// The taus nearest to independence at which an effect's interval reaches zero, or leaves it.
[<RequireQualifiedAccess>]
type TippingPoint =
    {
        /// The coefficient's name.
        Coefficient: string
        /// Whether its interval excludes zero if dropout is independent.
        ExcludesZero: bool
        /// The negative tau at which that first changes, if one does between Lowest and 0.
        Below: float option
        /// The positive tau at which that first changes, if one does between 0 and Highest.
        Above: float option
        /// The least tau that was searched.
        Lowest: float
        /// The greatest tau that was searched.
        Highest: float
    }

/// The mean time free of the event up to a horizon, which is the area under an arm's curve.
[<RequireQualifiedAccess>]
type RestrictedMean =
    {
        /// The assumed Kendall's tau, within each arm.
        Tau: float
        /// The arm's restricted mean.
        Mean: Estimate
        /// The same less the first arm's; None for the first arm.
        Difference: Estimate option
    }

/// The curves of one arm.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type ArmCurves =
    {
        /// The arm's value in its column.
        Level: string
        /// Its patients.
        Data: OutcomeCounts
        /// Its survival curves.
        Sensitivity: Sensitivity
        /// One for each assumed tau.
        RestrictedMeans: RestrictedMean list
    }

/// The arms of a trial, compared without a model for the margins and without the other covariates.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type ArmComparison =
    {
        /// The column of arms.
        Column: string
        /// The time to which the means are restricted.
        Horizon: float
        /// The arms. The others are compared with the first.
        Levels: ArmCurves list
    }
