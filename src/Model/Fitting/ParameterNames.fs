/// One name for each estimate of a model, by which likelihoods, equations and covariance matrices know it.
module internal Copula.Model.ParameterNames

/// The copula's parameters keep their names, as do those of a shared margin. Others start with "first.", "second." or
/// "dependence.". A name that is taken, as by a covariate called scale, starts with "margin." or "coefficient." too.
let ofReported (solution: Solution) (all: Reported list) : string[] =
    let side (part: int) : string =
        if solution.Setup.Margins.Length = 1 then ""
        elif part = 0 then "first."
        else "second."

    let name (taken: Set<string>) (reported: Reported) : string * Set<string> =
        let prefix, kind =
            match reported.Place with
            | Place.Baseline part
            | Place.BaselineAtMeans part
            | Place.Further part -> side part, "margin."
            | Place.Coefficient part -> side part, "coefficient."
            | Place.Dependence -> "dependence.", "coefficient."
            | _ -> "", "copula."

        let free =
            Seq.initInfinite (fun k -> prefix + String.replicate k kind + reported.Name)
            |> Seq.find (taken.Contains >> not)

        free, taken.Add free

    List.mapFold name Set.empty all |> fst |> Array.ofList
