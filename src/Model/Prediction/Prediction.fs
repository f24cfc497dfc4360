/// Probabilities and outlooks from a fitted model.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Prediction

open System
open System.Globalization

let private wantedOf (model: SavedModel) (options: PredictionOptions) : Probability list =
    let offered =
        Probability.FirstGivenOthers :: Probability.General
        @ model.Forecast.Probabilities

    for probability in List.except offered options.Probabilities do
        Fail.badInput $"The probability {probability.Name} needs a fit of semi-competing times."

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
    | [] -> model.Forecast.Probabilities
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

let private levelOf (options: PredictionOptions) (saved: SavedFit) : float =
    let level = defaultArg options.Level saved.Model.Level
    Require.probability "`Level`" level
    level

/// The values of each row, and a result that has all but them.
let private evaluate
    (options: PredictionOptions)
    (saved: SavedFit)
    (subjects: Subjects)
    (wanted: Probability list)
    (quantities: LawQuantity list)
    : PredictedValue[][] * PredictionResult =
    let model, level = saved.Model, levelOf options saved

    let rows =
        Quantities.ofRows (Special.criticalValue level) saved subjects (Array.ofList quantities)

    let values, reasons = Seq.concat rows |> Seq.map fst, Seq.concat rows |> Seq.map snd
    let met = reasons |> Seq.concat |> Seq.distinct |> Seq.sort |> List.ofSeq

    rows |> Array.map (Array.map fst),
    {
        Family = model.Family.Name
        Orientation = model.Orientation
        Members = model.Members[0].Name, model.Members[1].Name
        Level = level
        Covariates =
            List.init subjects.Count (fun row -> [ for name, column in subjects.Used -> name, Cells.text column row ])
        Predictions = []
        Outlooks = []
        Options = { options with Rows = None }
        Plausible = saved.Plausible
        Notes = PredictionNotes.opening saved options (List.contains Extrapolation.AfterSecond met) values
        Warnings =
            model.Warnings
            @ (options.Rows |> Option.fold (fun _ rows -> rows.Warnings) [])
            @ PredictionNotes.population model (wanted = [ Probability.First ])
            @ List.distinct (List.map (Extrapolation.describe model) met)
            @ PredictionNotes.unguarded saved values
            @ PredictionNotes.warnings
                options
                values
                (reasons |> Seq.filter (List.exists _.LeavesNoEstimate) |> Seq.length)
    }

let private probabilities (z: float) (options: PredictionOptions) (saved: SavedFit) : PredictionResult =
    if
        not (
            options.Ahead.IsEmpty
            && options.Quantiles.IsEmpty
            && List.forall Option.isNone [ options.Mean; options.Interest; options.Payments ]
        )
    then
        Fail.badInput
            "`Ahead`, `Mean`, `Quantiles`, `Interest` and `Payments` need `History`. From the start, that is 0+,0+."

    let wanted = wantedOf saved.Model options
    let subjects = Subjects.read saved.Model options
    let asked = List.allPairs wanted (pointsOf saved.Model options subjects.Count)

    let rows, result =
        [
            for probability, point in asked -> Quantities.probability z options.Given point probability
        ]
        |> evaluate options saved subjects wanted

    { result with
        Predictions =
            [
                for row, values in Array.indexed rows do
                    for (probability, (time1, time2)), one in Seq.zip asked values ->
                        {
                            Row = row + 1
                            Probability = probability
                            Time1 = time1
                            Time2 = time2
                            Value = one.Value
                            Extrapolated = one.Extrapolated
                            Landmark = one.Landmark
                            Differs = one.Differs
                        }
            ]
    }

let private outlooks (z: float) (asked: PredictionOptions) (saved: SavedFit) : PredictionResult =
    let options =
        if asked.Ahead.IsEmpty && asked.Mean.IsNone && asked.Quantiles.IsEmpty then
            { asked with
                Quantiles = [ 0.25; 0.5; 0.75 ]
            }
        else
            asked

    let curves, ahead = Outlooks.curves saved.Model options, options.Ahead.Length

    let rows, result =
        curves
        |> List.collect (snd >> Outlooks.quantities z options)
        |> evaluate options saved (Subjects.read saved.Model options) []

    let outlook (values: PredictedValue[]) : Outlook =
        let parts = Array.splitInto curves.Length values

        let prospect (awaited: Awaited) : Prospect option =
            curves
            |> List.tryFindIndex (fst >> (=) awaited)
            |> Option.map (fun k ->
                {
                    Survival = List.ofArray (Array.take ahead parts[k])
                    Mean = options.Mean |> Option.map (fun _ -> parts[k][ahead])
                    Quantiles = List.ofArray (Array.skip (ahead + Option.count options.Mean) parts[k])
                })

        {
            First = prospect Awaited.First
            Second = prospect Awaited.Second
            Earlier = prospect Awaited.Earlier
            Later = prospect Awaited.Later
        }

    { result with
        Outlooks = rows |> Seq.map outlook |> List.ofSeq
    }

