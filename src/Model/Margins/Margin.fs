/// The built-in margins, and the simplest way to define one. HazardFormula and HazardBasis give more control.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Margin

open Copula.Model.Margins

/// Kaplan-Meier, called "km"; with intervals, Turnbull's estimator.
let kaplanMeier: Margin = Margin("km", MarginKind.KaplanMeier, true)

/// Cox's proportional hazards, with Efron's ties.
let cox: Margin = Margin("cox", MarginKind.Cox, true)

/// S = exp(−t/scale × exp(x′β)).
let exponential: Margin = Exponential.margin

/// S = exp(−(t/scale)^shape × exp(x′β)).
let weibull: Margin = Weibull.margin

/// S = 1/(1 + (t/scale)^shape). Covariates multiply the scale by exp(x′β).
let logLogistic: Margin = LogLogistic.margin

/// log T is normal with mean log scale + x′β and standard deviation shape.
let logNormal: Margin = LogNormal.margin

/// The hazard is rate × exp(shape × t + x′β).
let gompertz: Margin = Gompertz.margin

/// S = (1 + t/scale)^−shape. Covariates multiply the scale by exp(x′β).
let pareto: Margin = Pareto.margin

/// F = (1 + (t/scale)^−shape2)^−shape1. Covariates multiply the scale by exp(x′β).
let inverseBurr: Margin = InverseBurr.margin

/// The inverse Burr with equal shapes.
let inverseParalogistic: Margin = InverseBurr.paralogistic

/// Prentice's (1974) generalised gamma: the log-normal at q = 0, the Weibull at q = 1 and the gamma at q = sigma.
/// Covariates multiply the scale by exp(x′β).
let generalisedGamma: Margin = GeneralisedGamma.margin

/// A hazard that is constant between quantiles of the event times: one piece for ten events, and at most six.
let piecewise: Margin = Piecewise.margin

/// A hazard that is constant between these times.
let piecewiseAt (cuts: float list) : Margin = Piecewise.at cuts

/// Royston and Parmar's (2002) spline for the log cumulative hazard. Akaike's criterion chooses how many knots.
let spline: Margin = Spline.margin

/// The spline with this many interior knots. With none it is the Weibull.
let splineWith (knots: int) : Margin = Spline.withKnots knots

/// Every margin.
let all: Margin list =
    [
        kaplanMeier
        cox
        exponential
        weibull
        logLogistic
        logNormal
        gompertz
        pareto
        inverseBurr
        inverseParalogistic
        piecewise
        spline
        generalisedGamma
    ]

/// Whether a margin is one of ours, with any knots. One that only shares a name with ours is not.
let internal isBuiltIn (margin: Margin) : bool =
    match margin.Kind, all |> List.tryFind (fun known -> known.Name = margin.Name) with
    | _, Some known when known = margin -> true
    | MarginKind.Smooth smooth, Some known -> smooth.Candidates.IsSome && known.Kind.IsSmooth && known.Parametric.IsNone
    | _ -> false

/// The margin of this name.
let ofName (name: string) : Result<Margin, Problem> =
    match all |> List.tryFind (fun margin -> Table.sameName margin.Name name) with
    | Some margin -> Ok margin
    | None ->
        Error(
            BadInput
                $"""There is no margin '{name}'. The margins are: {all |> List.map _.Name |> String.concat ", "}."""
        )

/// A margin from its cumulative hazard, a function of the parameters and the time. Covariates multiply the hazard.
/// A fit refuses one that is not 0 at time 0, or that falls with time.
let ofCumulativeHazard (name: string) (parameters: Parameter list) (hazard: Formula[] -> Formula -> Formula) : Margin =
    {
        Parameters = parameters
        Shapes = []
        LogCumulativeHazard = fun p logT -> LogScale.stabilize (log (hazard p (exp logT)))
        Effect = CovariateEffect.Proportional
        Start = None
    }
    |> HazardFormula.margin name

/// A parametric margin's cumulative hazard at a time, for `Likelihood.ofRows`. The survival is exp of minus this. The
/// parameters are those that a fit reports, in its order.
let cumulativeHazard (margin: Margin) (parameters: Formula[]) (time: Formula) : Formula =
    match margin.Parametric with
    | Some {
               Formula = Some logHazard
               Parameters = wanted
           } when wanted.Length = parameters.Length -> exp (logHazard parameters (log time))
    | Some distribution ->
        Fail.badInput
            $"""The {margin.Name} margin takes the parameters {distribution.Parameters |> Seq.map _.Name |> Text.some}."""
    | None ->
        Fail.badInput
            $"The {margin.Name} margin takes its form from the data, so it has no formula. Use a parametric one."

/// The log of its density at a time.
let logDensity (margin: Margin) (parameters: Formula[]) (time: Formula) : Formula =
    let logTime = Formula.Variable -1
    let hazard = cumulativeHazard margin parameters (exp logTime)

    Calculus.logSlope logTime -logTime hazard - hazard
    |> Formula.substitute [| logTime |] [| log time |]

/// Whether it assumes a form for the times, as no step margin or spline does.
let internal isRigid (margin: Margin) : bool =
    not margin.IsRankBased && margin.Name <> spline.Name
