namespace Copula.Model

/// A continuous margin: the knots that a sample may choose among, and the distribution with any of them.
[<NoEquality; NoComparison>]
type internal SmoothMargin =
    {
        /// None for a margin without knots.
        Candidates: (Times -> float[] list) option
        At: float[] -> Distribution
    }

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal MarginKind =
    | KaplanMeier
    | Cox
    | Smooth of SmoothMargin

/// A model for one member's time. The built-in ones and the ways to define one are in the Margin module.
[<Sealed>]
type Margin internal (name: string, kind: MarginKind, isProportional: bool) =
    /// The margin's name.
    member _.Name: string = name

    /// Whether the margin is a step function that assumes no form: Kaplan-Meier or Cox.
    member internal _.IsRankBased: bool = not kind.IsSmooth

    /// Whether a coefficient is a log hazard ratio. If not, it is a log time ratio.
    member _.HasProportionalHazards: bool = isProportional

    /// The margin's name.
    override _.ToString() : string = name

    member internal _.Kind: MarginKind = kind

    /// The distribution of a parametric margin, which has no knots.
    member internal _.Parametric: Distribution option =
        match kind with
        | MarginKind.Smooth smooth when smooth.Candidates.IsNone -> Some(smooth.At [||])
        | _ -> None
