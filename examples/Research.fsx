// A small piece of research: a new family and a new test. It checks their laws, measures the test's size and power,
// and writes a report. Run with: dotnet fsi examples/Research.fsx
#load "SetupAll.fsx"

open Copula.Bridging
open Copula.Laws
open Copula.Model

let ok result =
    result
    |> Result.defaultWith (fun (problem: Problem) -> failwith problem.Message)

// Family 4.2.12 of Nelsen (2006), which has dependence in both tails.
let twoTailed =
    Family.archimedean "two-tailed" (Parameter.above "theta" 1.0) (fun theta ->
        {
            Phi = fun u -> ((1.0 - u) / u) ** theta
            Inverse = fun s -> 1.0 / (1.0 + s ** (1.0 / theta))
        })

// The squared distance of the empirical copula from the family's along the diagonal, as far as follow-up shows it.
let diagonal =
    let points = [ for k in 1..9 -> float k / 10.0 ]

    Statistic.upper "diagonal" (fun sample ->
        let fitted = Copula.oriented Orientation.Cdf sample.Copula

        let gap u seen =
            seen |> Option.fold (fun _ value -> (value - Copula.cdf u u fitted) ** 2.0) 0.0

        sample.Residuals
        |> Nonparametric.empiricalCopula sample.Copula.Orientation (List.zip points points)
        |> Result.map (List.map2 gap points >> List.sum))
    |> Statistic.describedAs "the distance of the empirical copula from the family's along the diagonal"

let atHalf family = Copula.ofTau 0.5 [] family |> ok

match Law.check 1 (Array.append (FamilyLaws.all twoTailed) (StatisticLaws.all diagonal (atHalf twoTailed))) with
| [||] -> printfn "Every law holds."
| broken -> failwith (String.concat "\n" broken)

// The first cell gives the size and the others the power, beside those of the embedding test.
let cells =
    [
        for truth in [ twoTailed; Family.frank; Family.gumbel ] ->
            { Study.cell
                  { Simulation.defaults with
                      Pairs = 200
                      Censoring = 0.2
                  }
                  (atHalf truth) with
                NullFamily = twoTailed
                Settings =
                    { Settings.defaults with
                        Tests = Some [ Test.Of diagonal; Test.Embedding ]
                    }
                Samples = 300
                WarpSpeed = true
            }
    ]

// The C# package keeps the work in a folder, so that a second run has none left to do, and draws the report.
let study = Copula.Study.Run(cells.ToCSharp(), "artifacts/research-fsharp")
Seq.iter (printfn "%O\n") study.Cells
Copula.Report.Of(study).Save("artifacts/research-fsharp/report.html", "dotnet fsi examples/Research.fsx")
