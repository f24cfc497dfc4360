/// How a scenario's event times are observed: censored, seen at visits, or rounded.
module internal Copula.Model.ScenarioCensoring

open System

let private medianHazard = log 2.0

let refuseExtreme () : unit =
    Fail.badInput "These margins give times too small or too large to hold. Choose a less extreme shape."

/// Event times with their probabilities, as nodes of a rule on each side of the median and at each value of x.
let private nodes (scenario: Scenario) (margin: TrueMargin) : (float * float * bool)[] =
    let rule = Quadrature.tanhSinh 64

    let etas =
        match scenario.Effect with
        | Some effect -> [| 0.0; effect |]
        | None -> [| 0.0 |]

    [|
        for eta, isEarly in Array.allPairs etas [| true; false |] do
            let hazards =
                rule.Nodes
                |> Array.map (fun u ->
                    if isEarly then
                        -(Special.log1p (-0.5 * u))
                    else
                        -(log (0.5 * u)))

            let times = TrueMargin.invert (Array.create hazards.Length eta) hazards margin

            for time, weight in Array.zip times rule.Weights -> time, 0.5 * weight / float etas.Length, isEarly
    |]

/// Draws the censoring times of members with these margins, given the cumulative hazards of their events.
let private censor (scenario: Scenario) (margins: TrueMargin[]) : float[] -> RandomStream -> float[] =
    let all = margins |> Array.collect (nodes scenario)
    let isUniform = scenario.CensoringTimes = CensoringTimes.Uniform

    let median =
        margins
        |> Array.averageBy (fun margin -> (TrueMargin.invert [| 0.0 |] [| medianHazard |] margin)[0])

    if not (median > 1e-147 && median < infinity) then
        refuseExtreme ()

    let start =
        if scenario.CensoringTimes = CensoringTimes.Late then
            median
        else
            0.0

    let speed (isEarly: bool) : float =
        if isEarly then scenario.CensoringRatio else 1.0

    let chance (logScale: float) : float =
        let scale = median * exp logScale

        all
        |> Array.sumBy (fun (time, weight, isEarly) ->
            let z = max 0.0 (time - start) * speed isEarly / scale
            weight * (if isUniform then min 1.0 z else -(Special.expm1 -z)))
        |> fun total -> total / float margins.Length

    let scale =
        if scenario.Censoring = 0.0 then
            infinity
        else
            match Roots.between -60.0 60.0 (fun logScale -> chance logScale - scenario.Censoring) with
            | Some logScale when scenario.Censoring < chance -60.0 - 1e-9 -> median * exp logScale
            | _ ->
                Fail.badInput
                    $"These censoring times cannot censor {Text.number scenario.Censoring} of the members: `Censoring` must be above {Text.rounded (chance 60.0)} and below {Text.rounded (chance -60.0)}."

    fun hazards random ->
        random.Uniforms hazards.Length
        |> Array.mapi (fun i u ->
            start
            + (if isUniform then u else -(log u)) * scale / speed (hazards[i] < medianHazard))

/// Draws one censoring time for both members, given their cumulative hazards. Its scale is set for members with these
/// margins, and it follows the first member's event if it depends on any.
let common (scenario: Scenario) (margins: TrueMargin[]) : float[][] -> RandomStream -> float[][] =
    let draw = censor scenario margins
    fun hazards random -> Array.create 2 (draw hazards[0] random)

/// Draws a censoring time for each member.
let separate (scenario: Scenario) : float[][] -> RandomStream -> float[][] =
    let draws =
        scenario.TrueMargins |> Array.map (fun margin -> censor scenario [| margin |])

    fun hazards random -> Array.map2 (fun draw ofMember -> draw ofMember random) draws hazards

/// Visit k of a pair is up to 0.3 gaps either side of k gaps after its entry. `schedules` seeds each pair's visits,
/// so that any one of them is known without those before it.
let atVisits (gap: float) (schedules: int64[]) (entries: float[]) (events: float[]) (limits: float[]) : Times =
    let visit (i: int) (k: float) : float =
        if k <= 0.0 then
            entries[i]
        else
            entries[i]
            + gap * (k + 0.6 * (RandomStream(schedules[i], int64 k).Uniform() - 0.5))

    let interval (i: int) : float * float =
        let exit = min events[i] limits[i]
        let nearest = Math.Round((exit - entries[i]) / gap)
        let before = if visit i nearest < exit then nearest else nearest - 1.0
        let next = visit i (before + 1.0)
        visit i before, (if next <= limits[i] then next else infinity)

    let left, right = Array.init events.Length interval |> Array.unzip
    Times(left, right, None)

/// Current status: a pair is seen once, at a time that is uniform up to two gaps after its entry, or when it is censored.
let atOneVisit (gap: float) (schedules: int64[]) (entries: float[]) (events: float[]) (limits: float[]) : Times =
    let interval (i: int) : float * float =
        let visit =
            min limits[i] (entries[i] + 2.0 * gap * RandomStream(schedules[i], 0L).Uniform())

        if events[i] <= visit then
            entries[i], visit
        else
            visit, infinity

    let left, right = Array.init events.Length interval |> Array.unzip
    Times(left, right, None)

let rounded (step: float option) (times: Times) : Times =
    Times.Censored(Grid.snap step times.Left, times.IsEvent)
