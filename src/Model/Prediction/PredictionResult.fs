namespace Copula.Model

/// A probability about the two times T1 and T2, at a point (t1, t2).
[<RequireQualifiedAccess>]
type Probability =
    /// Pr(T1 > t1).
    | First
    /// Pr(T2 > t2).
    | Second
    /// Pr(T1 > t1, T2 > t2).
    | Joint
    /// Pr(T2 > t2 | T1 = t1).
    | SecondGivenFirstAt
    /// Pr(T2 > t2 | T1 ≤ t1).
    | SecondGivenFirstBy
    /// Pr(T2 > t2 | T1 > t1).
    | SecondGivenFirstAfter
    /// Pr(T1 > t1 | T2 = t2).
    | FirstGivenSecondAt
    /// Pr(T1 > t1 | T2 ≤ t2).
    | FirstGivenSecondBy
    /// Pr(T1 > t1 | T2 > t2).
    | FirstGivenSecondAfter
    /// Pr(T1 > t1), given what has happened to the others of its cluster, or given the earlier gaps. See `Given`.
    | FirstGivenOthers
    /// Semi-competing times: Pr(T1 ≤ t1, T1 ≤ T2), the cumulative incidence of the first event.
    | Incidence
    /// Semi-competing times: Pr(T2 > t2 | T1 = t1, T2 > t1), as for one who has just relapsed.
    | SecondGivenFirstSeenAt
    /// Semi-competing times: Pr(T2 > t2 | T1 > t1, T2 > t1), as for one who is alive without a relapse.
    | SecondGivenNeitherBy

    /// Whether it depends on the time of member 0 or 1.
    member internal this.Involves(index: int) : bool =
        if index = 0 then
            this <> Second
        else
            this <> First && this <> FirstGivenOthers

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
            Level = None
        }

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
    }

    /// What it is the probability of, such as "T2 > 5 given T1 = 2".
    member internal this.Event: string =
        let first, second = Text.number this.Time1, Text.number this.Time2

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
        /// What the user should know before relying on them.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// The first predictions.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let predictions =
                this.Predictions
                |> List.distinctBy (fun own -> own.Row, own.Event)
                |> Array.ofList

            let row (i: int) : string list =
                let own = predictions[i]

                (own.Event + (if own.Extrapolated then " *" else ""))
                :: string own.Row
                :: (own.Value |> Option.fold (fun _ -> EstimateTable.cells) [ "-"; "-"; "-" ])

            Summary.concat
                [
                    Summary.ofLines
                        [
                            $"Family: {this.Family}. T1 is {fst this.Members} and T2 is {snd this.Members}."
                            for k, cells in List.indexed (List.truncate 10 this.Covariates) do
                                if not cells.IsEmpty then
                                    $"""Row {k + 1}: {Text.some [ for name, value in cells -> $"{name} = {value}" ]}."""
                        ]
                    Summary.ofRows ("Probability" :: "Row" :: EstimateTable.header this.Level) predictions.Length row
                    Summary.ofLines
                        [
                            if predictions |> Array.exists _.Extrapolated then
                                "* Beyond what the data identify."
                        ]
                    Summary.warnings this.Warnings
                ]
