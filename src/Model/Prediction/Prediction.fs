/// Probabilities from a fitted model.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Prediction

open System
open System.Collections.Generic
open System.Globalization

let private general: (Probability * string) list =
    [
        Probability.First, "first"
        Probability.Second, "second"
        Probability.Joint, "joint"
        Probability.SecondGivenFirstAt, "second-given-first-at"
        Probability.SecondGivenFirstBy, "second-given-first-by"
        Probability.SecondGivenFirstAfter, "second-given-first-after"
        Probability.FirstGivenSecondAt, "first-given-second-at"
        Probability.FirstGivenSecondBy, "first-given-second-by"
        Probability.FirstGivenSecondAfter, "first-given-second-after"
    ]

/// Those that need a second event that ends follow-up for the first.
let private competing: (Probability * string) list =
    [
        Probability.Incidence, "incidence"
        Probability.SecondGivenFirstSeenAt, "second-given-first-seen-at"
        Probability.SecondGivenNeitherBy, "second-given-neither-by"
    ]

let private probabilities: (Probability * string) list =
    general @ competing @ [ Probability.FirstGivenOthers, "first-given-others" ]

let private wantedOf (model: SavedModel) (options: PredictionOptions) : Probability list =
    let isCompeting = (Designs.find model.Design).SecondEndsFirst

    for probability, name in competing do
        if not isCompeting && List.contains probability options.Probabilities then
            Fail.badInput $"The probability {name} needs a fit of semi-competing times."

    let withOthers = [ Probability.First; Probability.FirstGivenOthers ]

    if not options.Given.IsEmpty then
        GivenOthers.require model options.Given

        if
            not (
                options.At.IsEmpty
                && options.Times2.IsEmpty
                && (List.except withOthers options.Probabilities).IsEmpty
            )
        then
            Fail.badInput
                "With `Given` one member is predicted: name its times with `Times1`, and ask only for first and first-given-others."
    elif List.contains Probability.FirstGivenOthers options.Probabilities then
        Fail.badInput "The probability first-given-others needs `Given`, the times of the other members."

    match options.Probabilities with
    | [] when not options.Given.IsEmpty -> withOthers
    | [] when isCompeting -> Probability.Second :: List.map fst competing @ [ Probability.First ]
    | [] -> List.map fst general
    | named -> List.distinct named

/// Points times rows of covariates.
let private maximumPoints = 100_000

let private pointsOf (model: SavedModel) (options: PredictionOptions) (rows: int) : (float * float) list =
    let size = defaultArg options.Grid 3

    if size < 1 || size > maximumPoints then
        Fail.badInput $"`Grid` must be from 1 to {maximumPoints}, not {size}."
    elif options.Grid.IsSome && not (options.Times1.IsEmpty || options.Times2.IsEmpty) then
        Fail.badInput "`Grid` is for a member whose times are not given, but `Times1` and `Times2` give both."

    // Rounded to read well, but never past the end of follow-up.
    let axis (given: float list) (one: SavedMember) : float list =
        let format = "G" + string (2 + (string size).Length)

        let spaced (k: int) : float =
            let time = one.GridEnd * float (k + 1) / float size

            min
                one.LastTime
                (Double.Parse(time.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))

        if given.IsEmpty then List.init size spaced else given

    let first, second =
        if
            options.At.IsEmpty
            || options.Grid.IsSome
            || not (options.Times1.IsEmpty && options.Times2.IsEmpty)
        then
            axis options.Times1 model.Members[0],
            (if options.Given.IsEmpty then
                 axis options.Times2 model.Members[1]
             else
                 [ 0.0 ])
        else
            [], []

    let total =
        (float options.At.Length + float first.Length * float second.Length)
        * float rows

    if total > float maximumPoints then
        Fail.badInput
            $"That is {Text.number total} points over all the rows of covariates; the limit is {maximumPoints}. Ask for them in parts."

    let points = options.At @ List.allPairs first second

    for time in points |> List.collect (fun (a, b) -> [ a; b ]) do
        if not (time >= 0.0 && Double.IsFinite time) then
            Fail.badInput $"A time must be finite and cannot be negative, but one is {Text.number time}."

    points

/// Whom the probabilities describe, where that is not everyone.
let private populationNotes (model: SavedModel) (wanted: Probability list) : string list =
    [
        if model.Cure && wanted <> [ Probability.First ] then
            $"The cured have no second time. Only the survival of {model.Members[0].Name} by itself counts them; every other probability is among the susceptible."
        if model.Truncate.IsSome && wanted <> [ Probability.First ] then
            $"The fit is truncated. Only the survival of {model.Members[0].Name} by itself is of everyone; every other probability is among those whose first event comes by {Text.number model.Truncate.Value}."
    ]

