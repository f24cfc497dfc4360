namespace Copula.Model

/// What to predict. Start from `PredictionOptions.defaults`.
[<NoEquality; NoComparison>]
type PredictionOptions =
    {
        /// Points (t1, t2). Without any, there is a grid.
        At: (float * float) list
        /// The first member's times in a grid.
        Times1: float list
        /// The second member's times in a grid.
        Times2: float list
        /// How many evenly spaced times a member has in a grid if its times are not given. None gives 3.
        Grid: int option
        /// The probabilities to give. Empty gives all; for semi-competing times, those that can be seen and net survival.
        Probabilities: Probability list
        /// Covariates and their values. The name x sets both members, and x1 or x2 sets one.
        Set: (string * string) list
        /// Covariates for several pairs, one row a pair, with columns named as in Set. See `Table.ofFrame`.
        Rows: Table option
        /// Clusters and recurrent gaps: the other members' times, or the earlier gaps in order, and whether each is an
        /// event. They are members 2, 3 and so on in Set and Rows. Member 1 is predicted, at Times1.
        Given: (float * bool) list
        /// What is known of each of two members, for an outlook in place of probabilities. With Given, of member 1 alone.
        History: History list
        /// With a history: survival this much further on.
        Ahead: float list
        /// With a history: the mean time that is left within this horizon.
        Mean: float option
        /// With a history: the times ahead by which these shares have the event. If nothing is asked for, the quartiles.
        Quantiles: float list
        /// The mean is discounted by this fraction a time unit, so that it is an annuity.
        Interest: float option
        /// The annuity is paid this many times a unit, in advance. None pays it continuously.
        Payments: float option
        /// The confidence level. None gives the fit's.
        Level: float option
    }

/// The default options of a prediction.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module PredictionOptions =
    /// Every probability, on a grid of three times for each member.
    let defaults: PredictionOptions =
        {
            At = []
            Times1 = []
            Times2 = []
            Grid = None
            Probabilities = []
            Set = []
            Rows = None
            Given = []
            History = []
            Ahead = []
            Mean = None
            Quantiles = []
            Interest = None
            Payments = None
            Level = None
        }

/// One predicted number.
[<RequireQualifiedAccess>]
type PredictedValue =
    {
        /// The estimate and its interval. None where the fit gives none; a warning says why.
        Value: Estimate option
        /// From a check: the same as the data show it without a model, if they can.
        Landmark: Estimate option
        /// Whether the model and the landmark each lie outside the other's interval.
        Differs: bool
        /// Whether it lies beyond what the data identify; a warning says how.
        Extrapolated: bool
    }

/// What lies ahead for one time. It is counted from the history.
[<RequireQualifiedAccess>]
type Prospect =
    {
        /// The chance of being event-free at each of the times ahead.
        Survival: PredictedValue list
        /// The restricted mean, or the annuity.
        Mean: PredictedValue option
        /// The time by which each of the shares has the event.
        Quantiles: PredictedValue list
    }

    member internal this.All: PredictedValue list =
        this.Survival @ Option.toList this.Mean @ this.Quantiles

/// What lies ahead for one row of covariates. A time that has come, or has no meaning in the design, is None.
[<RequireQualifiedAccess>]
type Outlook =
    {
        /// The first member's event.
        First: Prospect option
        /// The second member's event.
        Second: Prospect option
        /// The earlier of the two: a joint life.
        Earlier: Prospect option
        /// The later of the two: the last survivor.
        Later: Prospect option
    }

    /// Those that there are, under their keys and in words.
    member internal this.Named: (string * string * Prospect) list =
        [
            for key, label, prospect in
                [
                    "first", "T1", this.First
                    "second", "T2", this.Second
                    "earlier", "the earlier", this.Earlier
                    "later", "the later", this.Later
                ] do
                for known in Option.toList prospect -> key, label, known
        ]

/// One probability, at one point, for one row of covariates.
type Prediction =
    {
        /// The row of covariates, counted from 1.
        Row: int
        /// Which probability it is.
        Probability: Probability
        /// The first member's time.
        Time1: float
        /// The second member's time.
        Time2: float
        /// The estimate and its interval. None where the fit gives none; a warning says why.
        Value: Estimate option
        /// Whether it lies beyond what the data identify; a warning says how.
        Extrapolated: bool
        /// From a check: the same as the data show it without a model, if they can.
        Landmark: Estimate option
        /// Whether the model and the landmark each lie outside the other's interval.
        Differs: bool
    }

    member internal this.Predicted: PredictedValue =
        {
            Value = this.Value
            Landmark = this.Landmark
            Differs = this.Differs
            Extrapolated = this.Extrapolated
        }

    /// What it is the probability of, such as "T2 > 5 given T1 = 2".
    member internal this.Event: string =
        let first, second = Summary.digits 10 this.Time1, Summary.digits 10 this.Time2

        match this.Probability with
        | Probability.First -> $"T1 > {first}"
        | Probability.Second -> $"T2 > {second}"
        | Probability.Joint -> $"T1 > {first} and T2 > {second}"
        | Probability.SecondGivenFirstAt -> $"T2 > {second} given T1 = {first}"
        | Probability.SecondGivenFirstBy -> $"T2 > {second} given T1 <= {first}"
        | Probability.SecondGivenFirstAfter -> $"T2 > {second} given T1 > {first}"
        | Probability.FirstGivenSecondAt -> $"T1 > {first} given T2 = {second}"
        | Probability.FirstGivenSecondBy -> $"T1 > {first} given T2 <= {second}"
        | Probability.FirstGivenSecondAfter -> $"T1 > {first} given T2 > {second}"
        | Probability.FirstGivenOthers -> $"T1 > {first} given the others"
        | Probability.Incidence -> $"T1 <= {first} and T1 <= T2"
        | Probability.SecondGivenFirstSeenAt -> $"T2 > {second} given T1 = {first} < T2"
        | Probability.SecondGivenNeitherBy -> $"T2 > {second} given T1, T2 > {first}"

