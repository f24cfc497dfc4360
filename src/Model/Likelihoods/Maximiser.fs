namespace Copula.Model

open System

/// How a search ended. Parameters are given by their places in the table.
[<RequireQualifiedAccess>]
type internal Ending =
    | Converged
    /// At a maximum, with a parameter at an end of its range.
    | OnBound
    /// The likelihood is the same whatever these parameters are.
    | Flat of int list
    /// Each of them can be anything if the others follow it, as when only their product matters.
    | Ridge of int list
    /// It is at least as high further on: for each of these parameters, at this working value.
    | Rising of (int * float) list
    /// The search gave up. This parameter had gone furthest, if any had gone far.
    | Failed of runaway: int option

[<NoEquality; NoComparison>]
type internal Maximum =
    {
        Point: Point
        Value: float
        Ending: Ending
    }

    member this.IsReached: bool = not this.Ending.IsFailed

/// The one search for a maximum. `climb` goes up from a point, `search` makes sure of the top, and `examine` says whether
/// that top is an estimate.
module internal Maximiser =
    /// A loss of log-likelihood that is nothing.
    let private negligible = 1e-3

    let private profiled (objective: Objective) (point: Point) : Newton.Local<Point> =
        JumpSystem.profile objective.JumpStarts point (Term.derivatives objective.Terms point)

    /// Newton's method from one point.
    let climb (objective: Objective) (start: Point) : Maximum =
        let unknowns = objective.Unknowns

        let unlessHeld (free: int -> float) : float[] =
            Vectors.tabulate unknowns.Length (fun i -> ValueOption.defaultValue (free i) unknowns[i].Held)

        let evaluate (point: Point) : float * Lazy<Newton.Local<Point>> =
            let system = Term.derivatives objective.Terms point

            let total =
                system.Value
                + Array.sum system.Gradient.Dense
                + Array.sumBy Array.sum system.Information

            (if Double.IsFinite total then system.Value else nan),
            lazy (JumpSystem.profile objective.JumpStarts point system)

        let top =
            Newton.maximize
                evaluate
                (unlessHeld (fun i -> unknowns[i].Lower))
                (unlessHeld (fun i -> unknowns[i].Upper))
                { start with
                    Dense = unlessHeld (Array.get start.Dense)
                }

        let travel (i: int) : float =
            abs (top.Point.Dense[i] - start.Dense[i]) / (1.0 + abs start.Dense[i])

        {
            Point = top.Point
            Value = top.Value
            Ending =
                if not top.Converged then
                    objective.Where _.Moves
                    |> Array.filter (fun i -> travel i > 1.0)
                    |> Array.sortBy travel
                    |> Array.tryLast
                    |> Ending.Failed
                elif
                    Array.exists2 (fun (unknown: Unknown) working -> unknown.IsOnBound working) unknowns top.Point.Dense
                then
                    Ending.OnBound
                else
                    Ending.Converged
        }

    let private moved (i: int) (working: float) (point: Point) : Point =
        { point with
            Dense = Array.updateAt i working point.Dense
        }

    /// The best point with these parameters held at these working values, from this one.
    let holding (held: (int * float) list) (objective: Objective) (from: Point) : Maximum =
        let start = List.fold (fun point (i, working) -> moved i working point) from held
        climb (objective.Holding(Array.ofList (List.map fst held), start.Dense)) start

    /// Working values that span a parameter's range.
    let private spanning (unknown: Unknown) : float list =
        Parameter.spread unknown.Range
        |> List.map (fun value -> Math.Clamp(unknown.Working value, unknown.Lower, unknown.Upper))

    /// On an edge a parameter can drop out, as a component's does where its weight is zero. Newton's method leaves it as it
    /// was, though at another value of it the likelihood may rise from the edge. These are the points where it does.
    let private exits (objective: Objective) (shapes: int[]) (top: Maximum) : Point list =
        let unknowns, point = objective.Unknowns, top.Point
        let edges = shapes |> Array.filter (fun i -> unknowns[i].IsOnBound point.Dense[i])

        let risesInward (at: Point) : bool =
            let gradient = (Term.derivatives objective.Terms at).Gradient.Dense

            edges
            |> Array.exists (fun i ->
                at.Dense[i] = point.Dense[i]
                && gradient[i]
                   * (if point.Dense[i] - unknowns[i].Lower < unknowns[i].Upper - point.Dense[i] then
                          1.0
                      else
                          -1.0)
                    >
                    1e-4)

        [
            if edges.Length > 0 then
                let information = (Term.derivatives objective.Terms point).Information

                for i in
                    shapes
                    |> Array.filter (fun i -> abs (information[i][i]) * pown (1.0 + abs point.Dense[i]) 2 < 1e-4) do
                    let ends = spanning unknowns[i] |> List.sort
                    let beyond = [ 0.2 * ends.Head + 0.8 * unknowns[i].Lower; 3.0 * List.last ends ]

                    for working in
                        ends @ beyond
                        |> List.filter (fun x -> x > unknowns[i].Lower && x < unknowns[i].Upper) do
                        yield! List.filter risesInward [ moved i working point ]
        ]

    /// The maxima of the submodels, in which one parameter is at an end of its range.
    let private submodels (objective: Objective) (shapes: int[]) (starts: Point list) : Point list =
        [
            for i in shapes do
                let unknown = objective.Unknowns[i]

                for bound, closed in [ unknown.Lower, unknown.Range.Lower; unknown.Upper, unknown.Range.Upper ] do
                    if bound = closed && Double.IsFinite bound && not unknown.IsLinked then
                        for top in starts |> List.map (holding [ i, bound ] objective) |> List.filter _.IsReached ->
                            top.Point
        ]

    /// The top from the first of these starts that reaches one. With several parameters of shape it then looks for a way
    /// off an edge; and if `isThorough` it climbs from the other starts, and from the maximum of each submodel.
    let search (isThorough: bool) (objective: Objective) (starts: Point seq) : Maximum =
        let shapes =
            objective.Where(fun unknown -> unknown.Place.IsParameter && unknown.Moves)

        let tops = starts |> Seq.map (climb objective) |> Seq.cache

        let highest (top: Maximum) (others: Maximum seq) : Maximum =
            others
            |> Seq.fold
                (fun best other ->
                    if other.IsReached && not (best.IsReached && other.Value < best.Value + 1e-6) then
                        other
                    else
                        best)
                top

        let rec offEdges (rounds: int) (top: Maximum) : Maximum =
            match highest top (exits objective shapes top |> Seq.map (climb objective)) with
            | higher when rounds > 0 && higher.Value > top.Value -> offEdges (rounds - 1) higher
            | higher -> higher

        match
            tops
            |> Seq.tryFind _.IsReached
            |> Option.orElseWith (fun () -> Seq.tryHead tops)
        with
        | None ->
            {
                Point = objective.Start
                Value = nan
                Ending = Ending.Failed None
            }
        | Some top when shapes.Length < 2 -> top
        | Some top when not isThorough -> if top.IsReached then offEdges 3 top else top
        | Some top ->
            let others =
                submodels objective shapes [ top.Point; Seq.head starts ]
                |> Seq.map (climb objective)
                |> Seq.append tops
                |> Seq.filter _.IsReached
                |> Seq.distinctBy (fun other -> Math.Round(other.Value, 5))
                |> Seq.map (offEdges 3)

            // A search that gave up while higher than them all shows that they are no maximum.
            match highest top others with
            | best when best.Value < top.Value - negligible -> top
            | best -> best

    /// Those of some parameters that the information does not pin to within ten times their size.
    let private unpinned (objective: Objective) (among: int[]) (point: Point) : int list =
        let inside =
            Vectors.indicesWhere point.Dense.Length (fun i ->
                objective.Unknowns[i].Moves
                && not (objective.Unknowns[i].IsOnBound point.Dense[i]))

        let inverse =
            Dense.inverseDespiteFlats (Dense.select inside (profiled objective point).Information)

        [
            for k, i in Array.indexed inside do
                if
                    Array.contains i among
                    && not (
                        inverse
                        |> Option.exists (fun matrix -> sqrt (matrix[k][k]) < 10.0 * (1.0 + abs point.Dense[i]))
                    )
                then
                    i
        ]

    /// Three quarters of the way on to the end of its range that a parameter has moved towards; or four times as far out.
    let private onward (unknown: Unknown) (working: float) : float =
        let value, typical =
            unknown.Natural working, List.head (Parameter.spread unknown.Range)

        let last =
            if value > typical then
                unknown.Range.Upper
            else
                unknown.Range.Lower

        let next =
            if Double.IsFinite last then
                last + 0.25 * (value - last)
            else
                value + 3.0 * (value - typical)

        if Double.IsFinite(unknown.Working next) then
            unknown.Working next
        else
            2.0 * working

    /// Newton's method also stops where a likelihood is flat, or rises by ever less. This looks for both among some
    /// parameters: in those that the information does not pin, and in the `suspects`.
    let examine (among: int[]) (suspects: int list) (objective: Objective) (top: Maximum) : Maximum =
        let unknowns = objective.Unknowns

        let loss (held: (int * float) list) : float =
            top.Value - (holding held objective top.Point).Value

        let isFlat (indices: int list) : bool =
            [ for i in indices -> [ for working in spanning unknowns[i] -> i, working ] ]
            |> List.transpose
            |> List.forall (fun held -> abs (loss held) < negligible)

        let ending () : Ending =
            match List.distinct (suspects @ unpinned objective among top.Point) with
            | [] -> top.Ending
            | _ when isFlat (List.ofArray among) -> Ending.Flat(List.ofArray among)
            | loose ->
                let flat, curved =
                    loose |> List.partition (fun i -> among.Length > 1 && isFlat [ i ])

                let rising =
                    [ for i in curved -> i, onward unknowns[i] top.Point.Dense[i] ]
                    |> List.filter (fun (i, next) ->
                        not (unknowns[i].IsOnBound top.Point.Dense[i]) && loss [ i, next ] < negligible)

                if not rising.IsEmpty then
                    Ending.Rising(rising @ [ for i in flat -> i, top.Point.Dense[i] ])
                elif flat.IsEmpty then
                    top.Ending
                elif flat.Length < among.Length then
                    Ending.Flat flat
                else
                    Ending.Ridge flat

        if top.IsReached then
            { top with Ending = ending () }
        else
            top

    /// What to say of a search that gave up, after "did not converge".
    let runaway (objective: Objective) (top: Maximum) : string =
        match top.Ending with
        | Ending.Failed(Some i) ->
            let unknown = objective.Unknowns[i]
            $": {unknown.Name} ran off to {Text.rounded (unknown.Natural top.Point.Dense[i])}"
        | _ -> ""
