/// Semi-competing times lie in the wedge where the first is no later than the second. This file checks that they do,
/// and finds the pattern in pairs whose design nobody named.
module internal Copula.Model.Wedge

/// The pairs, by how the first time ends against the second.
[<NoEquality; NoComparison>]
type private Pattern =
    {
        Later: int[]
        /// The first time is censored exactly at the second event.
        Ended: int[]
        /// Both are events, at one time.
        Together: int[]
        /// The first time is censored before the second time ends.
        Lost: int[]
    }

let isLost (pairs: Pairs) (i: int) : bool =
    pairs.First.Times.IsCensored i
    && pairs.First.Times.Left[i] < pairs.Second.Times.Left[i]

/// Whether the first time ends exactly at the second event.
let endsAtSecond (pairs: Pairs) (i: int) : bool =
    pairs.Second.Times.IsEvent i
    && pairs.First.Times.Left[i] = pairs.Second.Times.Left[i]

let private pattern (pairs: Pairs) : Pattern =
    let first, second = pairs.First.Times, pairs.Second.Times
    let where = Vectors.indicesWhere pairs.Count

    {
        Later = where (fun i -> first.Left[i] > second.Left[i])
        Ended = where (fun i -> endsAtSecond pairs i && first.IsCensored i)
        Together = where (fun i -> endsAtSecond pairs i && first.IsEvent i)
        Lost = where (isLost pairs)
    }

/// The chance that two second events share a time.
let tieChance (pairs: Pairs) : float =
    let second = pairs.Second.Times

    let tied =
        (RiskSets.ofTimes second).Events
        |> Array.sumBy (fun events -> float events * float (events - 1))

    tied / max 1.0 (float second.Events * float (second.Events - 1))

/// Whether it is past belief that these second events fell on the first times by chance, as they can when both members
/// are examined at the same visits. Each might have come at any of the event times up to its own. Strong dependence
/// makes coarse times coincide more often than that, so those must also show the first event to be the sooner.
let private isNoAccident (pairs: Pairs) (shape: Pattern) (rows: int[]) : bool =
    let first, second = pairs.First.Times, pairs.Second.Times

    let isUnlikely () : bool =
        let risk = RiskSets.ofTimes second
        let soFar = Array.scan (+) 0 risk.Events

        rows
        |> Array.sumBy (fun i -> log (float risk.Events[risk.Step[i] - 1] / float soFar[risk.Step[i]]))
            <
            log 1e-4

    let sooner () : int =
        (Vectors.indicesWhere pairs.Count (fun i -> first.IsEvent i && first.Left[i] < second.Left[i])).Length

    rows.Length >= 3
    && isUnlikely ()
    && (sooner () >= 10 * (1 + shape.Later.Length) || tieChance pairs < 0.01)

let private hasManyTogether (pairs: Pairs) (shape: Pattern) : bool =
    shape.Together.Length >= max 5 (pairs.Second.Times.Events / 10)

let private compositeAdvice (pairs: Pairs) (shape: Pattern) : string =
    $"In {shape.Together.Length} pairs both events are at the same time. If {pairs.First.Name} is the earlier of two events, as progression-free survival is, these results are wrong: set `Composite`."

let private ofExact (pairs: Pairs) : Resemblance option =
    let first, second = pairs.Names
    let turned = pairs.WithTimes(pairs.Second.Times, pairs.First.Times)
    let shape, reversed = pattern pairs, pattern turned

    let isNearly (times: Pattern) : bool =
        times.Later.Length
        <= min (pairs.Count / 50) ((times.Ended.Length + times.Together.Length) / 10)

    // Members who share their visits also censor each other, but either way round.
    let isOneWay =
        shape.Ended.Length >= 5 * (1 + reversed.Ended.Length)
        && 2 * shape.Ended.Length >= shape.Later.Length
        && shape.Ended.Length
           >= (Array.filter pairs.Second.Times.IsEvent shape.Lost).Length

    let isEnded = (isNearly shape || isOneWay) && isNoAccident pairs shape shape.Ended
    let heap = if isNearly shape then NearMisses.heap pairs else None

    if isEnded && shape.Later.Length = 0 then
        Resemblance.Unmistakable
            $"These are semi-competing risks, so that design is used: {first} is never later than {second}, and in {shape.Ended.Length} pairs it is censored exactly at the second event, as death censors relapse. `Design = parallel` overrides this."
        |> Some
    elif isEnded then
        Resemblance.Possible
            $"These look like semi-competing risks: in {shape.Ended.Length} pairs {first} is censored exactly at the second event, as death censors relapse. But it is later than {second} in {pairs.Describe shape.Later}, so they were analysed as parallel times, which is wrong for such data. Correct those times, or confirm with `Design = parallel`."
        |> Some
    elif
        isNearly shape
        && hasManyTogether pairs shape
        && isNoAccident pairs shape shape.Together
    then
        Some(Resemblance.Possible(compositeAdvice pairs shape))
    elif heap.IsSome then
        Some(Resemblance.Possible $"{heap.Value} If so, make the two times equal at a death, and set `Composite`.")
    elif
        shape.Ended.Length
        + (shape.Lost |> Array.filter pairs.Second.Times.IsEvent).Length
        >= 5
        && PairDesign.isOrdered pairs
    then
        $"{first} is never later than {second}. If the second event ends follow-up for the first, as death does for relapse, these results are wrong: set `Design = semi-competing`. If not, `Design = parallel` silences this warning."
        :: Option.toList (NearMisses.lastScans pairs)
        |> String.concat " "
        |> Resemblance.Possible
        |> Some
    elif
        isNearly reversed
        && (isNoAccident turned reversed reversed.Ended
            || (hasManyTogether turned reversed
                && isNoAccident turned reversed reversed.Together))
    then
        Resemblance.Possible
            $"These look like semi-competing risks in the wrong order: {second} often ends exactly at the event of {first}, as death ends follow-up for relapse. They were analysed as parallel times, which is wrong for such data. Make {second} the first time, or confirm with `Design = parallel`."
        |> Some
    else
        None

