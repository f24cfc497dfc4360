// Defines a family from its generator, and checks it against the built-in ones on the kidney data.
// Run with: dotnet fsi examples/OwnFamily.fsx
#load "Setup.fsx"

open Copula.Model

// Family 4.2.20 of Nelsen (2006): like Clayton, with a still heavier lower tail.
let mine =
    Family.archimedean "mine" (Parameter.between "theta" 0.01 1.0) (fun theta ->
        {
            Phi = fun u -> exp (u ** -theta) - exp 1.0
            Inverse = fun s -> log (s + exp 1.0) ** (-1.0 / theta)
        })

let outcome =
    System.IO.File.ReadAllText(__SOURCE_DIRECTORY__ + "/../data/kidney.csv")
    |> Pairs.ofCsv Columns.defaults
    |> Result.bind (
        Check.run
            { Settings.defaults with
                Bootstrap = 199
            }
            [ Family.clayton; Family.gumbel; mine ]
    )

match outcome with
| Ok check ->
    for family in check.Families do
        printfn
            $"%-8s{family.Fit.Family.Name} tau %.3f{family.Fit.Tau.Value}  AIC %.1f{family.Fit.Aic}  p %.3f{family.PValue.Value}"

    List.iter (printfn "%s") check.Verdict
| Error problem ->
    eprintfn $"{problem.Message}"
    exit 1
