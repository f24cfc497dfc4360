namespace Copula.Model

/// The cases of Side, before they have formulas.
type internal SideKind =
    | Whole = 0
    | At = 1
    | Below = 2
    | Above = 3
    | BetweenFromBelow = 4
    | BetweenFromAbove = 5
    | Narrow = 6

/// One member of each pair, as the likelihood sees it.
[<NoEquality; NoComparison>]
type internal Role =
    {
        Placement: Placement
        /// Each pair's slot in the curve, or −1 if nothing is known of this member.
        Slots: int[]
        IsSurvival: bool
    }

/// The formulas of the margins that a pair's term is made of.
[<NoEquality; NoComparison>]
type internal Ingredients =
    {
        /// Each member's two ends on the copula's scale; a point or a half-line uses only the first.
        Ends: (Formula * Formula)[]
        /// The margins' own log densities.
        LogDensity: Formula
        /// With a cure fraction and a censored first time: the share who can have the event.
        Susceptible: Formula option
    }

    member this.All: Formula[] =
        [|
            for first, second in this.Ends do
                yield! [ first; second ]
            this.LogDensity
            yield! Option.toList this.Susceptible
        |]

    /// From formulas in the order of All.
    static member Of(formulas: Formula[]) : Ingredients =
        {
            Ends = Array.init 2 (fun m -> formulas[2 * m], formulas[2 * m + 1])
            LogDensity = formulas[4]
            Susceptible = Array.tryItem 5 formulas
        }

/// Pairs whose terms in the log-likelihood have one formula. A block does not depend on the family.
[<NoEquality; NoComparison>]
type internal Block =
    {
        Rows: int[]
        /// −1 for the probability of reaching entry, by which the likelihood is divided.
        Sign: float
        Sources: Source[]
        /// Its code has the two members' kinds of side, and its formulas are the ingredients.
        Form: RowForm
    }

