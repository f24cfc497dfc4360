namespace Copula.Model

open System

/// An estimate with its standard error and confidence interval, which are None where they do not exist.
type Estimate =
    {
        /// The estimate.
        Value: float
        /// Its standard error.
        StandardError: float option
        /// The lower confidence limit.
        Lower: float option
        /// The upper confidence limit.
        Upper: float option
    }

/// Where a reported number belongs in a fit.
[<RequireQualifiedAccess>]
type internal Place =
    | Tau
    | Parameter
    | Dependence
    /// Tau and the first parameter at one level of the dependence formula.
    | Level of int
    /// Tau among those who reach entry.
    | AtEntry
    /// For covariates at zero.
    | Baseline of part: int
    /// The same for covariates at their means, which is shown only if the other overflows.
    | BaselineAtMeans of part: int
    | Coefficient of part: int

/// A number that a fit reports, with its gradient in the fit's quantities for the delta method.
[<NoEquality; NoComparison>]
type internal Reported =
    {
        Place: Place
        Name: string
        Value: float
        Gradient: float[]
        /// The confidence limits, given the normal quantile times the standard error.
        Limits: float -> float * float
    }

/// Intervals are symmetric on a scale where an estimate is near normal, and are cut to its range.
module internal Limits =
    let plain (value: float) (reach: float) : float * float = value - reach, value + reach

    let logarithmic (value: float) (reach: float) : float * float =
        value * exp (-reach / value), value * exp (reach / value)

    let within (lower: float) (upper: float) (low: float, high: float) : float * float = max lower low, min upper high

    /// Fisher's z.
    let ofCorrelation (value: float) (reach: float) : float * float =
        let z, spread = Math.Atanh value, reach / (1.0 - value * value)
        tanh (z - spread), tanh (z + spread)

    /// Symmetric in the link of a parameter's range.
    let onLink (parameter: Parameter) (value: float) (reach: float) : float * float =
        let lower, upper = parameter.Lower, parameter.Upper

        match Double.IsFinite lower, Double.IsFinite upper with
        | true, true ->
            let middle, half = 0.5 * (upper + lower), 0.5 * (upper - lower)
            let low, high = ofCorrelation ((value - middle) / half) (reach / half)
            middle + half * low, middle + half * high
        | true, false ->
            logarithmic (value - lower) reach
            |> fun (low, high) -> lower + low, lower + high
        | false, true ->
            logarithmic (upper - value) reach
            |> fun (low, high) -> upper - high, upper - low
        | false, false -> plain value reach

    /// For Clayton this is Fisher's z of tau, and for the other families it is close to that.
    let ofParameter (family: Family) (k: int) (value: float) (reach: float) : float * float =
        let parameter = family.Spec.Parameters[k]
        let isClosed = family.Lower[k] = parameter.Lower

        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, false ->
            let origin = if isClosed then parameter.Lower - 1.0 else parameter.Lower
            let low, high = logarithmic (value - origin) reach
            low + origin, high + origin
        | true, true when not isClosed && value > family.Lower[k] && value < family.Upper[k] ->
            onLink parameter value reach
        | false, false ->
            let z, spread = Math.Asinh(value / 7.0), reach / sqrt (49.0 + value * value)
            7.0 * sinh (z - spread), 7.0 * sinh (z + spread)
        | _ -> plain value reach
        |> within family.Lower[k] family.Upper[k]

