/// The covariance of the estimates that a fit shows.
module internal Copula.Model.FitCovariance

open MathNet.Numerics.Statistics

let private shown (fit: FitResult) : Map<Place * string, Estimate> =
    let at (place: Place) : (string * Estimate) list -> ((Place * string) * Estimate) list =
        List.map (fun (name, estimate) -> (place, name), estimate)

    Map
        [
            yield! at Place.Tau [ "tau", fit.Tau ]
            yield! at Place.Parameter fit.Parameters
            yield! at Place.Dependence fit.Dependence
            for m, margin in List.indexed fit.Margins do
                yield!
                    at
                        (if margin.IsAtMeans then
                             Place.BaselineAtMeans m
                         else
                             Place.Baseline m)
                        margin.Parameters

                yield! at (Place.Further m) margin.Parameters
                yield! at (Place.Coefficient m) margin.Coefficients
        ]

let private byDeltaMethod (matrix: float[][]) (a: ReportedNumber) (b: ReportedNumber) : float =
    let used (reported: ReportedNumber) : int[] =
        Vectors.indicesWhere matrix.Length (fun i -> reported.Gradient[i] <> 0.0)

    Array.allPairs (used a) (used b)
    |> Array.sumBy (fun (i, j) -> a.Gradient[i] * matrix[i][j] * b.Gradient[j])

let private byBootstrap (fit: FitResult) : ReportedNumber -> ReportedNumber -> float =
    let values (random: RandomStream) : Map<Place * string, float> =
        Map
            [
                for reported in Reporting.all (Bootstrap.fromPairs fit.Model.Solution random) ->
                    (reported.Place, reported.Name), reported.Value
            ]

    let replicates =
        Bootstrap.run (Settings.afterFit fit.Settings.Bootstrap fit.Settings) "covariance" values
        |> Array.choose Result.toOption

    fun a b ->
        replicates
        |> Array.choose (fun replicate ->
            (replicate.TryFind(a.Place, a.Name), replicate.TryFind(b.Place, b.Name))
            ||> Option.map2 (fun x y -> x, y))
        |> Array.unzip
        |> ArrayStatistics.Covariance

/// The numbers that a fit shows, each with its estimate.
let numbers (fit: FitResult) : (ReportedNumber * Estimate) list =
    let estimates = shown fit

    [
        for number in Reporting.all fit.Model.Solution do
            for estimate in Option.toList (estimates.TryFind(number.Place, number.Name)) -> number, estimate
    ]

/// Their names and values, and their covariance. One without a standard error has NaN for its entries.
let named (fit: FitResult) : (string * float)[] * float[][] =
    let solution, estimates = fit.Model.Solution, numbers fit
    let reported = List.map fst estimates

    let entry =
        if fit.Settings.Intervals = Intervals.Analytic then
            byDeltaMethod (Reporting.covariance solution).Value
        else
            byBootstrap fit

    // A standard error that allows for few clusters is larger than the delta method's.
    let scaled =
        [|
            for number, estimate in estimates ->
                number, defaultArg estimate.StandardError nan / sqrt (entry number number)
        |]

    Array.zip (ParameterNames.ofReported solution reported) [| for estimate in reported -> estimate.Value |],
    [| for a, x in scaled -> [| for b, y in scaled -> x * y * entry a b |] |]
