namespace Copula.Model

open System
open MathNet.Numerics.LinearAlgebra

/// Blocks of equations as one system, with its root and its sandwich (Stefanski and Boos 2002).
[<Sealed>]
type internal EquationStack(blocks: EquationBlock list) =
    /// A jackknife of more than `Jackknife.largestExact` units deletes this many groups of them.
    static let groupsOfLarge = 200

    let ofBlocks (pick: EquationBlock -> 'T[]) : 'T[] =
        [|
            for block in blocks do
                let all = pick block
                for k in block.Determined -> all[k]
        |]

    let parameters = ofBlocks _.Parameters
    let names, size = parameters |> Array.map _.Name, parameters.Length

    do
        for name, _ in names |> Array.countBy id |> Array.filter (fun (_, count) -> count > 1) do
            Fail.badInput $"Two equations determine '{name}'. Rename it in one, or make it given there."

    let units, unitPlaces = Units.merge (blocks |> List.map _.Units)
    let named (x: float[]) : Map<string, float> = Map(Array.zip names x)

    let isOpen (block: EquationBlock) : bool =
        not (block.IsSolved && block.Given.IsEmpty)

    let valueOf (some: EquationBlock list) (x: float[]) : float[] =
        [|
            for block in some do
                yield! Vectors.gather block.Determined (block.Value(named x))
        |]

    /// A central difference in one parameter, one-sided at an end of the range.
    let difference (f: float[] -> float[]) (x: float[]) (i: int) (step: float) : float[] =
        let inside (moved: float) : float =
            if moved > parameters[i].Lower && moved < parameters[i].Upper then
                moved
            else
                x[i]

        let low, high = inside (x[i] - step), inside (x[i] + step)
        Array.map2 (fun a b -> (b - a) / (high - low)) (f (Array.updateAt i low x)) (f (Array.updateAt i high x))

    /// The first step over which no function explodes, with the slopes over it and over an eighth of it.
    let firstStep (over: float -> float[]) (value: float) : float * float[] * float[] =
        let explodes (coarse: float) (fine: float) : bool =
            not (Double.IsFinite coarse) || (fine <> 0.0 && abs coarse > 100.0 * abs fine)

        let rec shrink (tries: int) (step: float) (coarse: float[]) : float * float[] * float[] =
            let fine = over (step / 8.0)

            if tries > 0 && Array.exists2 explodes coarse fine then
                shrink (tries - 1) (step / 8.0) fine
            else
                step, coarse, fine

        let step = 1e-3 * max (abs value) 1e-2
        shrink 20 step (over step)

    /// Differences in each parameter. The step shrinks until two agree, or differ only by rounding, since a
    /// parameter's size need not be its scale.
    let differences (f: float[] -> float[]) (x: float[]) : float[][] =
        let over = difference f x
        let steps, first, second = x |> Array.mapi (over >> firstStep) |> Array.unzip3

        let rounding =
            Array.transpose first
            |> Array.map (fun slopes -> 1e-10 * Vectors.dot (Array.map abs slopes) steps)

        let rec refine (tries: int) (step: float) (i: int) (coarse: float[]) (fine: float[]) : float[] =
            let agrees (k: int) : bool =
                abs (coarse[k] - fine[k])
                <= 1e-4 * abs fine[k]
                   + (if Double.IsFinite rounding[k] then
                          rounding[k] / step
                      else
                          0.0)

            if Seq.forall agrees (Seq.init fine.Length id) then
                fine
            elif tries > 0 then
                refine (tries - 1) (step / 8.0) i fine (over i (step / 64.0))
            else
                Fail.noEstimate
                    $"The equation has no steady slope in '{names[i]}'. Its functions must be finite, and smooth in the parameters."

        Array.mapi2 (fun i -> refine 8 steps[i] i) first second |> Array.transpose

    /// The slope of each of a block's functions in every parameter.
    let slopesOf (x: float[]) (block: EquationBlock) : float[][] =
        let spread (row: float[]) : float[] =
            Dense.spread
                size
                (block.Parameters
                 |> Array.map (fun parameter -> Array.IndexOf(names, parameter.Name)))
                row

        match block.Slopes with
        | Some slopes ->
            let rows = slopes (named x)
            block.Determined |> Array.map (fun k -> spread rows[k])
        | None -> differences (valueOf [ block ]) x

    /// Rows and columns are scaled first, so that the units of the parameters and the functions do not matter.
    let inverse (slopes: float[][]) : float[][] option =
        let count = slopes.Length
        let largest (values: float[]) : float = values |> Array.map abs |> Array.max
        let scales (rows: float[][]) : float[] = rows |> Array.map (largest >> sqrt)

        let balance (byRow: float[], byColumn: float[], scaled: float[][]) (_: int) : float[] * float[] * float[][] =
            let r, c = scales scaled, scales (Array.transpose scaled)

            Array.map2 (*) byRow r,
            Array.map2 (*) byColumn c,
            Array.init count (fun i -> Vectors.tabulate count (fun j -> scaled[i][j] / r[i] / c[j]))

        let byRow, byColumn, scaled =
            List.fold balance (Array.create count 1.0, Array.create count 1.0, slopes) [ 1..20 ]

        if count = 0 then
            Some [||]
        elif
            scaled |> Array.forall (Array.forall Double.IsFinite)
            && Matrix<float>.Build.DenseOfRowArrays(scaled).ConditionNumber() < 1e12
        then
            let solved = Matrix<float>.Build.DenseOfRowArrays(scaled).Inverse()
            Some(Array.init count (fun j -> Vectors.tabulate count (fun i -> solved[j, i] / byColumn[j] / byRow[i])))
        else
            None

    /// Whether each function is near zero beside the spread of its units, or beside the parameters' rounding.
    let isRoot (x: float[]) (block: EquationBlock) (slopes: float[][]) : bool =
        if block.IsJackknifed || block.WhyNoErrors.IsSome then
            true
        else
            let count, sizes = block.Units.Length, Array.map abs x
            let terms = block.Influence (named x) count (Array.init count id)

            let allowed (k: int) (gradient: float[]) : float =
                1e-6 * sqrt (Vectors.dot terms[k] terms[k])
                + 1e-11 * Vectors.dot (Array.map abs gradient) sizes

            (valueOf [ block ] x, Array.map2 allowed block.Determined slopes)
            ||> Array.forall2 (fun value limit -> abs value <= limit)

    /// Newton's method, damped until the next step by the same slopes is shorter (Deuflhard 2004).
    let search (unsolved: EquationBlock list) (start: float[]) : float[] =
        let moving =
            [|
                for block in unsolved do
                    for k in block.Determined -> Array.IndexOf(names, block.Parameters[k].Name)
            |]

        let giveUp (cause: string) : 'T =
            Fail.noEstimate $"The equation for {Text.some (moving |> Array.map (Array.get names))} {cause}."

        let rec iterate (count: int) (x: float[]) : float[] =
            let slopes = List.map (slopesOf x) unsolved

            let solver =
                Array.concat slopes
                |> Array.map (Vectors.gather moving)
                |> inverse
                |> Option.defaultWith (fun () ->
                    giveUp
                        "is flat, or does not determine them all. Its functions must be smooth in the parameters; other starting values may help")

            let stepAt (at: float[]) : float[] =
                Dense.spread size moving (Dense.multiply solver (valueOf unsolved at))

            let length (step: float[]) : float =
                Array.map2 (fun change value -> abs change / max (abs value) 1e-2) step x
                |> Array.sum

            let step = stepAt x

            let moved (share: float) : float[] =
                Array.map2 (fun value change -> value - share * change) x step

            let isInside (at: float[]) : bool =
                moving
                |> Array.forall (fun i -> at[i] > parameters[i].Lower && at[i] < parameters[i].Upper)

            let isBetter (share: float) : bool =
                isInside (moved share)
                && length (stepAt (moved share)) <= (1.0 - share / 4.0) * length step

            let next = moved 1.0

            if
                length step < 1e-7
                && isInside next
                && List.forall2 (isRoot next) unsolved slopes
            then
                next
            else
                match Seq.init 40 (pown 0.5) |> Seq.tryFind isBetter with
                | Some share when count < 100 -> iterate (count + 1) (moved share)
                | _ -> giveUp "has no root that could be found within the range. Other starting values may help"

        iterate 0 start

    let insideAt (x: float[]) : int[] =
        Vectors.indicesWhere size (fun i -> not (parameters[i].IsOnBound x[i]))

    /// The inverse of the slopes in the parameters that are inside their ranges.
    let solverAt (x: float[]) : float[][] option =
        blocks
        |> List.map (slopesOf x)
        |> Array.concat
        |> Dense.select (insideAt x)
        |> inverse

    /// The number of groups, and each unit's.
    let groups () : int * int[] =
        if units.Length > Jackknife.largestExact && blocks |> List.exists _.IsJackknifed then
            groupsOfLarge,
            Sorting.order (RandomStream(1L, 0L).Uniforms units.Length)
            |> Array.map (fun turn -> turn % groupsOfLarge)
        else
            units.Length, Array.init units.Length id

    member _.Parameters: Unknown[] = parameters

    /// Every function's value.
    member _.Value(values: Map<string, float>) : float[] =
        Named.values values (Array.ofSeq (blocks |> Seq.collect _.Parameters)) |> ignore

        [|
            for block in blocks do
                yield! Vectors.gather block.Determined (block.Value values)
        |]

    member _.Root() : float[] =
        for name in blocks |> Seq.collect _.Given |> Seq.except names do
            Fail.badInput $"'{name}' is given, but no equation determines it. Stack one that does."

        match List.filter isOpen blocks with
        | [] -> ofBlocks _.Start.Value
        | unsolved -> search unsolved (ofBlocks _.Start.Value)

    /// Whether each parameter's root is only where a search stopped.
    member _.RanOff: bool[] =
        ofBlocks (fun block -> block.RanOff.Value |> Array.map ((&&) (not (isOpen block))))

    /// Whether the equations have no other roots right beside this one.
    member _.Determines(x: float[]) : bool = (solverAt x).IsSome

    /// A⁻¹ B A⁻ᵀ. A parameter at an end of its range does not solve its equation, and is taken as known.
    member _.Covariance(x: float[]) : float[][] option =
        let inside = insideAt x
        let count, groupOf = groups ()

        // A penalty, or a jackknife, leaves the influences with a mean.
        let influences (block: EquationBlock) (places: int[]) : float[][] =
            let unitGroups = places |> Array.map (Array.get groupOf)

            let shares =
                Named.byGroup count unitGroups (Array.create unitGroups.Length (1.0 / float unitGroups.Length))

            let all = block.Influence (named x) count unitGroups

            [|
                for k in block.Determined do
                    Vectors.addScaled -(Array.sum all[k]) shares all[k]
                    all[k]
            |]

        solverAt x
        |> Option.map (fun solver ->
            let rows = List.map2 influences blocks unitPlaces |> Array.concat
            let onEstimates = Array.create size (Array.create count nan)

            for k, i in Array.indexed inside do
                onEstimates[i] <- Vectors.combine count solver[k] 0 (inside |> Array.map (Array.get rows))

            onEstimates |> Array.map (Dense.multiply onEstimates))