/// What pairs that were read as parallel show of this design.
let resemblance (pairs: Pairs) : Resemblance option =
    if pairs.HasEntry then None
    elif pairs.HasIntervals then Scans.resemblance pairs
    else ofExact (NearMisses.merged pairs)

let private refuseLater (pairs: Pairs) (later: int[]) : unit =
    let (first, second), i = pairs.Names, later[0]

    let advice =
        if
            2 * later.Length >
                (Vectors.indicesWhere pairs.Count (fun k -> pairs.First.Times.Left[k] <> pairs.Second.Times.Left[k]))
                    .Length
        then
            "The time that ends follow-up, such as death, must be the second."
        else
            "Both run from one origin, and the first is followed no longer than the second."

    let others =
        if later.Length > 1 then
            $" It is also later in {pairs.Describe later[1..]}."
        else
            ""

    Fail.badInput
        $"In {pairs.Describe [ i ]}, {first} is {Text.number pairs.First.Times.Left[i]}, which is later than {second} at {Text.number pairs.Second.Times.Left[i]}.{others} Semi-competing times cannot be so. {advice}"

/// Checks the pairs. A composite first time that ends at the second event is that event, so the first is censored there.
let settle (isComposite: bool) (recorded: Pairs) : Pairs =
    let pairs = NearMisses.merged recorded
    let shape, first, (name, secondName) = pattern pairs, pairs.First.Times, pairs.Names

    if shape.Later.Length > 0 then
        refuseLater pairs shape.Later

    let twoUnits = NearMisses.twoUnits pairs
    let heap = if twoUnits.IsNone then NearMisses.heap pairs else None

    let ifReal =
        if shape.Together.Length = 0 then
            "If those first events are real, leave out `Composite`: no two events are at one time, so the fit is the same."
        else
            $"If those first events are real, censor {name} where it ends at the event of {secondName}, and leave out `Composite`."

    if isComposite then
        for fault in
            List.choose
                id
                [
                    twoUnits
                    heap
                    |> Option.map (fun sentences -> $"{sentences} If so, correct {name}. {ifReal}")
                ] do
            Fail.badInput $"`Composite` needs {name} to equal {secondName} when the second event comes first. {fault}"

    let times =
        if isComposite then
            Times.Censored(first.Left, fun i -> first.IsEvent i && not (endsAtSecond pairs i))
        else
            first

    if times.Events = 0 && first.Events > 0 then
        Fail.badInput $"Every event of {name} is the event of {secondName}, so no first event was seen."

    let isCrowded = not isComposite && hasManyTogether pairs shape
    let seemsComposite = isCrowded && 4 * shape.Ended.Length < shape.Together.Length

    let notes =
        [
            yield! Option.toList twoUnits
            if isComposite && shape.Together.Length = 0 then
                $"{name} never ends at the event of {secondName}, so `Composite` changed nothing. If the second event did come first for anyone, these results are wrong: {name} must then equal {secondName}."
            elif isComposite then
                $"""{name} is composite: in the {Text.count shape.Together.Length "pair"} where it ends at the event of {secondName}, the first event was taken not to have happened. The first margin describes that event alone."""
            if isComposite && shape.Ended.Length > 0 then
                $"A composite time is an event when the second is, but {name} is censored at the second event in {pairs.Describe shape.Ended}. Check that it is composite."
            if isCrowded && not seemsComposite then
                $"In {shape.Together.Length} pairs both events are at the same time. They were taken as two events, since {name} is often censored at the second event, as a time that needs `Composite` never is."
            for sentences in Option.toList heap do
                $"{sentences} If so, make the two times equal at a death, and set `Composite`."
            match NearMisses.lastScans pairs with
            | Some sentences -> sentences
            | None when shape.Lost.Length > 0 ->
                $"{name} is censored before {secondName} ends in {pairs.Describe shape.Lost}. A first event in between would have been missed; that loss is taken to be unrelated to both times."
            | None -> ()
        ]

    let settled =
        { pairs.WithTimes(times, pairs.Second.Times) with
            Notes = pairs.Notes @ notes
            IsComposite = isComposite
        }

    if seemsComposite then
        settled.Leading(compositeAdvice pairs shape)
    else
        settled
