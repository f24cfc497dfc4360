/// The high derivatives of a generator's inverse, and the clusters drawn with them.
module Copula.Properties.Derivatives

open System.IO
open Xunit
open Copula.Model

let private named name = Family.ofName name |> ok
let private theta = Parameter.above "theta" 1.0

let private typed name parameter phi inverse =
    Family.archimedean name parameter (fun t -> { Phi = phi t; Inverse = inverse t })

/// Generators as a user would type them.
let private retyped =
    dict
        [
            "gumbel", typed "gumbel" theta (fun t u -> (-(log u)) ** t) (fun t s -> exp -(s ** (1.0 / t)))
            "joe",
            typed "joe" theta (fun t u -> -(log (1.0 - (1.0 - u) ** t))) (fun t s -> 1.0 - (1.0 - exp -s) ** (1.0 / t))
            "clayton",
            typed "clayton" (Parameter.above "theta" 0.0) (fun t u -> u ** -t - 1.0) (fun t s ->
                (1.0 + s) ** (-1.0 / t))
            "amh",
            typed "amh" (Parameter.between "theta" 0.0 1.0) (fun t u -> log ((1.0 - t * (1.0 - u)) / u)) (fun t s ->
                (1.0 - t) * exp -s / (1.0 - t * exp -s))
        ]

/// Rows of θ, s, d, and log |ψ⁽ᵈ⁾(s)| with two derivatives in θ, from 60-digit arithmetic.
let private reference (name: string) =
    File.ReadLines(Path.Combine(__SOURCE_DIRECTORY__, "psi-derivatives.csv"))
    |> Seq.map _.Split(',')
    |> Seq.filter (fun cells -> cells[0] = name)
    |> Seq.map (fun cells -> Array.map float cells[1..])
    |> Seq.toArray

/// The table's ψ(s) is ours at c(θ) s. This gives log c and its two derivatives.
let private unitOf (name: string) (t: float) =
    match name with
    | "clayton"
    | "inverse-gaussian" -> -log(if name = "clayton" then t else 2.0 * t), -1.0 / t, 1.0 / (t * t)
    | "amh" -> -log(1.0 - t), 1.0 / (1.0 - t), 1.0 / (1.0 - t) ** 2.0
    | "bb1" -> t * log 2.0, log 2.0, 0.0
    | _ -> 0.0, 0.0, 0.0

let private agrees (family: Family) (unit: float -> float * float * float) (rows: float[][]) =
    Assert.Equal(144, rows.Length)

    for t, some in Array.groupBy Array.head rows do
        let c, c1, c2 = unit t
        let values = Sampling.uniform (if family.Size = 2 then [| 0.5; t |] else [| t |])

        let at, orders =
            some |> Array.map (fun row -> log row[1] + c, int row[2]) |> Array.unzip

        let columns = HighDerivatives.secondOrder family values at orders
        let plain = HighDerivatives.logs family values at orders
        let k = family.Size

        for i, row in Array.indexed some do
            let first a = columns[1 + a][i]
            let second a b = columns[k + 2 + a * (a + 1) / 2 + b][i]
            let inS = first 0 + row[2]
            near 1e-9 row[3] (plain[i] + row[2] * c)
            near 1e-9 row[3] (columns[0][i] + row[2] * c)
            near 1e-8 row[4] (first k + inS * c1)
            // The change of unit subtracts terms of size d c₂.
            near
                (1e-8 + 1e-12 * row[2] * c2)
                row[5]
                (second k k + 2.0 * second k 0 * c1 + second 0 0 * c1 * c1 + inS * c2)

[<Theory>]
[<InlineData "clayton">]
[<InlineData "gumbel">]
[<InlineData "frank">]
[<InlineData "joe">]
[<InlineData "amh">]
[<InlineData "log">]
[<InlineData "inverse-gaussian">]
[<InlineData "bb1">]
let ``derivatives up to order 1,000 match 60-digit arithmetic`` (name: string) =
    agrees (named name) (unitOf name) (reference name)

[<Theory>]
[<InlineData "clayton">]
[<InlineData "gumbel">]
[<InlineData "joe">]
[<InlineData "amh">]
let ``a user's generator has them too`` (name: string) =
    agrees retyped[name] (fun _ -> 0.0, 0.0, 0.0) (reference name)

