namespace Copula.Model

open System

/// Parts of a likelihood as one list of terms over one point. Parameters of one name are one parameter, units of one
/// key are one unit, and each part keeps its own jumps.
[<Sealed>]
type internal LikelihoodSum(parts: LikelihoodPart list) =
    static let kernels = KernelStore()

    let join (alike: NamedParameter[]) : NamedParameter =
        let lower, upper =
            alike |> Array.map _.Lower |> Array.max, alike |> Array.map _.Upper |> Array.min

        if not (lower < upper) then
            Fail.badInput $"The parts' ranges of '{alike[0].Name}' do not overlap. Rename it in one of them."

        { alike[0] with
            Lower = lower
            Upper = upper
            Limits = fun value -> alike[0].Limits value >> Limits.within lower upper
        }

    let parameters =
        parts
        |> Seq.collect _.Parameters
        |> Array.ofSeq
        |> Array.groupBy _.Identity
        |> Array.map (snd >> join)

    let size = parameters.Length

    let where (passes: Treatment -> bool) : int[] =
        Vectors.indicesWhere size (fun i -> passes parameters[i].Treatment)

    let free, profiled = where _.IsFree, where _.IsProfiled

    let places =
        [
            for part in parts ->
                part.Parameters
                |> Array.map (fun own -> parameters |> Array.findIndex (fun other -> other.Identity = own.Identity))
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

    let termsOf (pick: LikelihoodPart -> Term option) (own: Reparametrisation list) : Term[] =
        [|
            for part, embedding in List.zip parts own -> ChainRule.through embedding (Option.toArray (pick part))
        |]

    let terms = termsOf (_.Term >> Some) asReported

    let fromLink (i: int) (x: float[]) : Expansion =
        let link = parameters[i].Link

        (ChainRule.ofFormulas
            kernels
            (link.Lower, link.Upper)
            (fun eta _ -> [| Parameter.ofPredictor link eta[0] |])
            [| i |]
            [||]
            x)[0]

    let linkedTerms = termsOf (_.Term >> Some) (embeddings fromLink)

    let toLink (i: int) (value: float) : float =
        Parameter.toPredictor parameters[i].Link (Math.Clamp(value, parameters[i].Lower, parameters[i].Upper))

    /// On the links, each parameter at the mean of the parts' own starts.
    let start (attempt: int) : Point =
        let own =
            [
                for part, indices in List.zip parts places do
                    if not part.Starts.IsEmpty then
                        indices, part.Starts[attempt].Value
            ]

        let mean (i: int) : float =
            List.average
                [
                    for indices, point in own do
                        for k in Vectors.indicesWhere indices.Length (fun k -> indices[k] = i) ->
                            toLink i point.Dense[k]
                ]

        {
            Dense = Vectors.tabulate size mean
            Jumps = own |> List.map (snd >> _.Jumps) |> Array.concat
        }

    /// The maximum over the jumps, and over the parameters that have no value here.
    let climb (held: float option[]) : Newton.Maximum<Point> =
        let unlessHeld (other: int -> float) : float[] =
            Vectors.tabulate size (fun i -> if held[i].IsSome then toLink i held[i].Value else other i)

        let from (attempt: int) : Newton.Maximum<Point> =
            let point = start attempt

            JumpSystem.maximize
                jumpStarts
                linkedTerms
                (unlessHeld (fun i -> toLink i -infinity))
                (unlessHeld (fun i -> toLink i infinity))
                { point with
                    Dense = unlessHeld (Array.get point.Dense)
                }

        let maximum =
            Seq.init 2 from
            |> Seq.tryFind _.Converged
            |> Option.defaultWith (fun () ->
                Fail.noEstimate
                    "The search for the likelihood's maximum did not converge. The model may be far from the data, or have more parameters than the data can determine.")

        let reported (i: int) : float =
            defaultArg
                held[i]
                (Math.Clamp((fromLink i maximum.Point.Dense).Value, parameters[i].Lower, parameters[i].Upper))

        { maximum with
            Point =
                { maximum.Point with
                    Dense = Vectors.tabulate size reported
                }
        }

    let fixedValues =
        parameters
        |> Array.map (fun own ->
            match own.Treatment with
            | Treatment.Fixed value -> Some value
            | _ -> None)

    member _.Parts: LikelihoodPart list = parts

    /// Those that are fixed or profiled too.
    member _.Parameters: NamedParameter[] = parameters

    member _.Free: NamedParameter[] = free |> Array.map (Array.get parameters)
    member _.Units: UnitKey[] = units
    member _.Warnings: string list = parts |> List.collect _.Warnings |> List.distinct

    /// The maximum, and a warning if it is only where the search stopped on a flat.
    member _.Maximize() : Newton.Maximum<Point> * string list =
        let maximum = climb fixedValues

        let point, isAlone =
            maximum.Point, parts.Length = 1 && Array.forall Option.isNone fixedValues

        for part, embedding in List.zip parts asReported do
            part.Require isAlone (ChainRule.inner embedding point)

        let moving =
            Vectors.indicesWhere size (fun i -> fixedValues[i].IsNone && not (parameters[i].IsOnBound point.Dense[i]))

        let onLinks =
            { point with
                Dense = Array.mapi toLink point.Dense
            }

        let inverse =
            (JumpSystem.profile jumpStarts onLinks (Term.derivatives linkedTerms onLinks)).Information
            |> Dense.select moving
            |> Dense.inverseDespiteFlats

        let flat =
            [
                for k, i in Array.indexed moving do
                    if
                        not (
                            inverse
                            |> Option.exists (fun own -> sqrt (own[k][k]) < 30.0 * (1.0 + abs onLinks.Dense[i]))
                        )
                    then
                        parameters[i].Name
            ]

        maximum,
        [
            if not flat.IsEmpty then
                $"The likelihood is flat in {Text.some (List.distinct flat)}, as when a level has no events. Do not rely on such an estimate, or on a standard error of it."
        ]

    /// The whole point at these values of the free parameters, and the derivatives there.
    member _.At(values: float[]) : Point * Derivatives =
        let held = Array.copy fixedValues
        free |> Array.iteri (fun k i -> held[i] <- Some values[k])

        let point =
            if jumpCount + profiled.Length = 0 then
                {
                    Dense = Array.map Option.get held
                    Jumps = [||]
                }
            else
                (climb held).Point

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
            profiled |> Array.filter (fun i -> not (parameters[i].IsOnBound point.Dense[i]))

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
