/// All the tests of some fitted families, and each family's one p-value.
module internal Copula.Model.FamilyTests

/// The observed statistics are computed at once, and the replicates when the result is called.
let private attempt
    (setup: Setup)
    (entries: (Test * Family) list, stage: string, nullModel: Lazy<Solution>, isSettled: Battery.Outcome list -> bool)
    : unit -> ((Test * Family) * Result<Battery.Outcome, string>) list =
    let obstacles =
        entries
        |> List.map (fun (test, family) -> (TestCatalogue.procedureOf test).Obstacle(setup, family))

    let applying =
        List.zip entries obstacles
        |> List.filter (snd >> Option.isNone)
        |> List.map fst
        |> Array.ofList

    let battery =
        if applying.Length = 0 then
            fun _ _ -> [||]
        else
            Battery.prepare (Battery.grouping nullModel.Value) applying nullModel.Value

    fun () ->
        let outcomes = battery stage isSettled

        (entries, obstacles)
        ||> List.map2 (fun entry obstacle ->
            match obstacle with
            | Some reason -> entry, Error reason
            | None ->
                entry,
                outcomes[Array.findIndex ((=) entry) applying]
                |> Result.mapError (fun problem -> problem.Message.TrimEnd '.'))

/// The observed sample and the replicates that count. Those whose fit failed have no statistic at all.
let private usable (outcomes: Battery.Outcome list) : int[] =
    Vectors.indicesWhere (outcomes.Head.Replicates.Length + 1) (fun i ->
        i = 0 || outcomes |> List.exists (fun outcome -> outcome.Replicates[i - 1].IsOk))

let private calibrated (outcomes: Battery.Outcome list) : float option =
    if outcomes.IsEmpty then
        None
    else
        [
            for outcome in outcomes ->
                (TestCatalogue.procedureOf outcome.Test).Weight, Vectors.gather (usable outcomes) outcome.PValues
        ]
        |> PValues.evidence
        |> PValues.amongAll Upper
        |> Array.tryHead

let private judge (fit: FitResult) (attempts: ((Test * Family) * Result<Battery.Outcome, string>) list) : FamilyResult =
    let outcomes = attempts |> List.choose (snd >> Result.toOption)

    let pValue =
        calibrated (outcomes |> List.filter (fun outcome -> outcome.Test <> Test.Independence))

    {
        Fit = fit
        Tests = outcomes |> List.map (Battery.result fit)
        LeftOut =
            attempts
            |> List.choose (function
                | (test, _), Error reason -> Some(test, reason)
                | _ -> None)
        PValue = pValue
        Rejected = pValue |> Option.exists (fun value -> value <= fit.Settings.Alpha)
    }

/// Each family's tests of fit share its replicates, and all the tests of independence share one set. Those of a family stop
/// when its one p-value is settled.
let run (setup: Setup) (isHopeless: FitResult -> bool) (fits: FitResult list) : FamilyResult list =
    let alpha = setup.Plan.Settings.Alpha

    let leader = (fits |> List.minBy _.Aic).Family

    let expects (exceedances: float) (outcome: Battery.Outcome) : bool =
        float (outcome.Replicates.Length + 1) * alpha > exceedances - 0.01

    // A close call on a family that does not lead hardly moves the answer, so it stops where 20 exceedances are expected.
    let isJudged (fit: FitResult) (outcomes: Battery.Outcome list) : bool =
        match outcomes with
        | [] -> true
        | first :: _ when fit.Family <> leader && expects 20.0 first -> true
        | [ only ] -> Battery.isSettled (isHopeless fit) only
        | _ ->
            Stopping.isSettled
                (alpha, setup.Plan.Settings.Bootstrap)
                (isHopeless fit)
                ((usable outcomes).Length - 1)
                (calibrated outcomes).Value

    let ofIndependence, ofFit =
        defaultArg setup.Plan.Settings.Tests Test.usual
        |> List.distinct
        |> List.partition ((=) Test.Independence)

    // Independence is one question, which the family that fits best answers. The verdict does not rest on it, so a close
    // call stops where ten exceedances are expected.
    let isShown (outcomes: Battery.Outcome list) : bool =
        outcomes
        |> List.filter (fun outcome -> outcome.Sample.Family = leader || leader.Size = 0)
        |> List.forall (fun outcome ->
            expects 10.0 outcome
            || Battery.isSettled (outcome.Observed > Stopping.overwhelming) outcome)

    // The observed statistics build most of the kernels, so the families share the threads for that.
    let outcomes =
        [|
            List.allPairs ofIndependence (fits |> List.map _.Family),
            "independence",
            lazy (Fit.solve Family.independence setup),
            isShown
            for fit in fits do
                [ for test in ofFit -> test, fit.Family ], fit.Family.Name, lazy fit.Model.Solution, isJudged fit
        |]
        |> Execution.parts setup.Plan.Settings.Execution (attempt setup)
        |> Array.map (fun replicate -> replicate ())

    fits
    |> List.mapi (fun k fit ->
        judge
            fit
            (outcomes[k + 1]
             @ (outcomes[0] |> List.filter (fun ((_, family), _) -> family = fit.Family))))
