/// A check's warnings: all of the leading fit's, and one for each thing that befell the others. Each fit and test
/// keeps its own, and the verdict says if the design was recognised.
module internal Copula.Model.CheckWarnings

/// For some misfits one test has more power than the verdict, so the tests that alone would reject are pointed out.
let private dissent (best: FamilyResult) : string list =
    let alone =
        [
            for test in best.Tests do
                if test.Test <> Test.Independence && test.PValue <= best.Fit.Settings.Alpha then
                    $"{Test.name test.Test} ({Text.pValueFrom test.Replicates test.PValue})"
        ]

    [
        if not alone.IsEmpty then
            $"Taken alone, {Verdict.list alone} would reject {best.Fit.Family.Name}. Among several tests that can be chance, but for some misfits one test has more power than the verdict."
    ]

let private failedReplicates (families: FamilyResult list) : string list =
    match
        families
        |> List.collect _.Tests
        |> List.filter (fun test -> test.FailedReplicates > 0)
    with
    | [] -> []
    | [ only ] -> [ only.Warnings.Head ]
    | several ->
        [
            $"Some bootstrap replicates failed in {several.Length} tests. The most were for {(several |> List.maxBy _.FailedReplicates).Warnings.Head}"
        ]

/// `named` are the families that were asked for, whose failure the user must hear of.
let all (leader: FitResult) (named: Family list) (result: CheckResult) : string list =
    let those (holds: FamilyResult -> bool) (say: string -> string) : string list =
        match result.Families |> List.filter holds with
        | [] -> []
        | some -> [ say (Verdict.list (some |> List.map _.Fit.Family.Name)) ]

    let failures =
        result.Failures |> List.filter (fun (family, _) -> List.contains family named)

    List.distinct
        [
            yield! leader.Pairs.Doubts
            yield! leader.Warnings |> List.except (Option.toList leader.Pairs.Recognised)
            yield!
                those (fun other -> other.Fit.AtBoundary && other.Fit.Family <> leader.Family) (fun names ->
                    $"The estimate is at an end of its range for {names}.")
            yield! failedReplicates result.Families
            yield!
                those _.PValue.IsNone (fun names -> $"No test of fit could be run on {names}, so there is no p-value.")
            yield! Option.toList result.Best |> List.collect dissent
            if not failures.IsEmpty then
                $"Left out {Verdict.list (failures |> List.map (fst >> _.Name))}. {snd failures.Head}"
            if 1.0 / float (leader.Settings.Bootstrap + 1) > leader.Settings.Alpha then
                $"With {leader.Settings.Bootstrap} replicates no p-value can reach {Text.number leader.Settings.Alpha}, so nothing can be rejected."
        ]
