/// The tables of an analysis of dependent censoring.
module internal Copula.Model.CensoringTables

let private two: float -> string = Summary.decimals 2

let effects (level: float) (all: AssumedEffects list) : Summary =
    let rows =
        [
            for name in all |> List.collect _.Coefficients |> List.map fst |> List.distinct do
                for assumed in all do
                    let ratio: (string * Estimate) list -> Estimate option =
                        Map >> Map.tryFind name >> Option.map Ratios.ofLog

                    let cell (show: Estimate -> string) =
                        ratio >> Option.fold (fun _ -> show) "-"

                    [
                        name
                        two assumed.Tau
                        cell (_.Value >> Summary.number) assumed.Coefficients
                        cell EstimateTable.interval assumed.Coefficients
                        cell (_.Value >> Summary.number) assumed.DropoutCoefficients
                    ]
        ]

    Summary.table
        [
            "Hazard ratio of"
            "Assumed tau"
            "For the event"
            EstimateTable.intervalHeading level
            "For dropout"
        ]
        rows

let arms (level: float) (arms: ArmComparison) : Summary list =
    let difference (show: Estimate -> string) (_: ArmCurves, mean: RestrictedMean) : string =
        mean.Difference |> Option.fold (fun _ -> show) "-"

    [
        Summary.ofLines
            [
                $"Mean time free of the event up to {Summary.number arms.Horizon}, by {arms.Column} alone:"
            ]
        Summary.columns
            [
                for arm in arms.Levels do
                    for mean in arm.RestrictedMeans -> arm, mean
            ]
            [
                arms.Column, fst >> _.Level
                "Assumed tau", snd >> _.Tau >> two
                "Mean", snd >> _.Mean.Value >> Summary.number
                $"Less that of {arms.Levels.Head.Level}", difference (_.Value >> Summary.number)
                EstimateTable.intervalHeading level, difference EstimateTable.interval
            ]
    ]

let curves (settings: CensoringOptions) (sensitivity: Sensitivity) : Summary =
    let survival (time: float) (curve: SurvivalCurve) : string =
        1.0 :: curve.Survival
        |> List.item (List.filter (fun seen -> seen <= time) sensitivity.Times).Length
        |> two

    Summary.columns
        (sensitivity.KaplanMeier :: sensitivity.Curves
         |> List.distinctBy _.Tau
         |> List.sortBy _.Tau)
        [
            "Assumed tau",
            fun curve ->
                if curve.Tau = 0.0 then
                    "0 (Kaplan-Meier)"
                else
                    two curve.Tau
            "Median", _.Median >> Option.fold (fun _ -> Summary.number) "not reached"
            EstimateTable.intervalHeading settings.Level,
            fun curve -> Summary.limits Summary.number curve.MedianLower curve.MedianUpper
            for time in defaultArg settings.At [] do
                $"S({Summary.number time})", survival time
        ]

let estimates (level: float) (estimates: ByApproach<DependenceEstimate>) : Summary =
    let ifInformative (show: DependenceEstimate -> string) (_: string, estimate: DependenceEstimate) : string =
        if estimate.IsInformative then
            show estimate
        else
            "not determined"

    Summary.columns
        estimates.Named
        [
            "Estimate", fst
            "Tau", ifInformative (_.Tau.Value >> two)
            EstimateTable.intervalHeading level, snd >> _.Tau >> EstimateTable.limits two
            "Theta", ifInformative (_.Theta.Value >> Summary.number)
        ]

let tests (tests: ScoreTests) : Summary =
    let ofFamily (family: string) (main: ByApproach<ScoreTest>) (full: ScoreTest option) : (string * ScoreTest) list =
        [
            for name, test in main.Named @ [ for test in Option.toList full -> "full score", test ] ->
                $"{family}, {name}", test
        ]

    Summary.columns
        (ofFamily "clayton" tests.Clayton tests.FullClayton
         @ ofFamily "amh" tests.Amh tests.FullAmh)
        [
            "Score test", fst
            "z", snd >> _.Statistic >> two
            "Tested z", snd >> _.TestedStatistic >> two
            "Mean z", snd >> _.ReplicateMean >> Summary.shown two
            "p-value", snd >> _.PValue >> Summary.pValue
            "From",
            fun (_, test) ->
                if test.Reference.IsBootstrap then
                    "bootstrap"
                else
                    "asymptotic"
        ]