/// Probabilities, or with a history outlooks, from a saved fit or check. For one at hand, `SavedFit.ofFit` or
/// `SavedCheck.ofCheck` comes first.
let run (options: PredictionOptions) (saved: SavedFit) : Result<PredictionResult, Problem> =
    Fail.catch (fun () ->
        let z = Special.criticalValue (levelOf options saved)
        (if options.History.IsEmpty then probabilities else outlooks) z options saved)

/// Your own function of the fitted law, with its interval, for each row of covariates. Of the options it takes Set, Rows
/// and Level. The function must be smooth in the probabilities that it asks for, and safe on several threads.
let ofFunction
    (f: PairLaw -> float)
    (options: PredictionOptions)
    (saved: SavedFit)
    : Result<PredictedValue list, Problem> =
    let logAt (law: FittedLaw) (point: float * float) (probability: Probability) : Varying =
        wantedOf
            law.Model
            { PredictionOptions.defaults with
                Probabilities = [ probability ]
            }
        |> List.head
        |> Quantities.logAt [] law point

    Fail.catch (fun () ->
        if not (options.History.IsEmpty && options.Given.IsEmpty) then
            Fail.badInput
                "A function of the law takes no `History` or `Given`. Divide its probabilities within the function."

        let z = Special.criticalValue (levelOf options saved)

        let rows =
            Quantities.ofRows z saved (Subjects.read saved.Model options) [| OwnQuantity.make z logAt f |]

        [ for values in rows -> fst values[0] ])

/// Whether predictions from this fit may use a column of this name in `Rows`, so that a reader can skip the rest.
let uses (saved: SavedFit) (name: string) : bool = Subjects.uses saved.Model name

/// The row of each number, the columns that say what it is, and its value.
let private listed (result: PredictionResult) : int[] * (string * Column) list * PredictedValue[] =
    if result.Outlooks.IsEmpty then
        let all, names =
            Array.ofList result.Predictions, dict [ for one in Probability.All -> one, one.Name ]

        all |> Array.map _.Row,
        [
            "probability", Texts(all |> Array.map (fun one -> names[one.Probability]))
            "time1", Numbers(all |> Array.map _.Time1)
            "time2", Numbers(all |> Array.map _.Time2)
        ],
        all |> Array.map _.Predicted
    else
        let keys, kinds, places =
            Array.unzip3
                [|
                    for key, _, _ in result.Outlooks.Head.Named do
                        for kind, at, _ in result.Measures -> key, kind, at
                |]

        let values =
            [|
                for outlook in result.Outlooks do
                    for _, _, prospect in outlook.Named do
                        yield! prospect.All
            |]

        let repeated (cells: 'T[]) : 'T[] =
            Array.init values.Length (fun i -> cells[i % cells.Length])

        Array.init values.Length (fun i -> i / keys.Length + 1),
        [
            "of", Texts(repeated keys)
            "quantity", Texts(repeated kinds)
            "at", Numbers(repeated places)
        ],
        values

/// One row a number: row and the covariates; probability, time1 and time2, or for an outlook of, quantity and at; then
/// estimate, standardError, lower, upper, and extrapolated as 0 or 1. A check adds landmark, landmarkLower, landmarkUpper
/// and differs. A covariate that has one of those names gets "covariate " before it.
let toTable (result: PredictionResult) : Table =
    let rows, labels, values = listed result

    let part (estimate: PredictedValue -> Estimate option) (pick: Estimate -> float option) : Column =
        Numbers(
            values
            |> Array.map (fun one -> defaultArg (Option.bind pick (estimate one)) nan)
        )

    let flag (holds: PredictedValue -> bool) : Column =
        Numbers(values |> Array.map (holds >> Vectors.oneIf >> float))

    let columns =
        [
            "row", Numbers(Array.map float rows)
            yield! labels
            "estimate", part _.Value (_.Value >> Some)
            "standardError", part _.Value _.StandardError
            "lower", part _.Value _.Lower
            "upper", part _.Value _.Upper
            "extrapolated", flag _.Extrapolated
            if not result.Plausible.IsEmpty then
                "landmark", part _.Landmark (_.Value >> Some)
                "landmarkLower", part _.Landmark _.Lower
                "landmarkUpper", part _.Landmark _.Upper
                "differs", flag _.Differs
        ]

    let covariate (cells: (string * string) list) : string * Column =
        let name, texts = fst cells.Head, cells |> List.map snd |> Array.ofList
        let numbers = Array.choose Cells.tryNumber texts

        (if columns |> List.exists (fst >> Table.sameName name) then
             "covariate " + name
         else
             name),
        (if numbers.Length = texts.Length then
             Numbers(rows |> Array.map (fun row -> numbers[row - 1]))
         else
             Texts(rows |> Array.map (fun row -> texts[row - 1])))

    Table.ofColumns (
        columns.Head :: List.map covariate (List.transpose result.Covariates)
        @ columns.Tail
    )

/// `toTable`, as a frame.
let toFrame (result: PredictionResult) : Deedle.Frame<int, string> = Table.toFrame (toTable result)
