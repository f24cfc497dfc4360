namespace Copula.Model

open System

/// A number that a fit reports, with its gradient in the fit's quantities for the delta method.
[<NoEquality; NoComparison>]
type internal ReportedNumber =
    {
        Place: Place
        Name: string
        Value: float
        Gradient: float[]
        /// The confidence limits, given the normal quantile times the standard error.
        Limits: float -> float * float
    }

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
    let private linearize (store: KernelStore) (f: Formula[] -> Formula[]) (at: float[]) : (float * float[])[] =
        let build (x: Formula[]) : Formula[] =
            f x
            |> Array.collect (fun y -> Array.append [| y |] (x |> Array.map (fun v -> Calculus.derivative v y)))

        store.At(build, at)
        |> Array.chunkBySize (at.Length + 1)
        |> Array.map (fun row -> row[0], row[1..])

    /// One of the table's parameters whose working value is the reported one.
    let private asItStands (solution: Solution) (size: int) (i: int) : ReportedNumber =
        let unknown, value = solution.Unknowns[i], solution.Point.Dense[i]

        {
            Place = unknown.Place
            Name = unknown.Name
            Value = value
            Gradient = Dense.unit size i
            Limits = unknown.Limits value
        }

    /// Tau and the parameters for a pair with these centred covariates, which start with the intercept's 1.
    let copulaAt (solution: Solution) (covariates: float[]) : ReportedNumber list =
        let family, size = solution.Family, (quantities solution).Length

        let slopes, others =
            solution.Likelihood.At Place.Dependence, solution.Likelihood.At Place.Parameter

        let eta =
            if solution.HasLink then
                Vectors.dot covariates solution.Working
            else
                nan

        let link (x: Formula[]) : Formula[] =
            [| Parameter.ofPredictor family.Spec.Parameters[0] x[0] |]

        let linked () : ReportedNumber =
            let value, slope = (linearize family.Kernels link [| eta |])[0]

            {
                Place = Place.Parameter
                Name = family.Spec.Parameters[0].Name
                Value = value
                Gradient = Dense.spread size slopes (covariates |> Array.map ((*) slope[0]))
                Limits = Limits.ofParameter family 0 value
            }

        let parameters =
            [|
                if solution.HasLink then
                    linked ()
                yield! Array.map (asItStands solution size) others
            |]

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

    let private linear (place: Place) (name: string) (value: float) (gradient: float[]) : ReportedNumber =
        {
            Place = place
            Name = name
            Value = value
            Gradient = gradient
            Limits = Limits.plain value
        }

    let private dependence (solution: Solution) (size: int) : ReportedNumber list =
        let slopes = solution.Likelihood.At Place.Dependence

        let atZero =
            Array.append [| 1.0 |] (Array.map (~-) solution.Setup.DependenceCentres)

        [
            if solution.HasLink then
                linear
                    Place.Dependence
                    "(intercept)"
                    (Vectors.dot atZero solution.Working)
                    (Dense.spread size slopes atZero)

                yield! Array.map (asItStands solution size) slopes[1..]
        ]

    /// The fit centres the covariates; the baseline is reported for covariates that are `below` their centres.
    let private baseline
        (indices: int[])
        (fitted: FittedMargin)
        (size: int)
        (place: Place)
        (below: float[])
        : ReportedNumber list =
        let eta = -(Vectors.dot fitted.Coefficients below)


        let reported (parameter: Parameter) (value: float, slopes: float[]) : ReportedNumber =
            let gradient =
                Array.append
                    slopes[.. slopes.Length - 2]
                    (below |> Array.map (fun centre -> -centre * Array.last slopes))

            { linear place parameter.Name value (Dense.spread size indices gradient) with
                Limits = Limits.onLink parameter value
            }

        match fitted.Baseline with
        | Baseline.Smooth(distribution, working) ->
            let move, toReported = distribution.Shift, distribution.Reported

            let atZero (x: Formula[]) : Formula[] =
                (x[.. x.Length - 2], move)
                ||> Option.fold (fun unshifted shift -> shift unshifted (Array.last x))
                |> toReported

            linearize distribution.Kernels atZero (Array.append working [| eta |])
            |> Array.map2 reported distribution.Parameters
            |> List.ofArray
        | Baseline.Steps _
        | Baseline.Stratified _ -> []

    let private margin (solution: Solution) (all: Quantity[]) (m: int) (part: MarginModel) : ReportedNumber list =
        let fitted, table = solution.Margin m, solution.Likelihood
        let coefficients = table.At(Place.Coefficient m)

        let baseline =
            baseline (Array.append (table.At(Place.Baseline m)) coefficients) fitted all.Length

        [
            yield! baseline (Place.Baseline m) fitted.Centres
            if fitted.Centres |> Array.exists ((<>) 0.0) then
                yield! baseline (Place.BaselineAtMeans m) (Array.zeroCreate fitted.Centres.Length)
            yield!
                Array.append (table.At(Place.Further m)) coefficients
                |> Array.map (asItStands solution all.Length)
            if part.PlugIn.IsSome then
                for k, name in Array.indexed part.Data.Covariates.Names do
                    let place = Array.IndexOf(all, Quantity.Coefficient(m, k))
                    linear (Place.Coefficient m) name fitted.Coefficients[k] (Dense.unit all.Length place)
        ]

    let all (solution: Solution) : ReportedNumber list =
        let all = quantities solution

        copulaAt solution (Dense.unit solution.Setup.Dependence.Length 0)
        @ dependence solution all.Length
        @ (solution.Setup.Margins |> Array.mapi (margin solution all) |> List.concat)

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
    let estimate (level: float) (covariance: float[][]) (reported: ReportedNumber) : Estimate =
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
