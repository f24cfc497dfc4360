// What a study plan cannot draw: the bias and coverage of tau with sampling weights, strata and lone members.
// It prints a Markdown table. Usage: dotnet fsi examples/SurveyChecks.fsx [SAMPLES]
#load "Setup.fsx"

open Copula.Model

let samples = Array.tryItem 1 fsi.CommandLineArgs |> Option.fold (fun _ -> int) 10

let ok (result: Result<'T, Problem>) =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

type Row =
    {
        Id: float
        Member: float
        Time: float
        Status: float
        Stratum: float
        Weight: float
    }

/// 300 ids with this many members each, and a tau of 0.4.
let draw family size seed =
    let scenario =
        { Simulation.defaults with
            Design = Clusters
            Pairs = 300
            Size = Some size
            Censoring = 0.5
        }

    let frame =
        Copula.ofTau 0.4 [] family
        |> Result.bind (Simulation.run scenario (int64 seed))
        |> ok
        |> Pairs.toFrame

    let column name =
        frame.GetColumn<float>(name).Values |> Array.ofSeq

    let ids, members, times, statuses =
        column "id", column "member", column "time", column "status"

    [
        for i in 0 .. ids.Length - 1 ->
            {
                Id = ids[i]
                Member = members[i]
                Time = times[i]
                Status = statuses[i]
                Stratum = ids[i] % 3.0
                Weight = 1.0
            }
    ]

/// As in a case-cohort study, one in three of the ids without an event is kept, and stands for three.
let sampled (random: System.Random) (rows: Row list) =
    [
        for _, cluster in List.groupBy _.Id rows do
            if cluster |> List.exists (fun row -> row.Status = 1.0) then
                yield! cluster
            elif random.Next 3 = 0 then
                for row in cluster -> { row with Weight = 3.0 }
    ]

/// Each stratum runs on a clock of its own.
let stratified _ =
    List.map (fun (row: Row) ->
        { row with
            Time = (1.0 + row.Stratum) * row.Time ** (1.0 + row.Stratum)
        })

let thinned (random: System.Random) =
    List.filter (fun (_: Row) -> random.Next 5 > 0)

let table (rows: Row list) =
    [
        "id", (fun (row: Row) -> row.Id)
        "member", _.Member
        "time", _.Time
        "status", _.Status
        "stratum", _.Stratum
        "weight", _.Weight
    ]
    |> List.map (fun (name, pick) -> name, Numbers(rows |> List.map pick |> Array.ofList))
    |> Table.ofColumns

printfn "| Ids | Option | Margins | Family | Bias | Coverage, %% |\n|---|---|---|---|---|---|"

for size, design in [ 2, Parallel; 3, Clusters ] do
    let plain =
        { Columns.defaults with
            Design = design
            Id = Some "id"
            Member = Some "member"
            First = if size = 2 then Some "1" else None
        }

    for option, change, columns, margin in
        [
            "weights", sampled, { plain with Weights = Some "weight" }, Margin.kaplanMeier
            "weights", sampled, { plain with Weights = Some "weight" }, Margin.weibull
            "strata",
            stratified,
            { plain with
                Covariates = Some "strata(stratum)"
            },
            Margin.cox
            "lone members",
            thinned,
            { plain with
                Singletons = Some Singletons.Keep
            },
            Margin.kaplanMeier
        ] do
        for family in [ Family.clayton; Family.gumbel ] do
            let taus =
                Array.init samples (fun seed ->
                    let pairs =
                        draw family size seed
                        |> change (System.Random seed)
                        |> table
                        |> Pairs.ofTable columns
                        |> ok

                    (ok (
                        Fit.run
                            { Settings.defaults with
                                Margins = Some margin
                            }
                            family
                            pairs
                    ))
                        .Tau)

            let covered =
                taus
                |> Array.averageBy (fun tau ->
                    if tau.Lower.Value <= 0.4 && 0.4 <= tau.Upper.Value then
                        100.0
                    else
                        0.0)

            printfn
                $"| of {size} | {option} | {margin} | {family.Name} | %.3f{Array.averageBy _.Value taus - 0.4} | %.1f{covered} |"
