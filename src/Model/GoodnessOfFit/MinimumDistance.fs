/// Wang and Wells's (2000) distance of Kendall's distribution, ∫ (K̃(v) − K(v))² dv, and the copula that makes it least.
/// Under censoring the integral starts where the higher Kaplan-Meier curve ends. Of the settings only Orientation is
/// used, and covariates are ignored.
module Copula.Model.MinimumDistance

/// Two Gauss points in each step of the estimate: v, the estimate there, and the weight. A pair's V is the share of the
/// others that are later; counting the pair itself would raise tau by about 3/n.
let private nodes (settings: Settings) (family: Family) (pairs: Pairs) : float[][] =
    if not family.IsArchimedean then
        Fail.badInput "The distance of Kendall's distribution needs an Archimedean family."

    let orientation =
        family.Orientation
        |> Option.orElse settings.Orientation
        |> Option.defaultValue Orientation.Survival

    let curve = KendallProcess.curve (Joint(Ranks.ofPairs orientation pairs, false))
    let step, first = 1.0 / float (pairs.Count - 1), pairs.Count + 1 - curve.V.Length

    if curve.V.Length < 3 then
        Fail.noEstimate "Censoring hides almost all of Kendall's distribution."

    [|
        for i in max 1 first .. pairs.Count - 1 do
            for side in [ -1.0; 1.0 ] -> [| step * (float i - 0.5 + side / sqrt 12.0); curve.K[i - first]; 0.5 * step |]
    |]
    |> Array.transpose

/// The distance, its gradient and its Hessian.
let private evaluate (family: Family) (nodes: float[][]) (theta: float[]) : float[] =
    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        Calculus.secondOrder p p p (x[2] * (x[0] + exp ((family.Derived p).LogLambda(log x[0])) - x[1]) ** 2.0)

    family.Kernels.Sum(build, nodes, theta)

/// The distance of the copula's family's C from the data.
let distance (settings: Settings) (copula: Copula) (pairs: Pairs) : Result<float, Problem> =
    Fail.catch (fun () -> (evaluate copula.Family (nodes settings copula.Family pairs) copula.Theta)[0])

/// The family's copula at the least distance, which may be at an end of the range.
let estimate (settings: Settings) (family: Family) (pairs: Pairs) : Result<Copula, Problem> =
    Fail.catch (fun () ->
        let sums = evaluate family (nodes settings family pairs)

        // On this scale the distance curves about as a log-likelihood does, which Newton's tolerance expects.
        let objective =
            Objective.OfSums(CopulaSources.unknowns [||] family, sums >> Array.map ((*) (-100.0 * float pairs.Count)))

        let start = family.Starts |> List.minBy (sums >> Array.head)
        let top = Maximiser.search false objective [ { Dense = start; Jumps = [||] } ]

        if not top.IsReached || abs (Measures.tau family top.Point.Dense) > 0.999 then
            Fail.noEstimate $"The distance from the {family.Name} family has no minimum on these data."

        Fail.unwrap (Copula.create (List.ofArray top.Point.Dense) family))
