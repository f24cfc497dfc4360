// The nonparametric rows of Yilmaz (2009), Tables 4.1 and 4.2: Lin, Sun and Ying's estimate of
// Pr(T2 > t2 | T1 ≤ t1), with its standard deviation, over 500 samples. Then the nonparametric tau.
// Run with: dotnet fsi examples/GapTimeTables.fsx
#load "Setup.fsx"

open MathNet.Numerics.Statistics
open Copula.Model

let ok result =
    result
    |> Result.defaultWith (fun (problem: Problem) -> invalidOp problem.Message)

let summary (values: float list) =
    $"%.3f{Statistics.Mean values} (%.3f{Statistics.StandardDeviation values})"

for n, tau in List.allPairs [ 50; 100 ] [ 0.4; 0.7 ] do
    let scenario =
        { Simulation.defaults with
            Pairs = n
            Design = Sequential
            SecondMargin = Some(ok (TrueMargin.create [ 2.0; 1.0 ] Margin.weibull))
            Censoring = 0.2454
            CensoringTimes = CensoringTimes.Uniform
        }

    let truth = ok (Copula.ofTau tau [] Family.clayton)
    let samples = [ for seed in 1L .. 500L -> ok (Simulation.run scenario seed truth) ]
    let fits = samples |> List.map (Fit.run Settings.defaults Family.independence >> ok)

    for firstBy in [ 0.5108; 1.6094 ] do
        // A sample whose follow-up is too short for the last time has no curve.
        let curves =
            fits
            |> List.choose (GapTimes.survival firstBy [ 0.4724; 0.7147; 0.9572; 1.2686 ] >> Result.toOption)

        let columns =
            curves |> List.map (_.Points >> List.map _.LinSunYing) |> List.transpose

        printfn
            $"""n {n}, tau {tau}, t1 {firstBy}, {curves.Length} samples: {columns |> List.map summary |> String.concat "  "}"""

    printfn $"n {n}, tau {tau}: nonparametric tau {samples |> List.map (SequentialTau.estimate >> ok) |> summary}"