module internal Blocks =
    /// Rows are evaluated this many at a time, which bounds the memory for their derivatives.
    let largest: int = 2048

    /// An interval narrower than this, in log u and relative to its distance from 1, is integrated. Two Gauss points
    /// are then good to about 1e-8, and a difference of wider intervals loses no more.
    let private narrow = 3e-3

    let private zero = Formula.constant 0.0

    /// The one end of a point or a half-line, or the two ends of an interval in ascending order.
    let private ends (isSurvival: bool) (knowledge: Knowledge) (placed: Placed) : Formula[] =
        let at = placed.Position isSurvival

        // A cdf can be so near 1 that the derivatives in it overflow. It stops short, by 1e-20 of the interval.
        let upper (lower: Formula) : Formula =
            let right = at End.Right
            Formula.ifNegative (right - 1e-20 * lower) right (1e-20 * lower)

        match knowledge with
        | Knowledge.Nothing -> [| zero; zero |]
        | Knowledge.Within ->
            if isSurvival then
                [| at End.Right; at End.Left |]
            else
                let lower = at End.Left
                [| lower; upper lower |]
        | Knowledge.Before ->
            [|
                (if isSurvival then
                     at End.Right
                 else
                     upper (Formula.constant -1.0))
                zero
            |]
        | _ -> [| at End.Left; zero |]

    let private knowledgeOf (role: Role) (row: int) : Knowledge =
        if role.Slots[row] < 0 then
            Knowledge.Nothing
        else
            role.Placement.Knowledge[role.Slots[row]]

    let private slotsOf (role: Role) (rows: int[]) : int[] =
        let slots = Array.zeroCreate<int> rows.Length

        for i in 0 .. rows.Length - 1 do
            slots[i] <- role.Slots[rows[i]]

        slots

    let private plainKind (isSurvival: bool) (knowledge: Knowledge) : SideKind =
        match knowledge with
        | Knowledge.Nothing -> SideKind.Whole
        | Knowledge.Exact -> SideKind.At
        | Knowledge.Within -> SideKind.BetweenFromBelow
        | _ ->
            if (knowledge = Knowledge.After) = isSurvival then
                SideKind.Below
            else
                SideKind.Above

    /// The rows of each code above zero, in chunks.
    let private group (codes: int[]) : (int * int[]) list =
        let sizes = Array.zeroCreate<int> 64

        for code in codes do
            sizes[code] <- sizes[code] + 1

        let groups =
            sizes
            |> Array.map (fun size -> if size = 0 then Array.empty else Array.zeroCreate<int> size)

        for row in codes.Length - 1 .. -1 .. 0 do
            sizes[codes[row]] <- sizes[codes[row]] - 1
            groups[codes[row]][sizes[codes[row]]] <- row

        [
            for code in 1..63 do
                if groups[code].Length > 0 then
                    if groups[code].Length <= largest then
                        code, groups[code]
                    else
                        for rows in Array.chunkBySize largest groups[code] do
                            code, rows
        ]

    /// The lowest and the highest log u that each pair's member can have, at the starting point.
    let private extent (start: Point) (role: Role) : float[] * float[] =
        let low, high =
            Array.create role.Slots.Length -infinity, Array.zeroCreate<float> role.Slots.Length

        for code, rows in group (Array.init role.Slots.Length (knowledgeOf role >> int)) do
            let inputs, kind = Inputs(), plainKind role.IsSurvival (enum code)

            let formulas =
                ends role.IsSurvival (enum code) (role.Placement.Place inputs (slotsOf role rows))

            let values = Sources.evaluate start rows.Length inputs.Sources formulas

            for i in 0 .. rows.Length - 1 do
                if kind <> SideKind.Below then
                    low[rows[i]] <- values[0][i]

                if kind <> SideKind.Above then
                    high[rows[i]] <- values[if kind = SideKind.BetweenFromBelow then 1 else 0][i]

        low, high

    /// Chooses the accurate form for each interval. The choice is made once, so the objective stays smooth.
    let private codes (start: Point) (roles: Role[]) : int[] =
        let extents = lazy (Array.map (extent start) roles)

        let ofInterval (m: int) (row: int) : SideKind =
            let low, high = (fst extents.Value[m])[row], (snd extents.Value[m])[row]

            if high - low < narrow * min 1.0 -high then
                SideKind.Narrow
            elif low >= (snd extents.Value[1 - m])[row] then
                SideKind.BetweenFromAbove
            else
                SideKind.BetweenFromBelow

        let result = Array.zeroCreate<int> roles[0].Slots.Length

        for m in 0..1 do
            // A table, because branches on the censoring would be mispredicted.
            let kinds = Array.init 5 (enum >> plainKind roles[m].IsSurvival)

            for row in 0 .. result.Length - 1 do
                let plain = kinds[int (knowledgeOf roles[m] row)]

                let kind =
                    if plain = SideKind.BetweenFromBelow then
                        ofInterval m row
                    else
                        plain

                result[row] <- 8 * result[row] + int kind

        result

    let private block (sign: float) (roles: Role[]) (code: int, rows: int[]) : Block =
        let inputs, kinds = Inputs(), [| enum<SideKind>(code / 8); enum (code % 8) |]

        // A censored time with no partner needs only its survival, which one less its cdf would lose to underflow.
        let isSurvival (m: int) : bool =
            roles[m].IsSurvival
            || (kinds[1 - m] = SideKind.Whole && knowledgeOf roles[m] rows[0] = Knowledge.After)

        for m in 0..1 do
            if isSurvival m && not roles[m].IsSurvival then
                kinds[m] <- SideKind.Below

        let placeds =
            Array.init 2 (fun m -> lazy (roles[m].Placement.Place inputs (slotsOf roles[m] rows)))

        let one (m: int) : (Formula * Formula) * Formula =
            if kinds[m] = SideKind.Whole then
                (zero, zero), zero
            else
                let placed = placeds[m].Value
                let bounds = ends (isSurvival m) (knowledgeOf roles[m] rows[0]) placed

                (bounds[0],
                 (if kinds[m] = SideKind.Narrow then
                      bounds[1] - bounds[0]
                  else
                      bounds[1])),
                (if kinds[m] = SideKind.At then placed.LogDensity() else zero)

        let bothEnds, densities = Array.init 2 one |> Array.unzip

        let share =
            if kinds[0] = SideKind.Whole then
                None
            else
                placeds[0].Value.Share

        // With a cure fraction p, an event has the factor p, and a censored first time has 1 − p + p × its mass.
        let isCensored =
            knowledgeOf roles[0] rows[0] = Knowledge.After && kinds[1] = SideKind.Whole

        let inner =
            {
                Ends = bothEnds
                LogDensity =
                    densities[0]
                    + densities[1]
                    + (if share.IsSome && not isCensored then
                           log share.Value
                       else
                           zero)
                Susceptible = share |> Option.filter (fun _ -> isCensored)
            }

        {
            Rows = rows
            Sign = sign

            Sources = inputs.Sources
            Form = RowForm(8 * int kinds[0] + int kinds[1], inner.All, inputs.Sources)
        }

    /// The same member, known only to be event-free at entry.
    let private atEntry (role: Role) : Role =
        let knowledge (slot: int) : Knowledge =
            if role.Placement.Entry.IsSome && role.Placement.Entry.Value[slot] > 0.0 then
                Knowledge.After
            else
                Knowledge.Nothing

        let place (inputs: Inputs) (slots: int[]) : Placed =
            let placed = role.Placement.Place inputs slots

            { placed with
                Position = fun isSurvival _ -> placed.Position isSurvival End.Entry
            }

        { role with
            Placement =
                { role.Placement with
                    Knowledge = Array.init role.Placement.Knowledge.Length knowledge
                    Place = place
                }
        }

    /// The blocks of the likelihood. Only the first member can be cured.
    let build (start: Point) (roles: Role[]) : Block list =
        let all (sign: float) (roles: Role[]) : Block list =
            group (codes start roles) |> List.map (block sign roles)

        all 1.0 roles
        @ (if roles |> Array.exists _.Placement.Entry.IsSome then
               all -1.0 (Array.map atEntry roles)
           else
               [])

    /// A block's term as a function of placeholders for its inner formulas, and for the copula's parameters.
    let term (family: Family) (form: RowForm) (inner: Ingredients) (theta: Formula[]) : Formula =
        let side (m: int) : Side =
            let a, b = inner.Ends[m]

            match enum<SideKind>(if m = 0 then form.Code / 8 else form.Code % 8) with
            | SideKind.Whole -> Side.Whole
            | SideKind.At -> Side.At a
            | SideKind.Below -> Side.Below a
            | SideKind.Above -> Side.Above a
            | SideKind.BetweenFromBelow -> Side.BetweenFromBelow(a, b)
            | SideKind.BetweenFromAbove -> Side.BetweenFromAbove(a, b)
            | _ -> Side.Narrow(a, b)

        let mass = Mass.inLikelihood family theta (side 0) (side 1)

        inner.LogDensity
        + (inner.Susceptible |> Option.fold (fun _ p -> log (1.0 - p + p * exp mass)) mass)
