/// Functions of a fit's estimates, with intervals that make the same allowances as the fit's.
module internal Copula.Model.FitFunctions

open System

/// A central difference, or a one-sided one where the function ends.
let private slope (along: float -> float) (x: float) (variance: float) : float =
    let step = 1e-4 * (if variance > 0.0 then sqrt variance else 0.01 + abs x)

    match
        [ for side in [ step; -step ] -> (along (x + side) - along x) / side ]
        |> List.filter Double.IsFinite
    with
    | [] -> nan
    | slopes -> List.average slopes

/// The least and the greatest value of a function over an estimate's interval, if it has a value throughout.
let private image (along: float -> float) (estimate: Estimate) : (float * float) option =
    (estimate.Lower, estimate.Upper)
    ||> Option.map2 (fun lower upper ->
        estimate.Value
        :: upper
        :: [ for k in 0..63 -> lower + (upper - lower) * float k / 64.0 ]
        |> List.map along)
    |> Option.filter (List.exists Double.IsNaN >> not)
    |> Option.map (fun values -> List.min values, List.max values)

/// Whether the standard error is only that which would give a lopsided interval its width, as with few clusters.
let private isFromWidth (level: float) (estimate: Estimate) : bool =
    match estimate.StandardError, estimate.Lower, estimate.Upper with
    | Some error, Some lower, Some upper ->
        abs (upper - lower - 2.0 * Special.criticalValue level * error) < 1e-9 * error
        && abs (upper + lower - 2.0 * estimate.Value) > 1e-6 * error
    | _ -> false

/// The support that the clusters give a function with this gradient. Its coefficients make one weighted sum in each margin,
/// and the weakest of those widens the share of the variance that goes with the coefficients.
let private support
    (solution: Solution)
    (numbers: ReportedNumber[])
    (matrix: float[][])
    (gradient: float[])
    : Leverage.Support =
    let used = Vectors.indicesWhere gradient.Length (fun k -> gradient[k] <> 0.0)

    let ofMargin (m: int) (part: MarginModel) : Leverage.Support[] =
        let weight (name: string) : float =
            used
            |> Array.filter (fun k -> numbers[k].Place = Place.Coefficient m && numbers[k].Name = name)
            |> Array.sumBy (Array.get gradient)

        match Array.map weight part.Data.Covariates.Names with
        | weights when Array.forall ((=) 0.0) weights -> [||]
        | weights -> Leverage.ofSums solution part [| weights |]

    let weakness (candidate: Leverage.Support) : float =
        match candidate with
        | Leverage.Support.Several widening -> widening
        | Leverage.Support.One _ -> infinity

    match
        Array.mapi ofMargin solution.Setup.Margins
        |> Array.concat
        |> Array.sortBy weakness
        |> Array.tryLast
    with
    | Some(Leverage.Support.Several widening) ->
        let covariance, whole = Dense.select used matrix, Vectors.gather used gradient

        let effects =
            used
            |> Array.map (fun k -> if numbers[k].Place.IsCoefficient then gradient[k] else 0.0)

        let share =
            pown (Vectors.dot whole (Dense.multiply covariance effects)) 2
            / Dense.quadratic covariance effects
            / Dense.quadratic covariance whole

        Leverage.Support.Several(sqrt (1.0 + share * (widening * widening - 1.0)))
    | weakest -> defaultArg weakest (Leverage.Support.Several 1.0)

let estimate (quantity: Map<string, float> -> float) (fit: FitResult) : Estimate =
    let named, matrix = FitCovariance.named fit
    let numbers, estimates = FitCovariance.numbers fit |> Array.ofList |> Array.unzip
    let values = Map named

    let at (parameters: Map<string, float>) : float =
        Fail.asking "The quantity" values.Keys (fun () -> quantity parameters)

    let value = at values

    if not (Double.IsFinite value) then
        Fail.noEstimate "The quantity has no finite value at the fit's estimates."

    let along (k: int) (x: float) : float = at (values.Add(fst named[k], x))

    let gradient =
        named |> Array.mapi (fun k (_, x) -> slope (along k) x (matrix[k][k]))

    let wald =
        Reporting.estimate
            fit.Settings.Level
            matrix
            {
                Place = Place.Parameter
                Name = ""
                Value = value
                Gradient = gradient
                Limits = Limits.plain value
            }

    let ofOneEstimate =
        Vectors.indicesWhere gradient.Length (fun k -> gradient[k] <> 0.0)
        |> Array.tryExactlyOne
        |> Option.bind (fun k -> image (along k) estimates[k] |> Option.map (fun limits -> estimates[k], limits))

    match ofOneEstimate with
    | Some(source, (lower, upper)) when isFromWidth fit.Settings.Level source && Double.IsFinite(upper - lower) ->
        Reporting.between fit.Settings.Level value [ lower; upper ]
    | Some(_, (lower, upper)) ->
        { wald with
            Lower = Reporting.finite lower
            Upper = Reporting.finite upper
        }
    | None when wald.StandardError.IsNone -> wald
    | None -> Leverage.apply (support fit.Model.Solution numbers matrix gradient) wald