/// The numbers that a solution reports.
module internal Reporting =
    /// The point's parameters, and then the coefficients of plug-in margins.
    let quantities (solution: Solution) : Quantity[] =
        [|
            for i in 0 .. solution.Point.Dense.Length - 1 do
                Quantity.Dense i
            for k, part in Array.indexed solution.Setup.Margins do
                for index in
                    0 .. (if part.PlugIn.IsSome then
                              part.Data.Centres.Length - 1
                          else
                              -1) do
                    Quantity.Coefficient(k, index)
        |]

    /// A function's values and its Jacobian.
    let private linearize
        (store: KernelStore)
        (key: string)
        (f: Formula[] -> Formula[])
        (at: float[])
        : (float * float[])[] =
        let build (x: Formula[]) : Formula[] =
            f x
            |> Array.collect (fun y -> Array.append [| y |] (x |> Array.map (fun v -> Calculus.derivative v y)))

        store.At(key, build, at)
        |> Array.chunkBySize (at.Length + 1)
        |> Array.map (fun row -> row[0], row[1..])

    /// Tau and the parameters for a pair with these centred covariates, which start with the intercept's 1.
    let copulaAt (solution: Solution) (covariates: float[]) : Reported list =
        let family, size, offset =
            solution.Family, (quantities solution).Length, solution.Setup.CopulaOffset

        let skipped = if solution.HasLink then covariates.Length - 1 else 0

        let eta =
            if solution.HasLink then
                Vectors.dot covariates solution.Working
            else
                nan

        let link (x: Formula[]) : Formula[] =
            [| Parameter.ofPredictor family.Spec.Parameters[0] x[0] |]

        let parameter (k: int) (own: Parameter) : Reported =
            let value, gradient =
                if solution.HasLink && k = 0 then
                    let value, slope = (linearize family.Kernels "link slope" link [| eta |])[0]
                    value, Dense.spread size [| offset .. offset + skipped |] (covariates |> Array.map ((*) slope[0]))
                else
                    solution.Working[skipped + k], Dense.unit size (offset + skipped + k)

            {
                Place = Place.Parameter
                Name = own.Name
                Value = value
                Gradient = gradient
                Limits = Limits.ofParameter family k value
            }

        let parameters = family.Spec.Parameters |> Array.mapi parameter

        let sign, tau =
            solution.Plan.Orientation.Sign, Measures.tauWithGradient family (parameters |> Array.map _.Value)

        // With one parameter the two intervals agree.
        let limits (reach: float) : float * float =
            let low, high =
                if family.Size = 1 && abs tau[1] > 1e-8 then
                    let low, high = parameters[0].Limits(reach / abs tau[1])
                    Measures.tau family [| low |], Measures.tau family [| high |]
                else
                    let least =
                        if family.Independence = Some family.Lower || family.Size = 1 then
                            Measures.tau family family.Lower
                        else
                            -1.0

                    Limits.ofCorrelation tau[0] reach |> Limits.within least 1.0

            min (sign * low) (sign * high) + 0.0, max (sign * low) (sign * high) + 0.0

        {
            Place = Place.Tau
            Name = "tau"
            Value = sign * tau[0] + 0.0
            Gradient =
                parameters
                |> Array.map _.Gradient
                |> Vectors.combine size (Array.map ((*) sign) tau) 1
            Limits = limits
        }
        :: List.ofArray parameters

    let private linear (place: Place) (name: string) (value: float) (gradient: float[]) : Reported =
        {
            Place = place
            Name = name
            Value = value
            Gradient = gradient
            Limits = Limits.plain value
        }

    let private dependence (solution: Solution) (size: int) : Reported list =
        let offset, working = solution.Setup.CopulaOffset, solution.Working

        let atZero =
            Array.append [| 1.0 |] (Array.map (~-) solution.Setup.DependenceCentres)

        [
            if solution.HasLink then
                linear
                    Place.Dependence
                    "(intercept)"
                    (Vectors.dot atZero working)
                    (Dense.spread size [| offset .. offset + atZero.Length - 1 |] atZero)

                for k, name in Array.indexed solution.Pairs.Dependence.Names do
                    linear Place.Dependence name working[k + 1] (Dense.unit size (offset + k + 1))
        ]

    /// The fit centres the covariates; the baseline is reported for covariates that are `below` their centres.
    let private baseline
        (part: MarginModel)
        (fitted: FittedMargin)
        (size: int)
        (place: Place)
        (below: float[])
        : Reported list =
        let eta = -(Vectors.dot fitted.Coefficients below)
        let indices = [| part.Offset .. part.Offset + part.Unknowns.Length - 1 |]

        let reported (parameter: Parameter) (value: float, slopes: float[]) : Reported =
            let own =
                Array.append
                    slopes[.. slopes.Length - 2]
                    (below |> Array.map (fun centre -> -centre * Array.last slopes))

            { linear place parameter.Name value (Dense.spread size indices own) with
                Limits = Limits.onLink parameter value
            }

        match fitted.Baseline with
        | Baseline.Smooth(distribution, working) ->
            let atZero (x: Formula[]) : Formula[] =
                (x[.. x.Length - 2], distribution.Shift)
                ||> Option.fold (fun own shift -> shift own (Array.last x))
                |> distribution.Reported

            linearize distribution.Kernels $"reported {working.Length}" atZero (Array.append working [| eta |])
            |> Array.map2 reported distribution.Parameters
            |> List.ofArray
        | Baseline.Steps _
        | Baseline.Stratified _ -> []

    let private margin (solution: Solution) (all: Quantity[]) (index: int) (part: MarginModel) : Reported list =
        let fitted, setup = solution.Margin index, solution.Setup
        let first = part.Offset + part.Unknowns.Length - fitted.Coefficients.Length

        [
            yield! baseline part fitted all.Length (Place.Baseline index) fitted.Centres
            if fitted.Centres |> Array.exists ((<>) 0.0) then
                yield!
                    baseline
                        part
                        fitted
                        all.Length
                        (Place.BaselineAtMeans index)
                        (Array.zeroCreate fitted.Centres.Length)
            if index = 0 && setup.Plan.Settings.Cure then
                let share = fitted.Susceptible

                { linear
                      (Place.Baseline 0)
                      "susceptible"
                      share
                      (Dense.unit all.Length (defaultArg setup.SusceptibleIndex -1)) with
                    Limits = Limits.plain share >> Limits.within 0.0 1.0
                }
            for k, name in Array.indexed part.Data.Covariates.Names do
                let place =
                    if part.PlugIn.IsSome then
                        Array.findIndex ((=) (Quantity.Coefficient(index, k))) all
                    else
                        first + k

                linear (Place.Coefficient index) name fitted.Coefficients[k] (Dense.unit all.Length place)
        ]

    let all (solution: Solution) : Reported list =
        let own = quantities solution

        copulaAt solution (Dense.unit solution.Setup.Dependence.Length 0)
        @ dependence solution own.Length
        @ (solution.Setup.Margins |> Array.mapi (margin solution own) |> List.concat)

    /// The covariance of the quantities, or None for a model that needs the bootstrap.
    let covariance (solution: Solution) : float[][] option =
        if solution.Plan.Method = Method.TauInversion && solution.Family.Size = 1 then
            TauInversion.standardError solution.Plan solution.Pairs solution.Family solution.Working[0]
            |> Option.map (fun error -> [| [| error * error |] |])
        elif solution.Setup.NeedsBootstrap then
            None
        else
            Some(Covariance.matrix solution (quantities solution))

    let finite (x: float) : float option =
        if Double.IsFinite x then Some x else None

    /// A value without an error or an interval.
    let bare (value: float) : Estimate =
        {
            Value = value
            StandardError = None
            Lower = None
            Upper = None
        }

    /// A value with an interval that spans these limits, and the standard error that would give one as wide.
    let between (level: float) (value: float) (limits: float list) : Estimate =
        let lower, upper = List.min (value :: limits), List.max (value :: limits)

        {
            Value = value
            StandardError = finite (0.5 * (upper - lower) / Special.criticalValue level)
            Lower = finite lower
            Upper = finite upper
        }

    /// Wald's interval, by the delta method.
    let estimate (level: float) (covariance: float[][]) (reported: Reported) : Estimate =
        let used =
            Vectors.indicesWhere reported.Gradient.Length (fun i -> reported.Gradient[i] <> 0.0)

        let error =
            sqrt (Dense.quadratic (Dense.select used covariance) (Vectors.gather used reported.Gradient))

        if error > 0.0 && Double.IsFinite error then
            let lower, upper = reported.Limits(Special.criticalValue level * error)

            {
                Value = reported.Value
                StandardError = Some error
                Lower = finite lower
                Upper = finite upper
            }
        else
            bare reported.Value