/// Probabilities from a fitted model.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type PredictionResult =
    {
        /// The family's name.
        Family: string
        /// What the copula joins.
        Orientation: Orientation
        /// What the two members' times are called.
        Members: string * string
        /// The confidence level.
        Level: float
        /// For each row, the covariates that were used and their values.
        Covariates: (string * string) list list
        /// By row, then by probability, then by point.
        Predictions: Prediction list
        /// With a history, one for each row, in place of the predictions.
        Outlooks: Outlook list
        /// The options, with the quantiles that were used, and without the rows.
        Options: PredictionOptions
        /// From a check: the families that the intervals span. Empty for a fit.
        Plausible: string list
        /// What the numbers are of, and what their intervals allow for.
        Notes: string list
        /// What the user should know before relying on them.
        Warnings: string list
    }

    /// Each number of a prospect: its kind, the time or share that was asked for, and its words for the awaited time.
    member internal this.Measures: (string * float * (string -> string)) list =
        let options, shown = this.Options, Summary.digits 10

        [
            for time in options.Ahead -> "survival", time, (fun label -> $"{label} not within {shown time}")
            for horizon in Option.toList options.Mean ->
                "mean",
                horizon,
                (fun label ->
                    if options.Interest.IsSome || options.Payments.IsSome then
                        $"annuity until {label}"
                    else
                        $"mean time to {label}, up to {shown horizon}")
            for share in options.Quantiles ->
                "quantile",
                share,
                (fun label ->
                    if share = 0.5 then
                        $"median time to {label}"
                    else
                        $"{Summary.percent share} quantile, time to {label}")
        ]

    member internal this.Display: string = Summary.text this

    /// The first predictions.
    override this.ToString() : string = this.Display

    /// The row, the words and the value of each number. A margin's survival is given once, whatever the other time.
    member private this.Lines: (int * string * PredictedValue) seq =
        seq {
            for one in this.Predictions -> one.Row, one.Event, one.Predicted

            for row, outlook in Seq.indexed this.Outlooks do
                for _, label, prospect in outlook.Named do
                    for (_, _, words), value in List.zip this.Measures prospect.All -> row + 1, words label, value
        }
        |> Seq.distinctBy (fun (row, words, _) -> row, words)

    /// The first so many predictions, laid out for reading.
    member this.First(most: int) : Summary =
        let heading = EstimateTable.intervalHeading this.Level

        let lines, covariates =
            List.ofSeq (Seq.truncate (most + 1) this.Lines), Array.ofList this.Covariates

        let isWithin (landmark: Estimate) (value: float) : bool =
            landmark.Lower |> Option.forall ((>=) value)
            && landmark.Upper |> Option.forall ((<=) value)

        let ofRow (row: int, lines: (int * string * PredictedValue) list) : Summary =
            let cells =
                covariates[row - 1]
                |> List.map (fun (name, value) -> $"{name} = {value}")
                |> String.concat ", "

            let opening = if covariates.Length > 1 then $"Row {row}:" else "For"

            Summary.concat
                [
                    Summary.ofLines
                        [
                            if cells <> "" then
                                $"{opening} {cells}."
                        ]
                    Summary.table
                        ((if this.Outlooks.IsEmpty then "Probability" else "Outlook")
                         :: EstimateTable.header this.Level)
                        [
                            for _, words, one in lines ->
                                (words + (if one.Extrapolated then " *" else ""))
                                :: (one.Value |> Option.fold (fun _ -> EstimateTable.cells) [ "-"; "-"; "-" ])
                        ]
                    Summary.table
                        [ "Without a model"; "Landmark"; heading; "Model" ]
                        [
                            for _, words, one in lines do
                                for landmark in Option.toList one.Landmark ->
                                    [
                                        words
                                        Summary.number landmark.Value
                                        EstimateTable.interval landmark
                                        (if one.Differs then
                                             "differs"
                                         elif one.Value |> Option.exists (_.Value >> isWithin landmark) then
                                             "agrees"
                                         else
                                             "unclear")
                                    ]
                        ]
                ]

        Summary.concat
            [
                Summary.section
                    "Predictions"
                    [
                        Summary.ofLines this.Notes
                        yield!
                            lines
                            |> List.truncate most
                            |> List.groupBy (fun (row, _, _) -> row)
                            |> List.map ofRow
                        Summary.ofLines
                            [
                                if lines.Length > most then
                                    $"These are the first {most}. CSV, JSON and the frame hold them all."
                                if lines |> List.exists (fun (_, _, one) -> one.Extrapolated) then
                                    "* Beyond what the data identify; the warnings say how."
                            ]
                    ]
            ]
        |> _.WithWarnings(this.Warnings)

    interface ISummarised with
        member this.Summary: Summary = this.First 40
