namespace Copula.Model

open System

/// The values of a dependence formula at which a fit reports tau.
module internal Levels =
    [<NoEquality; NoComparison>]
    type Level =
        {
            Label: string
            Count: int
            /// The formula's columns, not centred.
            Values: float[]
        }

    /// A column with more values than this is continuous.
    let private mostValues = 6

    /// Names the main effects, and the other columns only if the formula has variables that those do not show.
    let private label (covariates: Covariates) (values: float[]) : string =
        let valueOf (name: string) : float option =
            covariates.Names
            |> Array.tryFindIndex ((=) name)
            |> Option.map (Array.get values)

        let main (variable: Terms.Variable) : string option =
            match covariates.Coding.Levels.TryFind variable.Label with
            | None ->
                valueOf variable.Label
                |> Option.map (fun value -> $"{variable.Label}={Text.number value}")
            | Some levels when (valueOf (variable.Label + levels[1])).IsSome ->
                let indicated =
                    levels
                    |> List.tryFind (fun level -> valueOf (variable.Label + level) = Some 1.0)

                Some $"{variable.Column}={defaultArg indicated levels.Head}"
            | Some _ -> None

        let named =
            Terms.parse covariates.Coding.Formula |> Terms.variables |> List.map main

        if List.forall Option.isSome named then
            String.Join(", ", List.choose id named)
        else
            String.Join(", ", Array.map2 (fun name value -> $"{name}={Text.number value}") covariates.Names values)

    /// Every combination of the discrete columns. Within each, the pairs at the quartiles of the first continuous
    /// column stand for the rest: a real pair's columns agree with each other, whatever the formula.
    let private ofPairs (pairs: Pairs) : Level list =
        let columns = pairs.Dependence.Columns

        let discrete, continuous =
            columns
            |> Array.partition (fun column ->
                (Seq.distinct column |> Seq.truncate (mostValues + 1) |> Seq.length)
                <= mostValues)

        let row (byColumn: float[][]) (i: int) : float[] =
            byColumn |> Array.map (fun column -> column[i])

        let chosen (rows: int[]) : int list =
            let sorted = rows |> Array.sortBy (row continuous)

            [
                for share in [ 0.25; 0.5; 0.75 ] -> sorted[int (share * float sorted.Length)]
            ]

        let counts = Seq.init pairs.Count (row columns) |> Seq.countBy id |> Map.ofSeq

        Array.init pairs.Count id
        |> Array.groupBy (row discrete)
        |> Array.sortBy (fst >> Array.rev)
        |> Seq.collect (snd >> chosen)
        |> Seq.map (row columns)
        |> Seq.distinct
        |> Seq.map (fun values ->
            {
                Label = label pairs.Dependence values
                Count = counts[values]
                Values = values
            })
        |> List.ofSeq

    let ofSolution (solution: Solution) : Level list =
        if solution.HasLink then ofPairs solution.Pairs else []

    /// The intercept's 1, and a level's centred covariates.
    let covariates (solution: Solution) (level: Level) : float[] =
        Array.append [| 1.0 |] (Array.map2 (-) level.Values solution.Setup.DependenceCentres)

    /// Tau and then the first parameter, for each level.
    let reported (levels: Level list) (solution: Solution) : ReportedNumber list =
        [
            for k, level in List.indexed levels do
                for number in Reporting.copulaAt solution (covariates solution level) |> List.take 2 ->
                    { number with Place = Place.Level k }
        ]

    /// Whether a level's parameter has run to an end of its range, which the link reaches only in the limit.
    let isAtEnd (solution: Solution) (level: Level) : bool =
        let numbers, first =
            Reporting.copulaAt solution (covariates solution level), solution.Family.Parameters.Head

        abs numbers[0].Value > 0.999
        || min (numbers[1].Value - first.Lower) (first.Upper - numbers[1].Value) < 1e-5
