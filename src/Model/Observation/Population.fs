namespace Copula.Model

/// A fitted model, as something to draw event times from.
[<NoEquality; NoComparison>]
type internal Population =
    {
        Settings: Settings
        Family: Family
        Theta: Sampling.Theta
        Orientation: Orientation
        /// One for each member.
        Margins: FittedMargin[]
        /// For each member, from linear predictors and cumulative hazards to times.
        Inverses: (float[] -> float[] -> float[])[]
    }
