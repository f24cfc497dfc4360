/// The covariates' effects on the event when dropout is informative. The event and
/// dropout are a pair that share one time, so this is the likelihood of parallel pairs with the copula held.
module internal Copula.Model.DropoutEffects

open System.Collections.Concurrent

/// The search for a tipping point looks at taus no further apart than this, and then narrows to the tolerance.
let private widestStep = 0.25

let private tolerance = 0.002

/// Ranks for Cox margins, in which events and dropouts of one time are interleaved. Putting a whole step of events
/// first inflates an effect under dependence. Each outcome's patients, in the order of their covariates, take their
/// places from a Weyl sequence, so every group is spread evenly over the tie, whatever the order of the rows.
let private interleaved (patients: Patients) : float[] =
    let outcomes, ranks =
        patients.Outcomes, Array.zeroCreate<float> patients.Times.Length

    let strides, places = [| 0.5 * (sqrt 5.0 - 1.0); sqrt 2.0 - 1.0 |], [| 0.0; 0.0 |]

    let ties =
        Array.init ranks.Length id
        |> Array.groupBy (Array.get patients.Times)
        |> Array.sortBy fst

    for rank, (_, tie) in Array.indexed ties do
        let kinds =
            [|
                tie |> Array.filter (fun i -> outcomes[i].IsEvent)
                tie |> Array.filter (fun i -> outcomes[i].IsDropout)
            |]

        for i in tie do
            ranks[i] <- float (rank + 1)

        if not (Array.exists Array.isEmpty kinds) then
            for k, rows in Array.indexed kinds do
                for i in
                    rows
                    |> Array.sortBy (fun i -> [ for column in patients.Covariates.Columns -> column[i] ]) do
                    places[k] <- (places[k] + strides[k]) % 1.0
                    ranks[i] <- float rank + places[k]

    ranks

/// An event says only that dropout was not earlier.
let private pairsOf (times: float[]) (patients: Patients) : Pairs =
    let outcomes = patients.Outcomes

    let stayed =
        Vectors.tabulate times.Length (fun i ->
            if outcomes[i].IsEvent then
                System.Math.BitDecrement times[i]
            else
                times[i])

    let pairs =
        Pairs.Of(
            ParallelDesign.rules.Scheme,
            Times.Censored(times, fun i -> outcomes[i].IsEvent),
            Times.Censored(stayed, fun i -> outcomes[i].IsDropout)
        )

    { pairs with
        First =
            { pairs.First with
                Name = "the event"
                Covariates = patients.Covariates
            }
        Second =
            { pairs.Second with
                Name = "dropout"
                Covariates = patients.Covariates
            }
    }

/// The copula joins the chosen patients' times alone. The margins and their coefficients stay common to all.
let private onlyFor (isChosen: bool[]) (setup: Setup) : Setup =
    let terms (chosen: bool) : float[][] -> Family -> Term[] =
        let rows = Vectors.indicesWhere isChosen.Length (fun i -> isChosen[i] = chosen)

        Array.init 2 (fun m ->
            {
                Role.Placement = setup.Margins[m].Placement
                Slots = rows |> Array.map (Array.get setup.Layout.Slots[m])
                IsSurvival = true
            })
        |> PairTerms.ofRoles rows None setup.Start

    let joined, apart = terms true, terms false [||] Family.independence

    { setup with
        Joined = fun _ dependence family -> Array.append (joined dependence family) apart
    }

/// The fits at each tau, made on first use. Each starts from the nearest of its sign that has been made, so one thread
/// can work on each sign.
[<Sealed>]
type private Fits(settings: CensoringOptions, patients: Patients) =
    let setup =
        let times =
            if settings.Margins.IsRankBased then
                interleaved patients
            else
                patients.Times

        let pairs = pairsOf times patients

        let chosen =
            { Settings.defaults with
                Margins = Some settings.Margins
                Method = Some Method.MaximumLikelihood
            }

        Setup.prepare (Plan.make chosen pairs) pairs
        |> Option.foldBack (snd >> onlyFor) patients.Only

    let points, effects =
        ConcurrentDictionary<float, Point>(), ConcurrentDictionary<float, AssumedEffects>()

    let fit (tau: float) : AssumedEffects =
        settings.Execution.Cancellation.ThrowIfCancellationRequested()

        let copula =
            if tau = 0.0 then
                Copula.create [] Family.independence
            else
                Copula.ofTau tau settings.OtherParameters settings.Family
            |> Fail.unwrap

        let started = (Estimation.started copula.Family setup).With copula.Theta
        let likelihood = started.Likelihood.Holding(started.OfCopula, started.Point.Dense)

        let solution =
            points
            |> Seq.filter (fun other -> other.Key * tau >= 0.0)
            |> Seq.sortBy (fun other -> abs (other.Key - tau), other.Key)
            |> Seq.map _.Value
            |> Seq.truncate 1
            |> fun nearest -> Seq.append nearest [ setup.Start ]
            |> Seq.map (fun start ->
                Maximiser.climb
                    likelihood
                    { start with
                        Dense = Array.append (Array.take setup.Start.Dense.Length start.Dense) copula.Theta
                    })
            |> Seq.tryFind _.IsReached
            |> Option.map { started with Likelihood = likelihood }.At

        let coefficients =
            match solution with
            | None -> fun _ -> []
            | Some fitted ->
                points[tau] <- fitted.Point
                let covariance, reported = (Reporting.covariance fitted).Value, Reporting.all fitted

                fun part ->
                    [
                        for one in reported do
                            if one.Place = Place.Coefficient part then
                                one.Name, Reporting.estimate settings.Level covariance one
                    ]

        {
            Tau = tau
            LogLikelihood = solution |> Option.map _.Value
            Coefficients = coefficients 0
            DropoutCoefficients = coefficients 1
        }

    member _.At(tau: float) : AssumedEffects = effects.GetOrAdd(tau, fit)

