/// The plots of each kind of result, as numbers. The C# package draws them.
module Copula.Model.Plots

/// Makes each plot. One that fails, through the Fail module, is named with its reason.
let private gather (makers: (string * (unit -> Plot)) list) : PlotSet =
    let results = makers |> List.map (fun (name, make) -> name, Fail.catch make)

    let failures =
        results
        |> List.choose (function
            | name, Error problem -> Some(name, problem.Message.TrimEnd '.')
            | _ -> None)

    {
        Plots = results |> List.choose (snd >> Result.toOption)
        NotDrawn =
            [
                for reason, alike in List.groupBy snd failures ->
                    $"""{alike |> List.map fst |> List.distinct |> String.concat ", "}: {reason}."""
            ]
    }

/// The plots of the dependence and the margins. The first fit is the one in the foreground.
let private ofFits (firstBy: float option) (fits: FitResult list) : (string * (unit -> Plot)) list =
    let leader = fits.Head

    let catalogue =
        [
            "pairs", (fun () -> PairsPlot.make leader)
            "lambda", (fun () -> ShapePlots.lambda fits)
            "generator", (fun () -> GeneratorPlot.make fits)
            "cross-ratio", (fun () -> ShapePlots.crossRatio fits)
            "uv", (fun () -> ShapePlots.wang leader)
            "gap-times", (fun () -> SequentialPlots.gapTimes firstBy fits)
            "margin1", (fun () -> MarginPlots.make leader 0)
            "margin2", (fun () -> MarginPlots.make leader 1)
            "gap-margin", (fun () -> SequentialPlots.secondMargin leader)
            "incidence1", (fun () -> IncidencePlots.incidence 0 fits)
            "incidence2", (fun () -> IncidencePlots.incidence 1 fits)
            "net-survival", (fun () -> IncidencePlots.netSurvival fits)
            "tau", (fun () -> TestPlots.tau fits)
        ]

    leader.Model.Solution.Setup.Design.Plots
    |> List.map (fun name -> List.find (fst >> (=) name) catalogue)

/// The plots of one fit.
let ofFit (fit: FitResult) : PlotSet = gather (ofFits None [ fit ])

/// The same, where the plot of gap times is for a first event by this time and not by the median.
let ofFitFirstBy (firstBy: float) (fit: FitResult) : PlotSet = gather (ofFits (Some firstBy) [ fit ])

/// The plots of a check. Those that show one family show the best, or the lowest AIC if all are rejected.
let ofCheck (check: CheckResult) : PlotSet =
    let leader = defaultArg check.Best check.Families.Head

    let families =
        leader
        :: (check.Families
            |> List.filter (fun other -> other.Fit.Family.Name <> leader.Fit.Family.Name))

    gather
        [
            yield! ofFits None (families |> List.map _.Fit)
            let answering = fst check.Answer.Fits.Head

            for tables in Result.toList (Landmark.tables answering.Model.Solution) do
                for name, share in [ "early", 0.25; "late", 0.75 ] do
                    "landmark", (fun () -> OutlookPlots.landmark name share answering tables.Head)

            for rank, family in List.indexed families do
                match family.Tests |> List.filter (fun test -> test.Test <> Test.Independence) with
                | [] -> ()
                | tests -> "bootstrap", (fun () -> TestPlots.bootstrap rank (List.minBy _.PValue tests))

            for test in leader.Tests |> List.filter (fun test -> test.Test = Test.Embedding) do
                "chi-squared", (fun () -> TestPlots.chiSquared test)
        ]

/// The plots of an outlook: each survival curve with its band. Without a history there are none.
let ofOutlook (options: PredictionOptions) (saved: SavedFit) : PlotSet =
    gather (
        if options.History.IsEmpty then
            []
        else
            OutlookPlots.outlooks options saved
    )

/// The plots of an analysis of dependent censoring.
let ofCensoring (result: CensoringResult) : PlotSet =
    gather
        [
            for k, (name, _) in
                result.Effects
                |> List.collect _.Coefficients
                |> List.distinctBy fst
                |> List.truncate 6
                |> List.indexed do
                "effect", (fun () -> CensoringPlots.effect k name result)
            for arms in Option.toList result.Arms do
                "arms", (fun () -> CensoringPlots.arms result arms)
            "sensitivity", (fun () -> CensoringPlots.fan result)
        ]

/// The plots of a study: size where the model under test is true, and power elsewhere.
let ofStudy (results: CellResult list) : PlotSet =
    let size, power =
        StudyPlots.rates results
        |> List.partition (fun rate -> StudyPlots.isSize rate.Cell rate.Subject)

    {
        Plots = StudyPlots.make true size @ StudyPlots.make false power
        NotDrawn =
            [
                if size.IsEmpty && power.IsEmpty then
                    "size, power: no test was run."
            ]
    }
