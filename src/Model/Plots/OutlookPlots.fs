/// Survival after a history, from the model and from the data alone.
module internal Copula.Model.OutlookPlots

let private banded (label: string) (role: PlotRole) (times: float[]) (estimates: Estimate option[]) : PlotSeries list =
    let known = Vectors.indicesWhere times.Length (fun i -> estimates[i].IsSome)
    let values = Array.choose id estimates

    [
        if known.Length > 1 then
            { Layers.series label PlotMark.Line role (Vectors.gather known times) (values |> Array.map _.Value) with
                Limits =
                    values
                    |> Array.map (fun one -> defaultArg one.Lower one.Value, defaultArg one.Upper one.Value)
            }
    ]

let private plot (name: string) (title: string) (caption: string) (series: PlotSeries list) : Plot =
    if series.IsEmpty then
        Fail.noEstimate "There is no estimate after that history."

    {
        Name = name
        Title = title
        Caption = caption
        XAxis = Layers.covering "Time ahead" 0.0 (Seq.collect _.X series)
        YAxis = Layers.axis "Share event-free" 0.0 1.0
        Series = series
    }

/// The leading model of a check against the landmark estimate, after a first event at this quantile of those seen.
let landmark (name: string) (share: float) (leader: FitResult) (table: LandmarkTable) : Plot =
    let z, (first, second) =
        Special.criticalValue leader.Settings.Level, leader.Pairs.Names

    let law = FittedLaw.AtCentres(Saving.model leader, [ 0; 0 ])
    let events = Array.sort (Landmarks.eventTimes leader.Pairs.First.Times)
    let time = events[int (share * float events.Length)]
    let start = if table.Of.IsOfSurvivors then time else 0.0

    let ahead =
        Layers.evenly
            80
            0.0
            (max (law.Model.Members[1].GridEnd - start) (0.5 * (law.Model.Members[1].LastTime - start)))

    let quantities =
        ahead
        |> Array.map (fun further -> Quantities.probability z [] (time, start + further) table.Of)

    let whom =
        if leader.Pairs.HasCovariates then
            " Covariates are at their means, in the first of any strata."
        else
            ""

    plot
        $"landmark-{name}"
        $"Survival of {second}, given the event of {first} at {Summary.digits 3 time}"
        $"The black line is Kaplan-Meier's curve among those whose first event came nearest to this {name} time, with a pointwise {Summary.percent leader.Settings.Level} band. It uses no copula. Where the model leaves the band, a prediction from the check widens its interval.{whom}"
        [
            yield! banded "Landmark" PlotRole.Data ahead [| for one in quantities -> one.Landmark [ table ] law |]
            for model in
                banded leader.Family.Name (PlotRole.Group 0) ahead [| for one in quantities -> one.Estimate law |] ->
                { model with Limits = [||] }
        ]
    |> fun drawn ->
        { drawn with
            XAxis.Quantity = if start > 0.0 then "Time since the first event" else second
        }

/// The curve of each awaited time for the first row of covariates, as far as was asked for.
let outlooks (options: PredictionOptions) (saved: SavedFit) : (string * (unit -> Plot)) list =
    let asked = options.Ahead @ Option.toList options.Mean

    let last =
        if options.Quantiles.IsEmpty && List.exists ((<) 0.0) asked then
            List.max asked
        else
            List.max (
                asked
                @ [
                    for one, known in Seq.zip saved.Model.Members options.History -> one.LastTime - known.Time
                ]
            )

    let ahead = Layers.evenly 80 0.0 (max 0.0 last)

    let curves =
        { options with
            Ahead = List.ofArray ahead
            Quantiles = []
            Rows = options.Rows |> Option.map (Table.take [| 0 |])
        }

    let draw (level: float) (key: string, label: string, prospect: Prospect) () : Plot =
        let values = Array.ofList prospect.Survival

        plot
            $"outlook-{key}"
            $"The outlook for {label}"
            $"The chance that {label} has not come, with a pointwise {Summary.percent level} band, for the first row of any covariates. A black line is the landmark estimate, from the data alone; where it ends, the band rests on the families."
            [
                yield! banded "Model" (PlotRole.Group 0) ahead (values |> Array.map _.Value)
                for data in banded "Landmark" PlotRole.Data ahead (values |> Array.map _.Landmark) ->
                    { data with Limits = [||] }
            ]

    match Prediction.run curves saved with
    | Ok result ->
        [
            for named in result.Outlooks.Head.Named -> "outlook", draw result.Level named
        ]
    | Error problem -> [ "outlook", (fun () -> Fail.unwrap (Error problem)) ]
