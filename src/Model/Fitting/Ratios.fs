namespace Copula.Model

/// The effects of the covariates on one time, as hazard ratios or as time ratios.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type Ratios =
    {
        /// "first" or "second"; a shared margin is "first". Semi-competing times add "earlier", and recurrent gaps "firstGap".
        Time: string
        /// The time in words.
        Label: string
        /// Whether they are hazard ratios, under which events come sooner above 1. Under a time ratio they come later.
        AreOfHazards: bool
        /// Whether the time is one that nobody could observe, such as that to relapse if nobody died.
        IsLatent: bool
        /// Each coefficient's ratio.
        Estimates: (string * Estimate) list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Ratios =
    /// A function of an estimate that rises, given with its slope.
    let private transform (f: float -> float) (slope: float -> float) (estimate: Estimate) : Estimate =
        {
            Value = f estimate.Value
            StandardError =
                estimate.StandardError
                |> Option.bind ((*) (slope estimate.Value) >> Reporting.finite)
            Lower = estimate.Lower |> Option.bind (f >> Reporting.finite)
            Upper = estimate.Upper |> Option.bind (f >> Reporting.finite)
        }

    /// A coefficient of a covariate in tiny units can be beyond the exponents of numbers.
    let ofLog: Estimate -> Estimate = transform (min 700.0 >> exp) exp

    let toLog: Estimate -> Estimate = transform log ((/) 1.0)

    /// A Cox model of times that are no margin of the fit.
    let private ofPlainCox (level: float) (weights: float[] option) (times: Member) : (string * Estimate) list =
        let count = times.Times.Count

        let data =
            MarginData.make times.Name times.Times times.Covariates (Array.init count id) "Take it out of the formula."
            |> MarginData.weighted weights

        let estimate (column: float[]) (support: Leverage.Support) (value: float, error: float) : Estimate =
            let reach = Special.criticalValue level * error

            // A coefficient that runs off stops where the likelihood is flat, and its sandwich means nothing.
            if
                abs value * (Array.max column - Array.min column) > 12.0
                && (Array.distinct column).Length = 2
            then
                Reporting.bare value
            else
                Leverage.apply support (Reporting.between level value [ value - reach; value + reach ])

        Array.map3
            estimate
            data.Covariates.Columns
            (Leverage.support level true (fun () -> [||]) data (Leverage.eachAlone data))
            (MarginAlone.cox count data)
        |> Array.zip times.Covariates.Names
        |> List.ofArray

    /// The ratios of a fit, given each margin's coefficients.
    let ofFit (solution: Solution) (coefficients: int -> (string * Estimate) list) : Ratios list =
        let setup = solution.Setup

        let ofTime (time: EffectTime) : Ratios =
            let areOfHazards, logs =
                match time.Source with
                | Choice1Of2 m -> setup.Margins[m].Margin.HasProportionalHazards, coefficients m
                | Choice2Of2 times when times.Covariates.IsEmpty -> true, []
                | Choice2Of2 times -> true, ofPlainCox setup.Plan.Settings.Level setup.Pairs.Weights times

            {
                Time = time.Key
                Label = time.Label
                AreOfHazards = areOfHazards
                IsLatent = time.IsLatent
                Estimates = [ for name, estimate in logs -> name, ofLog estimate ]
            }

        setup.Design.Effects setup.Layout.Data setup.Pairs
        |> List.map ofTime
        |> List.filter (_.Estimates.IsEmpty >> not)

    /// The hazard ratios, or else the time ratios, by time and by name.
    let byTime (areOfHazards: bool) (all: Ratios list) : Map<string, Map<string, Estimate>> =
        Map
            [
                for ratios in all do
                    if ratios.AreOfHazards = areOfHazards then
                        ratios.Time, Map ratios.Estimates
            ]
