namespace Copula.Model

/// What is known of one member's time.
type internal Knowledge =
    | Nothing = 0
    /// It is at the left end.
    | Exact = 1
    /// It is after the left end.
    | After = 2
    /// It is at or before the right end.
    | Before = 3
    | Within = 4

type internal End =
    | Left = 0
    | Right = 1
    | Entry = 2

/// The formulas of some members of a margin.
[<NoEquality; NoComparison>]
type internal Placed =
    {
        /// The log of the survival function (given true) or of the cdf, at one end.
        Position: bool -> End -> Formula
        /// The margin's own factor for an exact time.
        LogDensity: unit -> Formula
        /// The share who can have the event, if not all can.
        Share: Formula option
    }

/// How a margin enters the likelihood. Members are numbered by their slots in the margin's data.
[<NoEquality; NoComparison>]
type internal Placement =
    {
        Knowledge: Knowledge[]
        Entry: float[] option
        HasShare: bool
        Place: Inputs -> int[] -> Placed
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Placement =
    /// A position from the log cumulative hazard.
    let position (isSurvival: bool) (logHazard: Formula) : Formula =
        if isSurvival then
            -(exp logHazard)
        else
            LogScale.logCdfOfLogHazard logHazard

    let knowledge (times: Times) : Knowledge[] =
        Array.init times.Count (fun i ->
            if times.IsExact i then
                Knowledge.Exact
            elif times.IsCensored i then
                (if times.Left[i] > 0.0 then
                     Knowledge.After
                 else
                     Knowledge.Nothing)
            elif times.Left[i] > 0.0 then
                Knowledge.Within
            else
                Knowledge.Before)

    let timesAt (times: Times) (slots: int[]) (which: End) : float[] =
        match which with
        | End.Left -> times.Left
        | End.Right -> times.Right
        | _ -> times.Entry.Value
        |> Vectors.gather slots

    /// The linear predictor, whose coefficients start at this index.
    let predictor (inputs: Inputs) (first: int) (covariates: Covariates) (slots: int[]) : Lazy<Formula> =
        lazy
            if covariates.IsEmpty then
                Formula.constant 0.0
            else
                inputs.Add(Source.Linear(first, covariates.Columns |> Array.map (Vectors.gather slots)))

    /// The same members with their positions known, as they are at a point. They have no density of their own.
    let frozen (point: Point) (placement: Placement) : Placement =
        let place (inputs: Inputs) (slots: int[]) : Placed =
            let known (pick: Placed -> Formula option) : Formula option =
                let sources = Inputs()

                pick (placement.Place sources slots)
                |> Option.map (fun formula -> inputs.Add(Source.Known((Sources.evaluate point slots.Length sources.Sources [| formula |])[0])))

            {
                Position = fun isSurvival which -> (known (fun placed -> Some(placed.Position isSurvival which))).Value
                LogDensity = fun () -> Formula.constant 0.0
                Share = if placement.HasShare then known _.Share else None
            }

        { placement with Place = place }
