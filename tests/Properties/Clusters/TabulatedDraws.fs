/// Replicates read each cluster's total from a table.
module Copula.Properties.TabulatedDraws

open Xunit
open Copula.Model

// All of d members are below u with chance ψ(d φ(u)), which for these families has a closed form.
[<Theory>]
[<InlineData("clayton", 2.0); InlineData("gumbel", 1.05); InlineData("gumbel", 2.0); InlineData("frank", 3.0)>]
let ``the largest of a cluster has its family's distribution`` (name: string) (theta: float) =
    let allBelow (d: float) (u: float) =
        match name with
        | "clayton" -> (d * (u ** -theta - 1.0) + 1.0) ** (-1.0 / theta)
        | "gumbel" -> u ** (d ** (1.0 / theta))
        | _ -> -log(1.0 + (exp -theta - 1.0) * ((exp (-theta * u) - 1.0) / (exp -theta - 1.0)) ** d) / theta

    let sizes, count = [| 1; 5; 40; 150 |], 4000
    let draw = ClusterSampling.sampler (ok (Family.ofName name)) (Sampling.uniform [| theta |]) sizes
    let starts, samples = Array.scan (+) 0 sizes, Array.init count (fun i -> draw (RandomStream(1L, int64 i)))

    for k, size in Array.indexed sizes do
        let chances =
            samples |> Array.map (fun logs -> allBelow (float size) (exp (Array.max (Array.sub logs starts[k] size)))) |> Array.sort

        // Kolmogorov's distance passes 2/√n once in 1,500 times.
        let distance = chances |> Array.mapi (fun i chance -> abs (chance - (float i + 0.5) / float count)) |> Array.max
        Assert.True(distance < 2.0 / sqrt (float count), $"{size} members: {distance}")
