/// The tables of an analysis of dependent censoring.
module internal Copula.Model.CensoringTables

let private two: float -> string = Summary.decimals 2

let effects (level: float) (all: AssumedEffects list) : Summary =
    let names = all |> List.collect _.Coefficients |> List.map fst |> List.distinct

    let ratio
        (pick: AssumedEffects -> (string * Estimate) list)
        (show: Estimate -> string)
        (name: string, assumed: AssumedEffects)
        : string =
        Map(pick assumed).TryFind name
        |> Option.fold (fun _ -> Ratios.ofLog >> show) "-"

    Summary.columns
        (List.allPairs names all)
        [
            "Hazard ratio of", fst
            "Assumed tau", snd >> _.Tau >> two
            "For the event", ratio _.Coefficients (_.Value >> Summary.number)
            EstimateTable.intervalHeading level, ratio _.Coefficients EstimateTable.interval
            "For dropout", ratio _.DropoutCoefficients (_.Value >> Summary.number)
        ]

let arms (level: float) (arms: ArmComparison) : Summary list =
    let difference (show: Estimate -> string) (_: ArmCurves, mean: RestrictedMean) : string =
        mean.Difference |> Option.fold (fun _ -> show) "-"

    [
        Summary.line $"Mean time free of the event up to {Summary.number arms.Horizon}, by {arms.Column} alone:"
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
            "p-value", (fun (_, test) -> Text.drawn test.Replicates test.PValue)
            "Replicates", snd >> _.Replicates >> string
        ]
