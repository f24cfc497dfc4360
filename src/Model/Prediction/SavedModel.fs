namespace Copula.Model

/// A formula's numeric columns, and what the data held in each.
[<NoEquality; NoComparison>]
type internal SavedCovariates =
    {
        Coding: Coding
        Names: string[]
        /// What is taken from each column before it meets its coefficient.
        Centres: float[]
        Least: float[]
        Greatest: float[]
    }

/// What the data say of one member, and so where its predictions can be trusted.
[<NoEquality; NoComparison>]
type internal SavedMember =
    {
        Name: string
        Covariates: SavedCovariates
        /// The earliest entry; zero without delayed entry.
        FirstEntry: float
        /// The end of follow-up.
        LastTime: float
        /// Where a grid ends: nine tenths of the events came by this time.
        GridEnd: float
    }

/// The form of a baseline, whose parameters are among the model's estimates.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal SavedBaseline =
    | Smooth of Distribution
    | Steps of StepCurve
    /// Each stratum's curve, and the end of its follow-up.
    | Stratified of (StepCurve * float)[]

    member this.Names: string[] =
        match this with
        | Smooth distribution ->
            distribution.Parameters
            |> Array.map (fun parameter ->
                match parameter.Lower, parameter.Upper with
                | lower, upper when not distribution.IsLinked || (lower = -infinity && upper = infinity) ->
                    parameter.Name
                | 0.0, upper when upper = infinity -> "log " + parameter.Name
                | _ -> "link " + parameter.Name)
        | Steps curve -> Array.init curve.KnotCount (fun k -> $"knot{k + 1}")
        | Stratified strata ->
            strata
            |> Array.mapi (fun s (curve, _) -> (Steps curve).Names |> Array.map ((+) $"stratum{s + 1} "))
            |> Array.concat

/// All that prediction needs of a fit. docs/prediction.md describes it as a file.
[<NoEquality; NoComparison>]
type internal SavedModel =
    {
        Family: Family
        Design: Design
        /// Recurrent gaps: how the copula joins them.
        Structure: Structure option
        Orientation: Orientation
        Level: float
        Cure: bool
        Truncate: float option
        /// Sequential times: the longest that anyone was followed over both times.
        LongestTotal: float option
        Dependence: SavedCovariates
        Members: SavedMember[]
        /// Each margin and its baseline: one for each member, or one for both.
        Margins: (Margin * SavedBaseline)[]
        /// In the order of Layout.names.
        Estimates: float[]
        /// NaN where it is not known.
        Covariance: float[][]
        Warnings: string list
    }

    member this.Forecast: Forecast = (Designs.find this.Design).Forecast

    member this.HasLink: bool = this.Dependence.Names.Length > 0 && this.Family.Size > 0

    /// Whether the margins and the copula describe only a share of people: the susceptible, or those whose first
    /// event comes by the time of truncation.
    member this.HasShare: bool = this.Cure || this.Truncate.IsSome

    /// The index of a member's margin.
    member this.MarginOf(index: int) : int = min index (this.Margins.Length - 1)

/// What a saved check holds beside its leading model.
[<NoEquality; NoComparison>]
type internal SavedDoubt =
    {
        /// The other plausible models, each with the share of its interval that counts.
        Others: (SavedModel * float) list
        /// Or why the data have none.
        Landmarks: Result<LandmarkTable list, string>
    }

/// The order of a saved model's estimates: the copula's, each margin's baseline and coefficients, and the share
/// of people that the model describes.
module internal Layout =
    let private coefficients (covariates: SavedCovariates) : string[] =
        covariates.Names |> Array.map (fun name -> "coefficient " + name)

    let private groups (model: SavedModel) : (string * string[])[] =
        let parameters = model.Family.Spec.Parameters |> Array.map _.Name

        [|
            "copula",
            (if model.HasLink then
                 Array.concat [ [| "intercept" |]; coefficients model.Dependence; parameters[1..] ]
             else
                 parameters)
            for m, (_, baseline) in Array.indexed model.Margins do
                $"margin{m + 1}", Array.append baseline.Names (coefficients model.Members[m].Covariates)
            "population", (if model.HasShare then [| "share" |] else [||])
        |]

    let names (model: SavedModel) : string[] =
        groups model
        |> Array.collect (fun (group, names) -> names |> Array.map (fun name -> $"{group}: {name}"))

    /// Where each margin's estimates start, and then where the last one's end.
    let starts (model: SavedModel) : int[] =
        (groups model |> Array.scan (fun start (_, names) -> start + names.Length) 0)[1 .. model.Margins.Length + 1]

    /// The copula's first parameter at a linear predictor, and its slope there.
    let link (family: Family) (eta: float) : float * float =
        let build (x: Formula[]) : Formula[] =
            let theta = Parameter.ofPredictor family.Spec.Parameters[0] x[0]
            [| theta; Calculus.derivative x[0] theta |]

        let outputs = family.Kernels.At(build, [| eta |])
        System.Math.Clamp(outputs[0], family.Lower[0], family.Upper[0]), outputs[1]

    /// The copula's parameters; with a dependence formula, at the covariates' centres.
    let theta (model: SavedModel) : float[] =
        if model.HasLink then
            Array.append
                [| fst (link model.Family model.Estimates[0]) |]
                (Array.sub model.Estimates (model.Dependence.Names.Length + 1) (model.Family.Size - 1))
        else
            Array.take model.Family.Size model.Estimates

    /// C(0.3, 0.6), which tells whether a family is the one that was fitted.
    let check (model: SavedModel) : float =
        Copula.cdf
            0.3
            0.6
            {
                Of = model.Family
                Theta = theta model
                Joins = Orientation.Cdf
            }

    /// A distribution's log cumulative hazard at fixed times and parameters, which tells whether a margin that its
    /// author defined is the one that was fitted.
    let marginCheck (distribution: Distribution) : float[] =
        let working =
            Vectors.tabulate distribution.Parameters.Length (float >> (*) 0.1 >> (+) 0.3)

        (distribution.Evaluate working [| -1.0; 0.5; 2.0 |] [| 0.0; 0.2; -0.4 |])[0]
        |> Array.map (fun value -> if System.Double.IsFinite value then value else 0.0)