/// The assumed taus of one sign, outward from zero, with steps added where they are far apart.
let private path (sign: float) (taus: float list) : float list =
    0.0
    :: (taus
        |> List.filter (fun tau -> sign * tau > 0.0)
        |> List.distinct
        |> List.sortBy abs)
    |> List.pairwise
    |> List.collect (fun (a, b) ->
        let steps = int (ceil (abs (b - a) / widestStep - 1e-9))
        [ for k in 1 .. steps - 1 -> a + (b - a) * float k / float steps ] @ [ b ])

/// The root of f between a tau where it is positive and one where it is not. A limit is nearly straight in tau, and
/// each value costs a fit, so this is the false position, kept off the bracket's ends.
let rec private crossing (f: float -> float option) (inside: float, high: float) (outside: float, low: float) : float =
    let share = high / (high - low)
    let root, width = inside + share * (outside - inside), abs (outside - inside)
    let next = inside + System.Math.Clamp(share, 0.05, 0.95) * (outside - inside)

    match (if width < tolerance then None else f next) with
    | None -> root
    | Some value ->
        let near, far =
            if value > 0.0 then
                (next, value), (outside, low)
            else
                (inside, high), (next, value)

        let refined = fst near + snd near / (snd near - snd far) * (fst far - fst near)

        if abs (refined - next) < 0.5 * tolerance then
            refined
        else
            crossing f near far

let private tippingPoint (fits: Fits) (taus: float list) (name: string) : TippingPoint option =
    let limits (tau: float) : (float * float) option =
        (fits.At tau).Coefficients
        |> List.tryFind (fst >> (=) name)
        |> Option.bind (fun (_, estimate) ->
            Option.map2 (fun lower upper -> lower, upper) estimate.Lower estimate.Upper)

    let search (lower: float, upper: float) : TippingPoint =
        // Positive while the interval lies against zero as it does under independence.
        let room (low: float, high: float) : float =
            if lower > 0.0 then low
            elif upper < 0.0 then -high
            else min -low high

        let along (sign: float) : float option * float =
            let known =
                0.0 :: path sign taus
                |> List.map (fun tau -> tau, Option.map room (limits tau))
                |> List.takeWhile (snd >> Option.isSome)
                |> List.map (fun (tau, distance) -> tau, distance.Value)

            List.pairwise known
            |> List.tryFind (fun (_, (_, distance)) -> distance <= 0.0)
            |> Option.map (fun (inside, outside) -> crossing (limits >> Option.map room) inside outside),
            fst (List.last known)

        let (below, lowest), (above, highest) = along -1.0, along 1.0

        {
            Coefficient = name
            ExcludesZero = lower > 0.0 || upper < 0.0
            Below = below
            Above = above
            Lowest = lowest
            Highest = highest
        }

    limits 0.0 |> Option.map search

let private warnings (patients: Patients) (effects: AssumedEffects list) : string list =
    let at (has: AssumedEffects -> bool) : string =
        effects |> List.filter has |> List.map (_.Tau >> Text.number) |> Text.some

    // A coefficient that runs off stops where the likelihood is flat, with a vast standard error or none.
    let isRunaway (k: int) (pick: AssumedEffects -> (string * Estimate) list) (atTau: AssumedEffects) : bool =
        let column = patients.Covariates.Columns[k]

        List.tryItem k (pick atTau)
        |> Option.exists (fun (_, estimate) ->
            estimate.StandardError
            |> Option.forall (fun error -> error * (Array.max column - Array.min column) > 100.0))

    [
        if effects |> List.exists _.LogLikelihood.IsNone then
            $"There are no effects at tau = {at _.LogLikelihood.IsNone}: no maximum of the likelihood was found. Try weaker `Taus` or fewer covariates."
        for k, name in Array.indexed patients.Covariates.Names do
            if effects |> List.exists (isRunaway k _.Coefficients) then
                $"The effect of {name} on the event may be infinite, as when a group has no events. Do not rely on it at tau = {at (isRunaway k _.Coefficients)}."

            if effects |> List.exists (isRunaway k _.DropoutCoefficients) then
                $"The effect of {name} on dropout may be infinite, as when a group has no dropouts. No assumed tau then changes that group."
    ]

/// The effects at each of the taus, the tipping points, and warnings.
let run
    (settings: CensoringOptions)
    (taus: float list)
    (patients: Patients)
    : AssumedEffects list * TippingPoint list * string list =
    if patients.Covariates.IsEmpty then
        [], [], []
    else
        let fits = Fits(settings, patients)
        let independent = fits.At 0.0

        let searched =
            Execution.parts settings.Execution (fun sign -> List.map fits.At (path sign taus)) [| 1.0; -1.0 |]
            |> List.concat

        List.map fits.At taus,
        patients.Covariates.Names
        |> List.ofArray
        |> List.choose (tippingPoint fits taus),
        warnings patients (independent :: searched)
