/// The ways in which a request goes beyond what the data identify.
module internal Copula.Model.Extrapolation

type Reason =
    /// A time is past the member's follow-up, where a step margin has no value.
    | PastCurve of index: int * last: float
    /// The same, for a margin that carries on by its form.
    | PastFollowUp of index: int * last: float
    | PastTruncation
    /// A time is inside an interval where Turnbull's estimate does not say how its mass lies.
    | InInterval of index: int
    /// The same for the interval in which the curve falls to zero, so that there is no hazard to interpolate.
    | InLastInterval of index: int
    | BeforeEntry of index: int
    | PastTotal
    /// Many first events come too late for the second time to be followed this long.
    | LateFirstEvents
    /// It involves first events after the second, which ends their follow-up.
    | AfterSecond
    | OutsideRange of column: string * least: float * greatest: float
    /// So many are cured that this quantile does not exist.
    | MostlyCured of share: float

    member this.LeavesNoEstimate: bool =
        this.IsPastCurve
        || this.IsPastTruncation
        || this.IsInLastInterval
        || this.IsMostlyCured

/// A share of members, unseen before entry or after follow-up, that is too small to warn of.
let private fewUnseen = 0.05

/// The covariates that lie outside the data's range: those of member 0 or 1, or with 2 those of the dependence.
let private ofCovariates (law: FittedLaw) (part: int) : Reason list =
    let saved =
        if part = 2 then
            law.Model.Dependence
        else
            law.Model.Members[part].Covariates

    [
        for k, value in List.indexed law.Columns[part] do
            let least, greatest = saved.Least[k], saved.Greatest[k]
            let rounding = 1e-9 * (abs least + abs greatest)

            if value < least - rounding || value > greatest + rounding then
                OutsideRange(saved.Names[k], least, greatest)
    ]

let private survival (law: FittedLaw) (m: int) (time: float) : float =
    exp -(exp (law.LogHazard(m, time)).Value)

let private ofTime (law: FittedLaw) (m: int) (time: float) : Reason list =
    let model = law.Model
    let one, (baseline, last) = model.Members[m], law.Baseline m

    [
        match baseline with
        | _ when m = 0 && model.Truncate |> Option.exists (fun limit -> time > limit) -> PastTruncation
        | SavedBaseline.Steps curve when time > last && curve.ZeroAt.IsNone -> PastCurve(m, last)
        | _ when time > last -> PastFollowUp(m, last)
        | SavedBaseline.Steps curve when curve.FromIntervals ->
            let k = Sorting.countBelow curve.Times time

            if time <= 0.0 then
                ()
            elif k = curve.Times.Length then
                if curve.ZeroAt |> Option.exists (fun last -> time < last) then
                    InLastInterval m
            elif time < curve.Times[k] && curve.Before[k] > StepCurves.previous curve.Hazard k then
                InInterval m
        | _ -> ()
        if
            time > 0.0
            && one.FirstEntry > 0.0
            && (time < one.FirstEntry || survival law m one.FirstEntry < 1.0 - fewUnseen)
        then
            BeforeEntry m
    ]

/// One follow-up covers both of two sequential times, so only t1 + t2 up to its length is seen (Lin, Sun and Ying 1999).
let private ofSequence
    (law: FittedLaw)
    (time1: float, time2: float)
    (probability: Probability)
    (longest: float)
    : Reason list =
    match probability with
    | Probability.First -> []
    | _ when probability.Involves 0 && time1 + time2 > longest -> [ PastTotal ]
    | Probability.SecondGivenFirstAt
    | Probability.SecondGivenFirstBy -> []
    | _ when time2 > 0.0 && survival law 0 (max 0.0 (longest - time2)) > fewUnseen -> [ LateFirstEvents ]
    | _ -> []

/// The reasons that bear on a probability at a point.
let at (law: FittedLaw) (point: float * float) (probability: Probability) : Reason list =
    [
        for m in 0..1 do
            if probability.Involves m then
                yield! ofCovariates law m

                yield!
                    ofTime
                        law
                        m
                        (if m = 0 || probability = Probability.Incidence then
                             fst point
                         else
                             snd point)
        if law.Model.Forecast.CountsUnseen point probability then
            AfterSecond
        if probability.Involves 0 && probability.Involves 1 then
            yield! ofCovariates law 2
        yield!
            Option.toList law.Model.LongestTotal
            |> List.collect (ofSequence law point probability)
    ]

let describe (model: SavedModel) (reason: Reason) : string =
    let ends (m: int) (last: float) : string =
        let place =
            if (snd model.Margins[model.MarginOf m]).IsStratified then
                " in that stratum"
            else
                ""

        $"Follow-up of {model.Members[m].Name} ends at {Text.number last}{place}."

    match reason with
    | PastCurve(m, last) ->
        $"{ends m last} A {fst model.Margins[model.MarginOf m]} margin says nothing of later times, so they have no estimate. A parametric margin can extrapolate."
    | PastFollowUp(m, last) when not (snd model.Margins[model.MarginOf m]).IsSmooth ->
        $"{ends m last} Its curve falls to zero only because the last time seen was an event; others may survive longer."
    | PastFollowUp(m, last) ->
        $"{ends m last} Later times rest on the {fst model.Margins[model.MarginOf m]} margin's form alone, which the intervals take as true."
    | PastTruncation ->
        $"The fit is truncated at {Text.number model.Truncate.Value}, so later times of {model.Members[0].Name} have no estimate."
    | InInterval m ->
        $"A time of {model.Members[m].Name} lies between visits, where the data do not say when the events came. The hazard is taken as constant there."
    | InLastInterval m ->
        $"A time of {model.Members[m].Name} lies between the last visits, where the curve falls to zero at a time that the data do not give, so it has no estimate."
    | BeforeEntry m ->
        $"No one was under observation for {model.Members[m].Name} before {Text.number model.Members[m].FirstEntry}. Survival is counted from time zero, so its part before then rests on the margin's form alone."
    | PastTotal ->
        $"No one was followed for more than {Text.number model.LongestTotal.Value} over both times. Points whose two times add up to more rest on the model's form alone."
    | LateFirstEvents ->
        $"More than {Text.rounded (100.0 * fewUnseen)}%% of first events come too late for {model.Members[1].Name} to be followed this long, so probabilities that average over them rest on the copula's form. The data identify second-given-first-by and second-given-first-at."
    | AfterSecond ->
        $"No event of {model.Members[0].Name} is seen after that of {model.Members[1].Name}. Its net survival, and any probability that counts such events, rests on the {model.Family.Name} copula where no data can test it. The data identify incidence, second, second-given-first-seen-at and second-given-neither-by."
    | OutsideRange(column, least, greatest) ->
        $"The covariate {column} is outside its range in the data, {Text.number least} to {Text.number greatest}."
    | MostlyCured share ->
        $"The {Summary.percent share} quantile of {model.Members[0].Name} does not exist: the fit has more than {Summary.percent (1.0 - share)} of those with that history cured, so they never have the event."
