namespace Copula.Model

/// Something that a fit estimates.
[<RequireQualifiedAccess>]
type internal Quantity =
    /// One of a point's parameters.
    | Dense of int
    /// One of a point's jumps.
    | Jump of int
    /// A plug-in margin's coefficient.
    | Coefficient of part: int * index: int
    /// A plug-in margin's cumulative hazard after this many event times.
    | Hazard of part: int * step: int
    /// A weighted sum of parameters, jumps and hazards. It costs one linear system, however many they are.
    | Sum of (Quantity * float) list

    /// Its weights on the parts to which `place` gives an index, or None if it has no such part.
    member this.Weights(size: int, place: Quantity -> int option) : float[] option =
        let parts =
            match this with
            | Sum parts -> parts
            | _ -> [ this, 1.0 ]

        match parts |> List.filter (fst >> place >> Option.isSome) with
        | [] -> None
        | placed ->
            let weights = Array.zeroCreate<float> size

            for part, weight in placed do
                let i = (place part).Value
                weights[i] <- weights[i] + weight

            Some weights

/// The covariance of estimates: the inverse of the profile information, plus what a first stage adds
/// (Shih and Louis 1995; Glidden 2000). The two stages' scores are uncorrelated under the model.
module internal Covariance =
    /// The cumulative hazard of step margin m after each step of its risk sets.
    let ofStep (m: int) (part: MarginModel) : int -> Quantity =
        if part.PlugIn.IsSome then
            fun step -> Quantity.Hazard(m, step)
        elif part.Data.Covariates.Strata.IsSome then
            StepMargin.jumpOf (part.Data.RiskSets()) >> (+) part.JumpOffset >> Quantity.Jump
        else
            fun step -> Quantity.Jump(part.JumpOffset + step - 1)

    let private denseAmong (indices: int[]) (quantity: Quantity) : int option =
        match quantity with
        | Quantity.Dense i when Array.contains i indices -> Some i
        | _ -> None

    /// Sums the members' values within each unit.
    let byUnit (units: int) (data: MarginData) (bySlot: float[]) : float[] =
        let sums = Array.zeroCreate<float> units
        KernelTerms.scatter 1.0 data.PairOf bySlot sums
        sums

    let private byPair (solution: Solution) (part: MarginModel) : float[] -> float[] =
        byUnit solution.Pairs.Count part.Data

    /// For each of the margins' parameters, each unit's influence on it in the first stage; zero unless it is among these.
    let ofFirstStage (setup: Setup) (wanted: int[]) : float[][] =
        let point, count = { setup.Start with Jumps = [||] }, setup.Pairs.Count

        let influence =
            Array.create point.Dense.Length (Array.zeroCreate<float>(if wanted.Length = 0 then 0 else count))

        if wanted.Length > 0 then
            let system = Term.derivatives setup.FirstStage.Terms point

            // One that ran to a bound does not vary.
            let moving =
                wanted
                |> Array.filter (fun i -> abs system.Gradient.Dense[i] < 1e-2 * sqrt (abs (system.Information[i][i])))

            let scores = Term.scores count setup.FirstStage.Terms point moving
            let inverse = Dense.inverseDespiteFlats (Dense.select moving system.Information)

            for k in 0 .. moving.Length - 1 do
                influence[moving[k]] <-
                    match inverse with
                    | Some matrix -> Vectors.combine count matrix[k] 0 scores
                    | None -> Array.create count nan

        influence

    let private heldInfluence (solution: Solution) : float[][] =
        ofFirstStage solution.Setup solution.Setup.Staged

    /// Each pair's influence, through the first stage, on the log-likelihood (None) or on its slope along a direction.
    let private firstStageInfluence
        (solution: Solution)
        (system: Derivatives)
        (held: float[][])
        (directions: Point option[])
        : float[][] =
        let parts = solution.Setup.Margins

        let slopes =
            Term.plugInSlopes
                (parts |> Array.map (_.PlugIn >> Option.fold (fun _ plugIn -> plugIn.Size) 0))
                solution.Terms
                solution.Point
                directions

        (directions, slopes)
        ||> Array.map2 (fun direction byPart ->
            let onHeld (i: int) : float =
                match direction with
                | None -> system.Gradient.Dense[i]
                | Some along ->
                    -(Vectors.dot system.Information[i] along.Dense
                      + Vectors.dot system.Border[i] along.Jumps)

            let result =
                Vectors.combine solution.Pairs.Count (Vectors.tabulate held.Length onHeld) 0 held

            for part, weights in Array.zip parts byPart do
                for plugIn in Option.toList part.PlugIn do
                    Vectors.addScaled 1.0 (byPair solution part (plugIn.Influence weights)) result

            result)

    /// Each pair's influence, through the first stage, on the log-likelihood's slope along each direction.
    let passedOn (solution: Solution) (directions: Point[]) : float[][] =
        let system = Term.derivatives solution.Terms solution.Point
        firstStageInfluence solution system (heldInfluence solution) (Array.map Some directions)

    /// Each pair's log-likelihood, plus its influence on the total through the first stage (Chen and Fan 2005).
    let logLikelihoodInfluence (solution: Solution) : float[] =
        let system = Term.derivatives solution.Terms solution.Point

        let result =
            fst (Term.byUnit solution.Pairs.Count solution.Terms solution.Point [||])

        Vectors.addScaled 1.0 ((firstStageInfluence solution system (heldInfluence solution) [| None |])[0]) result
        result

    /// The column of the inverse information for each second-stage quantity. If the information is singular,
    /// parameters on a bound are taken as known; if it still is, it gets this ridge, and the flag is set.
    let private directions
        (ridge: float)
        (solution: Solution)
        (system: Derivatives)
        (quantities: Quantity[])
        : (Point option[] * bool) option =
        let size, jumps = solution.Point.Dense.Length, solution.Point.Jumps.Length

        let jumpOf (quantity: Quantity) : int option =
            match quantity with
            | Quantity.Jump j -> Some j
            | _ -> None

        let sides = quantities |> Array.map _.Weights(jumps, jumpOf)
        let places = sides |> Array.scan (fun place side -> place + Option.count side) size

        let invert (solved: float[][]) (free: int[], share: float) : (Point option[] * bool) option =
            let direction (factor: float[][]) (onDense: float[]) (onJumps: float[]) : Point =
                let dense =
                    Dense.spread size free (Dense.solve factor (Vectors.gather free onDense))

                let result = Array.copy onJumps
                Vectors.addScaled -1.0 (Vectors.combine jumps dense 0 solved[.. size - 1]) result
                { Dense = dense; Jumps = result }

            let column (factor: float[][]) (a: int) (quantity: Quantity) : Point option =
                match quantity.Weights(size, denseAmong free), sides[a] with
                | onDense, Some onJumps ->
                    let passed = Vectors.tabulate size (fun i -> -(Vectors.dot solved[i] onJumps))
                    onDense |> Option.iter (fun weights -> Vectors.addScaled 1.0 weights passed)
                    Some(direction factor passed solved[places[a]])
                | Some onDense, None -> Some(direction factor onDense (Array.zeroCreate jumps))
                | None, None -> None

            JumpSystem.profileInformation system solved
            |> Dense.ridged share system.Information
            |> Dense.select free
            |> Dense.cholesky
            |> Option.map (fun factor -> Array.mapi (column factor) quantities, share > 0.0)

        let free, ofCopula = solution.Likelihood.Where _.Moves, solution.OfCopula

        let inside =
            free
            |> Array.filter (fun i -> Array.contains i ofCopula || not (solution.IsOnBound i))

        JumpSystem.solveAll system (Array.append system.Border (Array.choose id sides))
        |> Option.bind (fun solved ->
            let unbound = free |> Array.filter (solution.IsOnBound >> not)

            [ inside, 0.0; unbound, 0.0; unbound, ridge; unbound, 100.0 * ridge ]
            |> List.tryPick (invert solved))

    let private ofColumns
        (solution: Solution)
        (system: Derivatives)
        (quantities: Quantity[])
        (columns: Point option[])
        : float[][] =
        let parts, staged, held =
            solution.Setup.Margins, solution.Setup.Staged, heldInfluence solution

        let isSandwiched = solution.Setup.IsSandwiched

        let isStaged =
            staged.Length > 0 || parts |> Array.exists _.PlugIn.IsSome || isSandwiched

        let second =
            Vectors.indicesWhere quantities.Length (fun a -> isStaged && columns[a].IsSome)

        let passedOn =
            if second.Length = 0 then
                [||]
            else
                firstStageInfluence solution system held (second |> Array.map (fun a -> columns[a]))

        if isSandwiched then
            Term.byUnit
                solution.Pairs.Count
                solution.Terms
                solution.Point
                (second |> Array.map (fun a -> columns[a].Value))
            |> snd
            |> Array.iteri (fun k scores -> Vectors.addScaled 1.0 scores passedOn[k])

        let ofPlugIn (part: MarginModel) (step: int) (index: int) : float[] =
            let fit = part.PlugIn.Value.Fit

            byPair
                solution
                part
                (fit.Influence (Dense.unit (fit.Risk.Count + 1) step) (Dense.unit fit.Coefficients.Length index))

        let ofSecondStage (a: int) : float[] =
            second
            |> Array.tryFindIndex ((=) a)
            |> Option.fold (fun _ k -> passedOn[k]) [||]

        let ofSum (a: int) (sum: Quantity) : float[] =
            let stepOf (m: int) (quantity: Quantity) : int option =
                match quantity with
                | Quantity.Hazard(part, step) when part = m -> Some step
                | _ -> None

            [
                ofSecondStage a
                for weights in Option.toList (sum.Weights(held.Length, denseAmong staged)) do
                    Vectors.combine solution.Pairs.Count weights 0 held
                for m, part in Array.indexed parts do
                    for fit in Option.toList part.PlugIn |> List.map _.Fit do
                        for weights in Option.toList (sum.Weights(fit.Risk.Count + 1, stepOf m)) do
                            byPair solution part (fit.Influence weights (Array.zeroCreate fit.Coefficients.Length))
            ]
            |> List.filter (Array.isEmpty >> not)
            |> List.fold (Array.map2 (+)) (Array.zeroCreate solution.Pairs.Count)

        let influences =
            quantities
            |> Array.mapi (fun a quantity ->
                match quantity with
                | Quantity.Coefficient(part, index) -> ofPlugIn parts[part] -1 index
                | Quantity.Hazard(part, step) -> ofPlugIn parts[part] step -1
                | Quantity.Dense i when Array.contains i staged -> held[i]
                | Quantity.Sum _ -> ofSum a quantity
                | _ -> ofSecondStage a)

        let rec along (column: Point) (quantity: Quantity) : float =
            match quantity with
            | Quantity.Dense i -> column.Dense[i]
            | Quantity.Jump j -> column.Jumps[j]
            | Quantity.Sum parts -> parts |> List.sumBy (fun (part, weight) -> weight * along column part)
            | _ -> 0.0

        let entry (a: int) (b: int) : float =
            let fromInformation =
                match columns[a] with
                | Some column when not isSandwiched -> along column quantities[b]
                | _ -> 0.0

            fromInformation
            + (if influences[a].Length = 0 || influences[b].Length = 0 then
                   0.0
               else
                   Vectors.dot influences[a] influences[b])

        Array.init quantities.Length (fun a -> Vectors.tabulate quantities.Length (entry a))

    /// A quantity that is fixed, or whose variance cannot be had, has a variance of zero or NaN. One that the data do not
    /// determine has a vast one.
    let matrix (solution: Solution) (quantities: Quantity[]) : float[][] =
        let system = Term.derivatives solution.Terms solution.Point

        directions Dense.leastRidge solution system quantities
        |> Option.fold (fun _ (columns, _) -> columns) (Array.create quantities.Length None)
        |> ofColumns solution system quantities

    /// If the information is singular, the covariance with three times the ridge.
    let stiffened (solution: Solution) (quantities: Quantity[]) : float[][] option =
        let system = Term.derivatives solution.Terms solution.Point

        directions (3.0 * Dense.leastRidge) solution system quantities
        |> Option.filter snd
        |> Option.map (fst >> ofColumns solution system quantities)

    /// The mean factor by which a first stage, or weights, inflate the variances of these parameters. Dividing by it gives
    /// a pseudo-likelihood ratio the mean of a chi-squared (Rao and Scott 1984).
    let inflation (solution: Solution) (tested: int[]) : float =
        let byInformation () : float[][] option =
            directions
                Dense.leastRidge
                solution
                (Term.derivatives solution.Terms solution.Point)
                (Array.map Quantity.Dense tested)
            |> Option.map (
                fst
                >> Array.map (
                    Option.fold (fun _ column -> Vectors.gather tested column.Dense) (Array.zeroCreate tested.Length)
                )
            )

        if solution.Plan.Method = Method.TwoStage || solution.Setup.IsSandwiched then
            byInformation ()
            |> Option.bind Dense.inverse
            |> Option.map (fun inverse ->
                Array.map2 Vectors.dot inverse (matrix solution (Array.map Quantity.Dense tested))
                |> Array.average)
            |> Option.filter System.Double.IsFinite
            |> Option.defaultValue 1.0
        else
            1.0
