namespace Copula.Model

open System

/// Parts of a likelihood as one list of terms over one point. Parameters of one name are one parameter, units of one
/// key are one unit, and each part keeps its own jumps.
[<Sealed>]
type internal LikelihoodSum(parts: LikelihoodPart list) =
    static let kernels = KernelStore()

    let identity (unknown: Unknown) : string * Treatment = unknown.Name, unknown.Treatment

    let join (alike: Unknown[]) : Unknown =
        let lower, upper =
            alike |> Array.map _.Unlinked.Lower |> Array.max, alike |> Array.map _.Unlinked.Upper |> Array.min

        if not (lower < upper) then
            Fail.badInput $"The parts' ranges of '{alike[0].Name}' do not overlap. Rename it in one of them."

        { alike[0] with
            Lower = max alike[0].Lower (alike[0].Working lower)
            Upper = min alike[0].Upper (alike[0].Working upper)
            Limits = fun value -> alike[0].Limits value >> Limits.within lower upper
        }

    let parameters =
        parts
        |> Seq.collect _.Parameters
        |> Array.ofSeq
        |> Array.groupBy identity
        |> Array.map (snd >> join)

    let size = parameters.Length

    let where (passes: Treatment -> bool) : int[] =
        Vectors.indicesWhere size (fun i -> passes parameters[i].Treatment)

    let free, profiled = where _.IsFree, where _.IsProfiled

    let places =
        [
            for part in parts ->
                part.Parameters
                |> Array.map (fun parameter ->
                    parameters |> Array.findIndex (fun other -> identity other = identity parameter))
        ]

    let units, unitPlaces = Units.merge (parts |> List.map _.Units)

    let jumpCounts =
        [
            for part in parts ->
                part.Starts
                |> List.tryLast
                |> Option.fold (fun _ start -> start.Value.Jumps.Length) 0
        ]

    let jumpOffsets = List.scan (+) 0 jumpCounts
    let jumpCount = List.last jumpOffsets

    let jumpStarts =
        [
            for k, part in List.indexed parts do
                yield! List.map ((+) jumpOffsets[k]) part.JumpStarts
        ]

    /// `expand i` gives parameter i from the point.
    let embeddings (expand: int -> float[] -> Expansion) : Reparametrisation list =
        parts
        |> List.mapi (fun k part ->
            {
                Parameters = fun x -> places[k] |> Array.map (fun i -> expand i x)
                JumpOffset = jumpOffsets[k]
                JumpCount = jumpCounts[k]
                Units = unitPlaces[k]
                Weight = part.Weight
            })

    let asReported = embeddings ChainRule.parameter

    let termsOf (pick: LikelihoodPart -> Term option) (reparametrisations: Reparametrisation list) : Term[] =
        [|
            for part, embedding in List.zip parts reparametrisations ->
                ChainRule.through embedding (Option.toArray (pick part))
        |]

    let terms = termsOf (_.Term >> Some) asReported

    let fromWorking (i: int) (x: float[]) : Expansion =
        let range = parameters[i].Range

        if parameters[i].IsLinked then
            (ChainRule.ofFormulas kernels (fun eta _ -> [| Parameter.ofPredictor range eta[0] |]) [| i |] [||] x)[0]
        else
            ChainRule.parameter i x

    /// The likelihood of the working values.
    let objective =
        {
            Unknowns = parameters
            Terms = termsOf (_.Term >> Some) (embeddings fromWorking)
            JumpStarts = jumpStarts
        }

    /// Each parameter at the mean of the parts' own starts.
    let start (attempt: int) : Point =
        let starts =
            [
                for part, indices in List.zip parts places do
                    if not part.Starts.IsEmpty then
                        indices, part.Starts[min attempt (part.Starts.Length - 1)].Value
            ]

        let mean (i: int) : float =
            List.average
                [
                    for indices, point in starts do
                        for k in Vectors.indicesWhere indices.Length (fun k -> indices[k] = i) ->
                            Math.Clamp(parameters[i].Working point.Dense[k], parameters[i].Lower, parameters[i].Upper)
                ]

        {
            Dense = Vectors.tabulate size mean
            Jumps = starts |> List.map (snd >> _.Jumps) |> Array.concat
        }

    let search (isThorough: bool) (likelihood: Objective) : Maximum =
        let top = Maximiser.search isThorough likelihood (Seq.init 2 start)

        if not top.IsReached then
            Fail.noEstimate
                $"The search for the likelihood's maximum did not converge{Maximiser.runaway likelihood top}. The model may be far from the data, or have more parameters than the data can determine."

        top

    /// The parameters' values at a point of working values.
    let reported (unknowns: Unknown[]) (point: Point) : Point =
        let value (unknown: Unknown) (working: float) : float =
            match unknown.Treatment with
            | Treatment.Fixed held -> held
            | _ -> Math.Clamp(unknown.Natural working, unknown.Unlinked.Lower, unknown.Unlinked.Upper)

        { point with
            Dense = Array.map2 value unknowns point.Dense
        }

    member _.Parts: LikelihoodPart list = parts

    /// Those that are fixed or profiled too.
    member _.Parameters: Unknown[] = parameters

    member _.Free: Unknown[] = free |> Array.map (Array.get parameters)
    member _.Units: UnitKey[] = units
    member _.Warnings: string list = parts |> List.collect _.Warnings |> List.distinct

    /// The same with each unit taken this many times.
    member _.Resampled(counts: UnitKey -> int) : LikelihoodSum =
        let treated (kept: Unknown) (drawn: Unknown) : Unknown =
            { drawn with
                Name = kept.Name
                Treatment = kept.Treatment
            }

        LikelihoodSum
            [
                for part in parts ->
                    let drawn = part.Resampled counts

                    { drawn with
                        Parameters = Array.map2 treated part.Parameters drawn.Parameters
                        Weight = part.Weight
                    }
            ]

    /// The maximum, with the parameters as they are reported. A replicate's search is not thorough.
    member _.Maximize(isThorough: bool) : Maximum =
        let top, moving = search isThorough objective, objective.Where _.Moves
        let point = reported parameters top.Point

        for part, embedding in List.zip parts asReported do
            part.Require (isThorough && parts.Length = 1 && moving.Length = size) (ChainRule.inner embedding point)

        { Maximiser.examine moving [] objective top with
            Point = point
        }

    /// Whether each free parameter is only where the search stopped.
    member _.RanOff(top: Maximum) : bool[] =
        let loose =
            match top.Ending with
            | Ending.Flat flat
            | Ending.Ridge flat -> flat
            | Ending.Rising rising -> List.map fst rising
            | _ -> []

        free |> Array.map (fun i -> List.contains i loose)

    /// A warning if a maximum is only where the search stopped.
    member _.Doubts(top: Maximum) : string list =
        let names (indices: int list) : string =
            indices |> List.map (fun i -> parameters[i].Name) |> List.distinct |> Text.some

        let advice = "Do not rely on such an estimate, or on a standard error of it."

        match top.Ending with
        | Ending.Flat flat -> [ $"The likelihood is flat in {names flat}. {advice}" ]
        | Ending.Ridge tied -> [ $"The data determine only a combination of {names tied}. {advice}" ]
        | Ending.Rising rising ->
            [
                $"The likelihood is flat in {names (List.map fst rising)} from here to the end of the range, as when a level has no events. {advice}"
            ]
        | _ -> []

    /// The whole point at these values of the free parameters, and the derivatives there.
    member _.At(values: float[]) : Point * Derivatives =
        let held = Array.copy parameters

        free
        |> Array.iteri (fun k i ->
            held[i] <-
                { held[i] with
                    Treatment = Treatment.Fixed values[k]
                })

        let likelihood = { objective with Unknowns = held }

        let point =
            reported
                held
                (if jumpCount + profiled.Length = 0 then
                     likelihood.Start
                 else
                     (search false likelihood).Point)

        let system = Term.derivatives terms point

        if Double.IsNaN system.Value then
            Fail.noEstimate "The likelihood has no value at these parameters."

        point, system

    /// For each free parameter, the direction in which the jumps and the profiled parameters follow it; and the
    /// information along those directions (Murphy and van der Vaart 2000).
    member _.Directions(point: Point, system: Derivatives) : Point[] * float[][] =
        let singular () : 'T =
            Fail.noEstimate
                "The data do not determine what is maximised out of this likelihood, so it has no derivatives here."

        let responses =
            JumpSystem.solveAll system system.Border |> Option.defaultWith singular

        let information = JumpSystem.profileInformation system responses

        let moving =
            profiled
            |> Array.filter (fun i -> not (parameters[i].Unlinked.IsOnBound point.Dense[i]))

        let factor =
            Dense.cholesky (Dense.select moving information) |> Option.defaultWith singular

        let direction (i: int) : Point =
            let dense = Dense.unit size i

            Vectors.addScaled
                -1.0
                (Dense.spread size moving (Dense.solve factor (Vectors.gather moving information[i])))
                dense

            {
                Dense = dense
                Jumps = Vectors.combine jumpCount (Array.map (~-) dense) 0 responses
            }

        let directions = Array.map direction free

        directions,
        directions
        |> Array.map (fun a ->
            let image = Dense.multiply information a.Dense
            directions |> Array.map (fun b -> Vectors.dot image b.Dense))

    /// The total's slope in each free parameter.
    member _.Gradient(system: Derivatives) : float[] =
        Vectors.gather free system.Gradient.Dense

    /// Each unit's slope along each direction.
    member _.Scores(point: Point, directions: Point[]) : float[][] =
        snd (Term.byUnit units.Length terms point directions)

    /// The same, with each unit's influence on the total through the first stages.
    member _.Influences(point: Point, directions: Point[]) : float[][] =
        snd (Term.byUnit units.Length (Array.append terms (termsOf _.FirstStage asReported)) point directions)
