/// The plots of times whose second event ends follow-up for the first. None rests on Kaplan-Meier's curve of the first.
module internal Copula.Model.IncidencePlots

/// Aalen and Johansen's estimate of the chance that an event comes first, and by each time. `either` is the time to
/// the earlier event. The limits are the delta method's, on the scale of log(−log F).
let private aalenJohansen (level: float) (label: string) (either: Times) (isOfKind: int -> bool) : PlotSeries =
    let fit, z = KaplanMeier.fit either, Special.criticalValue level
    let risk, events = fit.Risk, Array.zeroCreate<float> fit.Risk.Count

    for i in Vectors.indicesWhere either.Count (fun i -> either.IsEvent i && isOfKind i) do
        events[risk.Step[i] - 1] <- events[risk.Step[i] - 1] + 1.0

    let running (term: int -> float) : float[] =
        Vectors.tabulate risk.Count term |> Array.scan (+) 0.0

    let rise (j: int) : float =
        fit.Survival[j] * events[j] / float risk.AtRisk[j]

    let incidence = running rise

    let greenwood (j: int) : float =
        float risk.Events[j]
        / float risk.AtRisk[j]
        / float (max 1 (risk.AtRisk[j] - risk.Events[j]))

    // The variance at t is a quadratic in F(t), whose coefficients are running sums.
    let shared (j: int) : float = rise j / float risk.AtRisk[j]

    let square, linear =
        running greenwood, running (fun j -> greenwood j * incidence[j + 1] + shared j)

    let constant =
        running (fun j ->
            greenwood j * incidence[j + 1] ** 2.0
            + 2.0 * shared j * incidence[j + 1]
            + shared j * (fit.Survival[j] - rise j))

    let limits (k: int) (f: float) : float * float =
        let error = sqrt (max 0.0 (square[k] * f * f - 2.0 * linear[k] * f + constant[k]))

        let power =
            if f > 0.0 && f < 1.0 then
                exp (z * error / (f * -(log f)))
            else
                1.0

        f ** power, f ** (1.0 / power)

    let held (values: 'T[]) : 'T[] =
        Array.append values [| Array.last values |]

    Layers.thinned
        { Layers.series
              label
              PlotMark.Steps
              PlotRole.Data
              (Array.concat [ [| 0.0 |]; risk.EventTimes; [| Array.max either.Left |] ])
              (held incidence) with
            Limits = held (Array.mapi limits incidence)
        }

/// The model's joint survival function, averaged over the sample. Over 500 people, it is averaged over 500 evenly
/// spaced ranks of the first member's linear predictor.
let private meanSurvival (solution: Solution) : Incidence.Moment -> Incidence.Moment -> float =
    let pairs, family, orientation =
        solution.Pairs, solution.Family, solution.Plan.Orientation

    let margins, theta = Array.init 2 solution.Margin, solution.ThetaByUnit

    let all =
        (margins, pairs.Members)
        ||> Array.map2 (fun margin one -> margin.Predictors(pairs.Count, one.Covariates.Columns))

    let count =
        if pairs.HasCovariates || solution.HasLink then
            min 500 pairs.Count
        else
            1

    let order = Sorting.order all[0]

    let rows =
        Array.init count (fun k -> order[int ((float k + 0.5) * float pairs.Count / float count)])

    let etas = all |> Array.map (Vectors.gather rows)

    let parameters =
        theta.Values
        |> Array.mapi (fun k value ->
            match theta.FirstByRow with
            | Some byRow when k = 0 -> Vectors.gather rows byRow
            | _ -> Array.create count value)

    let build (x: Formula[]) (_: Formula[]) : Formula[] =
        let side (m: int) : Side =
            if orientation.UsesSurvival m then
                Side.Below(Placement.position true x[m])
            else
                Side.Above(Placement.position false x[m])

        [| exp (Mass.logOf family x[2..] (side 0) (side 1)) |]

    fun first second ->
        let logHazards (m: int) (time: float, share: float) : float[] =
            let at (time: float) : float[] =
                margins[m].CumulativeHazard(Array.create count time, etas[m])

            (if share = 1.0 then
                 at time
             else
                 (at (max 0.0 (System.Math.BitDecrement time)), at time)
                 ||> Array.map2 (fun low high -> StepCurves.within low high share))
            |> Array.map (fun hazard -> log (System.Math.Clamp(hazard, 1e-12, 50.0)))

        let columns = Array.append [| logHazards 0 first; logHazards 1 second |] parameters
        Vectors.mean (family.Kernels.Map(build, columns, [||])[0])

/// The model's chances, by each of some times, of the first event and of the second without it.
let private modelled (solution: Solution) : float[] * float[][] =
    let survival, last =
        meanSurvival solution, MarginPlots.lastTime solution.Pairs.First.Times

    let cells =
        match (solution.Margin 0).Baseline with
        | Baseline.Steps(steps, hazard) when steps.Length <= 300 ->
            // Cells without a step add nothing to the first event, and let the second be drawn between steps.
            let between = [| for (time, _), _ in Incidence.cells None last -> time, 0.0 |]
            let rises = steps |> Array.mapi (fun k step -> step, hazard[k + 1] - hazard[k])
            Incidence.cells (Some(Array.append rises between |> Array.distinctBy fst |> Array.sortBy fst)) last
        | _ -> Incidence.cells None last

    let ends = Array.append [| 0.0, 1.0 |] (Array.map fst cells)

    let times, first =
        cells
        |> Array.mapi (fun k (finish, middle) -> survival ends[k] middle - survival finish middle)
        |> Array.scan (+) 0.0
        |> Array.zip ends
        |> Array.choose (fun ((time, share), sum) -> if share = 1.0 then Some(time, sum) else None)
        |> Array.unzip

    times,
    [|
        first
        (times, first)
        ||> Array.map2 (fun time ofFirst -> max 0.0 (1.0 - survival (time, 1.0) (time, 1.0) - ofFirst))
    |]

/// The incidence of event 0, the first, or of event 1, the second without the first, under the leading fits.
let incidence (index: int) (fits: FitResult list) : Plot =
    let pairs = fits.Head.Pairs

    if pairs.HasIntervals then
        Fail.badInput "Aalen and Johansen's estimate needs exact times, not scans"

    let (first, second), (firstName, secondName) =
        (pairs.First.Times, pairs.Second.Times), pairs.Names

    let either =
        Times.Censored(first.Left, fun i -> first.IsEvent i || (second.IsEvent i && first.Left[i] = second.Left[i]))

    let series =
        [
            aalenJohansen fits.Head.Settings.Level "Aalen-Johansen" either (fun i -> first.IsEvent i = (index = 0))
            for k, fit in fits |> List.truncate 4 |> List.indexed do
                let times, chances = modelled fit.Model.Solution
                Layers.series fit.Family.Name PlotMark.Line (PlotRole.Group k) times chances[index]
        ]

    let subject =
        if index = 0 then
            $"the event of {firstName}"
        else
            $"the event of {secondName} without that of {firstName}"

    {
        Name = $"incidence{index + 1}"
        Title = $"The cumulative incidence of {subject}"
        Caption =
            $"The black steps are the share who have had {subject}, estimated without a model (Aalen and Johansen 1978), with a pointwise {Summary.percent fits.Head.Settings.Level} band. The model should follow them, averaged over any covariates. Flexible margins follow them under almost any family, so a close fit does not confirm the copula."
        XAxis = MarginPlots.timeAxis pairs.First
        YAxis = Layers.covering "Cumulative incidence" 0.0 (Layers.heights series)
        Series = series
    }

/// The first margin under the leading fits. The data have no curve to set beside it.
let netSurvival (fits: FitResult list) : Plot =
    let first, second = fits.Head.Pairs.Names

    {
        Name = "net-survival"
        Title = $"The net survival of {first}"
        Caption =
            $"The share who would be free of the event of {first} if the event of {second} did not end follow-up, averaged over any covariates. No one is seen in that state, so each curve rests on its copula, and families that fit equally well can disagree. Kaplan-Meier's curve is not drawn, because it holds only under independence."
        XAxis = MarginPlots.timeAxis fits.Head.Pairs.First
        YAxis = Layers.axis "Share event-free" 0.0 1.0
        Series =
            [
                for k, fit in fits |> List.truncate 4 |> List.indexed ->
                    MarginPlots.fitted fit.Family.Name (PlotRole.Group k) (fit.Model.Solution.Margin 0) fit.Pairs.First
            ]
    }