let private gapNotes (predictions: Prediction list) (refused: int) : string list =
    let count (test: Prediction -> bool) : int =
        predictions |> List.filter test |> List.length

    let undefined = count _.Value.IsNone - refused
    let bare = count (_.Value >> Option.exists _.StandardError.IsNone)

    [
        if undefined > 0 then
            $"""There is no estimate for {Text.count undefined "prediction"}: the fitted model gives the condition no chance, or too little to compute with, as for an event by time zero or before a step curve's first event."""
        if bare > 0 then
            $"""There is no interval for {Text.count bare "prediction"}: the estimate is 0 or 1, as before a step curve's first event, or the fit has no standard error for a parameter that it needs."""
    ]

let private predict (options: PredictionOptions) (model: SavedModel) : PredictionResult =
    let level = defaultArg options.Level model.Level
    Require.probability "`Level`" level
    let quantile = Special.criticalValue level
    let wanted = wantedOf model options
    let subjects = Subjects.read model options
    let points = pointsOf model options subjects.Count

    let met, refused = HashSet<Extrapolation.Reason>(), ref 0

    let ofRow (row: int) : Prediction list =
        let arguments = SubjectValues(model, subjects, row)
        let outside = Extrapolation.ofCovariates model subjects row

        let estimateAt = Incidence.at model quantile arguments
        let givenOthers = lazy (GivenOthers.at model quantile subjects row options.Given)

        let ofPoint (point: float * float) : Prediction list =
            let estimate, reasons =
                estimateAt point, Extrapolation.at model arguments outside point

            [
                for probability in wanted do
                    let value, own =
                        if probability = Probability.FirstGivenOthers then
                            givenOthers.Value(fst point)
                        else
                            lazy (estimate probability), reasons probability

                    let isRefused = own |> List.exists _.LeavesNoEstimate
                    met.UnionWith own
                    refused.Value <- refused.Value + (if isRefused then 1 else 0)

                    {
                        Row = row + 1
                        Probability = probability
                        Time1 = fst point
                        Time2 = snd point
                        Value = if isRefused then None else value.Value
                        Extrapolated = not own.IsEmpty
                    }
            ]

        points |> List.map ofPoint |> List.transpose |> List.concat

    let predictions = List.collect ofRow [ 0 .. subjects.Count - 1 ]

    {
        Family = model.Family.Name
        Orientation = model.Orientation
        Members = model.Members[0].Name, model.Members[1].Name
        Level = level
        Covariates =
            List.init subjects.Count (fun row -> [ for name, column in subjects.Used -> name, Cells.text column row ])
        Predictions = predictions
        Warnings =
            model.Warnings
            @ (options.Rows |> Option.fold (fun _ rows -> rows.Warnings) [])
            @ populationNotes model wanted
            @ List.distinct [ for reason in Seq.sort met -> Extrapolation.describe model reason ]
            @ gapNotes predictions refused.Value
    }

/// Probabilities from a saved fit. For a fit at hand, `SavedFit.ofFit` comes first.
let run (options: PredictionOptions) (saved: SavedFit) : Result<PredictionResult, Problem> =
    Fail.catch (fun () -> predict options saved.Model)

/// Whether predictions from this fit may use a column of this name in `Rows`, so that a reader can skip the rest.
let uses (saved: SavedFit) (name: string) : bool = Subjects.uses saved.Model name

/// One row a prediction: row, the covariates, probability, time1, time2, estimate, standardError, lower, upper, and
/// extrapolated as 0 or 1. A covariate that has one of those names gets "covariate " before it.
let toTable (result: PredictionResult) : Table =
    let rows, names = Array.ofList result.Predictions, Map probabilities
    let numbers (pick: Prediction -> float) : Column = Numbers(Array.map pick rows)

    let part (pick: Estimate -> float option) : Column =
        numbers (fun one -> defaultArg (Option.bind pick one.Value) nan)

    let own =
        [
            "row", numbers (_.Row >> float)
            "probability", Texts(rows |> Array.map (fun one -> names[one.Probability]))
            "time1", numbers _.Time1
            "time2", numbers _.Time2
            "estimate", part (_.Value >> Some)
            "standardError", part _.StandardError
            "lower", part _.Lower
            "upper", part _.Upper
            "extrapolated", numbers (fun one -> if one.Extrapolated then 1.0 else 0.0)
        ]

    let covariate (cells: (string * string) list) : string * Column =
        let name, texts = fst cells.Head, cells |> List.map snd |> Array.ofList
        let values = Array.choose Cells.tryNumber texts

        (if own |> List.exists (fst >> Table.sameName name) then
             "covariate " + name
         else
             name),
        (if values.Length = texts.Length then
             numbers (fun one -> values[one.Row - 1])
         else
             Texts(rows |> Array.map (fun one -> texts[one.Row - 1])))

    Table.ofColumns (own.Head :: List.map covariate (List.transpose result.Covariates) @ own.Tail)

/// `toTable`, as a frame.
let toFrame (result: PredictionResult) : Deedle.Frame<int, string> = Table.toFrame (toTable result)
