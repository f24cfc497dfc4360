/// Where a row's formula gets the copula's parameters. With `dependence`, an intercept column and then the centred
/// covariates, the first parameter is a link of their linear predictor.
module internal Copula.Model.CopulaSources

/// The sources for rows of these units, where the copula's unknowns start at `first`.
let ofUnits (first: int) (dependence: float[][]) (family: Family) (units: int[]) : Source[] =
    Array.init family.Size (fun k ->
        if dependence.Length = 0 then
            Source.Free(first + k)
        elif k = 0 then
            Source.Linear(first, dependence |> Array.map (Vectors.gather units))
        else
            Source.Free(first + dependence.Length + k - 1))

/// The sources of rows of this form, and then the copula's, without their data.
let withForm (form: RowForm) (hasLink: bool) (family: Family) : Source[] =
    Array.append form.Sources (ofUnits 0 (if hasLink then [| [||] |] else [||]) family [||])

/// The parameters, where those sources follow this many others.
let parameters (others: int) (hasLink: bool) (family: Family) : Formula[] =
    Array.init family.Size (fun k ->
        let variable = Formula.Variable(others + k)

        if hasLink && k = 0 then
            Parameter.ofPredictor family.Spec.Parameters[0] variable
        else
            variable)

/// The first parameter at each linear predictor, and its first two derivatives.
let link (family: Family) (predictors: float[]) : float[][] =
    let build (x: Formula[]) (_: Formula[]) : Formula[] =
        let theta, d =
            Parameter.ofPredictor family.Spec.Parameters[0] x[0], Calculus.derivative x[0]

        [| theta; d theta; d (d theta) |]

    family.Kernels.Map(build, [| predictors |], [||])

/// The copula's rows of the table of parameters. `slopes` names the covariates of its first parameter.
let unknowns (slopes: string[]) (family: Family) : Unknown[] =
    let parameters =
        family.Spec.Parameters
        |> Array.mapi (fun k range ->
            { Unknown.Of(Place.Parameter, range, family.Typical[k]) with
                Lower = family.Lower[k]
                Upper = family.Upper[k]
                Limits = Limits.ofParameter family k
            })

    if slopes.Length = 0 || family.Size = 0 then
        parameters
    else
        let first = parameters[0]

        [|
            { Unknown.Linked(Place.Dependence, first.Range, Parameter.toPredictor first.Range first.Start) with
                Name = "(intercept)"
            }
            for name in slopes do
                Unknown.Of(Place.Dependence, Parameter.real name, 0.0)
            yield! parameters[1..]
        |]
