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

/// The covariance of estimates: the inverse of the profile information, plus what a first stage adds
/// (Shih and Louis 1995; Glidden 2000). The two stages' scores are uncorrelated under the model.
module internal Covariance =
    /// Sums the members' values within each unit.
    let byUnit (units: int) (data: MarginData) (bySlot: float[]) : float[] =
        let sums = Array.zeroCreate<float> units
        KernelTerms.scatter 1.0 data.PairOf bySlot sums
        sums

    let private byPair (solution: Solution) (part: MarginModel) : float[] -> float[] = byUnit solution.Pairs.Count part.Data

    /// For each of the margins' parameters, each unit's influence on it in the first stage; zero unless it is among these.
    let ofFirstStage (setup: Setup) (wanted: int[]) : float[][] =
        let point, count = { setup.Start with Jumps = [||] }, setup.Pairs.Count
        let influence = Array.create point.Dense.Length (Array.zeroCreate<float>(if wanted.Length = 0 then 0 else count))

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

    let private heldInfluence (solution: Solution) : float[][] = ofFirstStage solution.Setup solution.Setup.Staged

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
                (parts |> Array.map (_.PlugIn >> Option.fold (fun _ own -> own.Size) 0))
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

        let units =
            quantities
            |> Array.choose (function
                | Quantity.Jump j -> Some j
                | _ -> None)

        let invert (solved: float[][]) (free: int[], share: float) : (Point option[] * bool) option =
            let direction (factor: float[][]) (onDense: float[]) (onJumps: float[]) : Point =
                let dense =
                    Dense.spread size free (Dense.solve factor (Vectors.gather free onDense))

                let result = Array.copy onJumps
                Vectors.addScaled -1.0 (Vectors.combine jumps dense 0 solved[.. size - 1]) result
                { Dense = dense; Jumps = result }

            let column (factor: float[][]) (quantity: Quantity) : Point option =
                match quantity with
                | Quantity.Dense i when Array.contains i free ->
                    Some(direction factor (Dense.unit size i) (Array.zeroCreate jumps))
                | Quantity.Jump j ->
                    Some(
                        direction
                            factor
                            (Vectors.tabulate size (fun i -> -solved[i][j]))
                            solved[size + Array.findIndex ((=) j) units]
                    )
                | _ -> None

            JumpSystem.profileInformation system solved
            |> Dense.ridged share system.Information
            |> Dense.select free
            |> Dense.cholesky
            |> Option.map (fun factor -> Array.map (column factor) quantities, share > 0.0)

        let free, ofCopula = solution.Likelihood.Where _.Moves, solution.OfCopula

        let inside =
            free
            |> Array.filter (fun i -> Array.contains i ofCopula || not (solution.IsOnBound i))

        JumpSystem.solveAll system (Array.append system.Border (Array.map (Dense.unit jumps) units))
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
        let parts, staged, held = solution.Setup.Margins, solution.Setup.Staged, heldInfluence solution

        let isSandwiched = solution.Setup.IsSandwiched

        let isStaged =
            staged.Length > 0
            || parts |> Array.exists _.PlugIn.IsSome
            || isSandwiched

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

        let influences =
            quantities
            |> Array.mapi (fun a quantity ->
                match quantity with
                | Quantity.Coefficient(part, index) -> ofPlugIn parts[part] -1 index
                | Quantity.Hazard(part, step) -> ofPlugIn parts[part] step -1
                | Quantity.Dense i when Array.contains i staged -> held[i]
                | _ ->
                    second
                    |> Array.tryFindIndex ((=) a)
                    |> Option.fold (fun _ k -> passedOn[k]) [||])

        let entry (a: int) (b: int) : float =
            let fromInformation =
                match columns[a], quantities[b] with
                | _ when isSandwiched -> 0.0
                | Some column, Quantity.Dense i -> column.Dense[i]
                | Some column, Quantity.Jump j -> column.Jumps[j]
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
            directions Dense.leastRidge solution (Term.derivatives solution.Terms solution.Point) (Array.map Quantity.Dense tested)
            |> Option.map (fst >> Array.map (Option.fold (fun _ column -> Vectors.gather tested column.Dense) (Array.zeroCreate tested.Length)))

        if solution.Plan.Method = Method.TwoStage || solution.Setup.IsSandwiched then
            byInformation ()
            |> Option.bind Dense.inverse
            |> Option.map (fun inverse -> Array.map2 Vectors.dot inverse (matrix solution (Array.map Quantity.Dense tested)) |> Array.average)
            |> Option.filter System.Double.IsFinite
            |> Option.defaultValue 1.0
        else
            1.0