[<Theory>]
[<InlineData("clayton", 0.0)>]
[<InlineData("frank", 0.0)>]
[<InlineData("amh", 0.0)>]
[<InlineData("inverse-gaussian", 0.0)>]
[<InlineData("gumbel", 1.0)>]
[<InlineData("joe", 1.0)>]
let ``at independence every derivative is exp (-s), with a finite slope`` (name: string) (value: float) =
    let columns =
        HighDerivatives.secondOrder
            (named name)
            (Sampling.uniform [| value |])
            (Array.create 4 (log 3.0))
            [| 0; 1; 2; 20 |]

    columns[0] |> Array.iter (near 1e-12 -3.0)
    Assert.All(Array.concat columns, fun x -> Assert.True(System.Double.IsFinite x))

[<Fact>]
let ``a generator that is no copula of that many members is refused`` () =
    // Frank's is a copula of three down to θ = −log 2.
    Assert.Equal(None, HighDerivatives.fault Family.frank [| -0.6 |] 3)
    Assert.Contains("no copula of more than 2 members", (HighDerivatives.fault Family.frank [| -0.8 |] 3).Value)

    for family in [ Family.clayton; Family.gumbel; Family.frank; Family.joe; Family.logCopula ] do
        Assert.Equal(None, HighDerivatives.fault family [| 2.5 |] 300)

[<Fact>]
let ``a form whose terms cancel is refused, and is right wherever it gives a number`` () =
    let textbook =
        typed "amh" (Parameter.between "theta" 0.0 1.0) (fun t u -> log ((1.0 - t * (1.0 - u)) / u)) (fun t s ->
            (1.0 - t) / (exp s - t))

    Assert.Equal(None, HighDerivatives.fault textbook [| 0.375 |] 10)
    Assert.Contains("accurately", (HighDerivatives.fault textbook [| 0.375 |] 200).Value)

    for row in reference "amh" do
        let value =
            (HighDerivatives.logs textbook (Sampling.uniform [| row[0] |]) [| log row[1] |] [| int row[2] |])[0]

        // Past s = 709 this form overflows.
        if (row[2] <= 10.0 && row[1] < 700.0) || not (System.Double.IsNaN value) then
            near 1e-6 row[3] value

/// Pr(all of m members ≤ u) = ψ(m φ(u)), which is worked out here from the textbook generators.
[<Theory>]
[<InlineData("clayton", 2.0, 1)>]
[<InlineData("clayton", 2.0, 3)>]
[<InlineData("gumbel", 1.7, 1)>]
[<InlineData("gumbel", 1.7, 6)>]
[<InlineData("frank", 4.0, 2)>]
[<InlineData("joe", 2.0, 3)>]
[<Trait("Speed", "Slow")>]
let ``clusters drawn at once or in parts have the copula's diagonal`` (name: string) (t: float) (parts: int) =
    let diagonal (m: float) (u: float) =
        match name with
        | "clayton" -> (m * (u ** -t - 1.0) + 1.0) ** (-1.0 / t)
        | "gumbel" -> u ** (m ** (1.0 / t))
        | "frank" -> -log(1.0 - (1.0 - exp (-t * u)) ** m / (1.0 - exp -t) ** (m - 1.0)) / t
        | _ -> 1.0 - (1.0 - (1.0 - (1.0 - u) ** t) ** m) ** (1.0 / t)

    let count, size, random = 10_000, 6 / parts, RandomStream(1L, 0L)

    let pieces, _ =
        (ClusterSampling.nothing count, [ 1..parts ])
        ||> List.mapFold (fun drawn _ ->
            ClusterSampling.extend (named name) (Sampling.uniform [| t |]) drawn (Array.create count size) random)

    let clusters =
        Array.init count (fun i ->
            pieces
            |> Seq.collect (fun logU -> logU[i * size .. i * size + size - 1])
            |> Seq.toArray)

    for m in [ 1; 2; 6 ] do
        for u in [ 0.1; 0.5; 0.9 ] do
            let p = diagonal (float m) u

            let share =
                clusters
                |> Array.averageBy (fun logU -> if Array.max logU[6 - m ..] <= log u then 1.0 else 0.0)

            near (4.0 * sqrt (p * (1.0 - p) / float count)) p share
