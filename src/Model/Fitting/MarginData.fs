namespace Copula.Model

/// The members that one margin describes: those of one side, or of both if it is shared.
[<NoEquality; NoComparison>]
type internal MarginData =
    {
        Name: string
        Times: Times
        /// Centred.
        Covariates: Covariates
        Centres: float[]
        /// The pair of each slot.
        PairOf: int[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal MarginData =
    let private dataOf
        (name: string)
        (times: Times)
        (covariates: Covariates)
        (pairOf: int[])
        (advice: string)
        : MarginData =
        let columns, centres = Covariates.centre covariates.Columns
        Covariates.requireFullRank $"in {name}" advice covariates.Names columns

        {
            Name = name
            Times = times
            Covariates = { covariates with Columns = columns }
            Centres = centres
            PairOf = pairOf
        }

    /// Each margin's data, and each member's slots in them.
    let ofPairs (isShared: bool) (pairs: Pairs) : MarginData[] * int[][] =
        let n, first, second = pairs.Count, pairs.First, pairs.Second
        let all = Vectors.indicesWhere n (fun _ -> true)

        let advice =
            "Take it out of the formula; or, if it tells the two members apart, add `SharedMargins`."

        if isShared then
            let entry (times: Times) : float[] =
                times.Entry |> Option.defaultWith (fun () -> Array.zeroCreate n)

            let entries =
                if pairs.HasEntry then
                    Some(Array.append (entry first.Times) (entry second.Times))
                else
                    None

            let times =
                Times(
                    Array.append first.Times.Left second.Times.Left,
                    Array.append first.Times.Right second.Times.Right,
                    entries
                )

            let covariates =
                { first.Covariates with
                    Columns = Array.map2 Array.append first.Covariates.Columns second.Covariates.Columns
                }

            [|
                dataOf "both members" times covariates (Array.append all all) "Take it out of the formula."
            |],
            [| all; Array.map ((+) n) all |]
        elif pairs.Design = Parallel then
            pairs.Members
            |> Array.map (fun one -> dataOf one.Name one.Times one.Covariates all advice),
            [| all; all |]
        else
            let started, slots = Vectors.indicesWhere n first.Times.IsEvent, Array.create n -1
            started |> Array.iteri (fun slot pair -> slots[pair] <- slot)

            let advice =
                "Take it out of the formula, or give each time its own with `Covariates1` and `Covariates2`."

            [|
                dataOf first.Name first.Times first.Covariates all advice
                dataOf second.Name (second.Times.Take started) (second.Covariates.Take started) started advice
            |],
            [| all; slots |]
