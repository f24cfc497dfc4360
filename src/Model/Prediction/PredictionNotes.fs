/// The words that go with predictions.
module internal Copula.Model.PredictionNotes

/// Whom the probabilities describe, where that is not everyone.
let population (model: SavedModel) (isFirstAlone: bool) : string list =
    [
        if model.Cure && not isFirstAlone then
            $"The cured have no second time. Only the survival of {model.Members[0].Name} by itself counts them; every other probability is among the susceptible."
        if model.Truncate.IsSome && not isFirstAlone then
            $"The fit is truncated. Only the survival of {model.Members[0].Name} by itself is of everyone; every other probability is among those whose first event comes by {Text.number model.Truncate.Value}."
    ]

let private history (model: SavedModel) (options: PredictionOptions) : string list =
    let known (m: int) (history: History) : string =
        let time = Summary.digits 10 history.Time

        match history with
        | History.At _ -> $"T{m + 1} came at {time}"
        | History.By _ -> $"T{m + 1} came by {time}"
        | History.After _ -> $"T{m + 1} had not come by {time}"

    let awaitsFirst =
        model.Forecast.SecondFollows
        && options.History.Length = 2
        && options.History.Head.IsAfter

    [
        if awaitsFirst then
            $"History: {known 0 options.History.Head}. T1 is counted from then. T2 is the gap that starts when T1 comes."

            if model.Cure then
                "The rows of T1 count everyone, the cured included. The rows of T2 count only the susceptible."

            for limit in Option.toList model.Truncate do
                $"The rows of T1 count everyone. The rows of T2 count only those whose T1 comes by {Text.number limit}."
        elif not options.History.IsEmpty then
            $"History: {Summary.list (List.mapi known options.History)}. Times are counted from then."
        if options.Interest.IsSome || options.Payments.IsSome then
            let paid =
                options.Payments
                |> Option.fold (fun _ count -> $"in advance, {Summary.digits 6 count} a unit") "continuously"

            $"The annuity is 1 a time unit for at most {Summary.digits 10 options.Mean.Value}, paid {paid}, at {Summary.percent (defaultArg options.Interest 0.0)} interest."
    ]

/// What the numbers are of, and what their intervals allow for.
let opening
    (saved: SavedFit)
    (options: PredictionOptions)
    (showsFirst: bool)
    (values: PredictedValue seq)
    : string list =
    let model = saved.Model
    let first, second = model.Members[0].Name, model.Members[1].Name
    let estimated = values |> Seq.filter _.Value.IsSome

    [
        $"Family: {model.Family.Name}. Orientation: {model.Orientation.Name}."
        if first <> second then
            $"T1 is {first} and T2 is {second}."
        elif options.Given.IsEmpty then
            $"T1 and T2 are the {first} of two members of one id."
        else
            $"T1 is the {first} that is predicted."
        if showsFirst then
            yield! model.Forecast.FirstNotes
        yield! history model options
        for doubt in Option.toList saved.Doubt do
            $"The intervals span {Text.some saved.Plausible}."

            match doubt.Landmarks with
            | Error reason ->
                $"They rest on those families: there is no valid landmark estimate from the data alone, because {reason}."
            | Ok _ ->
                if estimated |> Seq.exists _.Landmark.IsSome then
                    "They reach toward a landmark estimate, from the data alone, as far as that disagrees."

                if estimated |> Seq.exists _.Landmark.IsNone then
                    "A number without a landmark estimate rests on those families."
    ]

/// A warning for numbers that rest on the families alone, where the check's data speak against the model.
let unguarded (saved: SavedFit) (values: PredictedValue seq) : string list =
    let isBare (one: PredictedValue) : bool =
        one.Landmark.IsNone
        && one.Value |> Option.exists (fun value -> value.StandardError <> Some 0.0)

    let count = values |> Seq.filter isBare |> Seq.length

    [
        if
            count > 0
            && not saved.Tables.IsEmpty
            && (values |> Seq.exists _.Differs
                || saved.Tables
                   |> List.exists (Landmark.contradicts (FittedLaw.AtCentres(saved.Model, [ 0; 0 ]))))
        then
            $"""There is no landmark estimate for {Text.count count "prediction"}, and the check's other landmarks differ from the model. An interval without one rests on the families, and may well miss the truth."""
    ]

/// `refused` counts the values that have no estimate because they lie beyond the data.
let warnings (options: PredictionOptions) (values: PredictedValue seq) (refused: int) : string list =
    let count (test: PredictedValue -> bool) : int = values |> Seq.filter test |> Seq.length
    let undefined, differing = count _.Value.IsNone - refused, count _.Differs
    let bare = count (_.Value >> Option.exists _.Lower.IsNone)

    let unbounded =
        count (_.Value >> Option.exists (fun value -> value.Lower.IsSome && value.Upper.IsNone))

    let unreached =
        if options.Quantiles.IsEmpty then
            ""
        else
            "follow-up ends before a quantile is reached, or "

    [
        if differing > 0 then
            $"""The model and the data differ for {Text.count differing "prediction"}: each lies outside the other's interval. Quote the interval, which takes in both, and not the model's estimate alone."""
        if undefined > 0 then
            $"""There is no estimate for {Text.count undefined "prediction"}: {unreached}the fitted model gives the condition no chance, or too little to compute with, as for an event by time zero or before a step curve's first event."""
        if bare > 0 then
            $"""There is no interval for {Text.count bare "prediction"}: the estimate is 0 or 1, as before a step curve's first event, or the fit has no standard error for a parameter that it needs."""
        if unbounded > 0 then
            $"""There is no upper limit for {Text.count unbounded "quantile"}: it lies past the end of follow-up."""
    ]
