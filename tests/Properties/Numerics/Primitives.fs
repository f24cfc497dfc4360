/// The numerical building blocks against .NET's own, and against power series.
module Copula.Properties.Primitives

open System
open Xunit
open FsCheck
open Copula.Model

let private series ratio x =
    List.foldBack (fun k rest -> 1.0 + x * ratio k * rest) [ 1.0 .. 60.0 ] 0.0 * x

let private expm1 x =
    if abs x < 0.5 then
        series (fun k -> 1.0 / (k + 1.0)) x
    else
        exp x - 1.0

let private log1p x =
    if abs x < 0.5 then
        series (fun k -> -k / (k + 1.0)) x
    else
        log (1.0 + x)

[<Seeded>]
let ``vector exp and log are right to the last digits`` (DoNotSize(seed: int64)) =
    let random = RandomStream(seed, 0L)

    let sizes largest =
        random.Uniforms 200 |> Array.map (fun u -> exp (largest - 45.0 * u * u))

    let signed =
        sizes 6.5 |> Array.map (fun x -> if random.Uniform() < 0.5 then x else -x)

    for _, formula, reference, values in
        [
            "exp", Formula.Exp, exp, signed
            "expm1", Formula.expm1, expm1, signed
            "log", Formula.Log, log, Array.map exp signed |> Array.filter ((<>) 1.0)
            "log1p", Formula.log1p, log1p, signed |> Array.filter (fun x -> x > -1.0)
        ] do
        Array.iter2 (fun x actual -> near 2e-15 1.0 (actual / reference x)) values (Elementwise.map formula values)

[<Fact>]
let ``vector exp and log keep infinities and NaN`` () =
    Assert.Equal<float>([| 0.0; infinity; nan; 1.0 |], Elementwise.exp [| -infinity; 800.0; nan; 0.0 |])
    Assert.Equal<float>([| -infinity; nan; infinity; nan; 0.0 |], Elementwise.log [| 0.0; -1.0; infinity; nan; 1.0 |])

[<Seeded>]
let ``the distribution sort equals a stable comparison sort`` (DoNotSize(seed: int64)) (NonNegativeInt size) =
    let random = RandomStream(seed, 0L)

    let values =
        Array.init (size * 40) (fun _ ->
            [|
                random.Uniform() - 0.3
                float (random.Index 4)
                1.0 + 2e-16 * float (random.Index 50)
                infinity
                -0.0
            |][random.Index 5])

    let order = Sorting.order values
    let sorted = Vectors.gather order values
    Assert.Equal<int>(List.init values.Length id |> List.sortBy (fun i -> values[i] + 0.0), order)
    Assert.Equal(values |> Array.filter (fun x -> x <= 2.0) |> Array.length, Sorting.countAtMost sorted 2.0)

[<Fact>]
let ``a kernel allocates nothing`` () =
    let x = Array.init 3 Formula.Variable

    let kernel =
        Kernel(
            (fun i -> i < 2),
            Calculus.secondOrder x x x (Mass.logOf Family.clayton x[2..] (Side.At x[0]) (Side.At x[1]))
        )

    let scalars, columns, totals =
        [| 0.0; 0.0; 2.0 |], [| Array.create 500 -0.3; Array.create 500 -0.8 |], Array.zeroCreate 10

    kernel.Sum(scalars, columns, 500, totals)
    let before = GC.GetAllocatedBytesForCurrentThread()
    kernel.Sum(scalars, columns, 500, totals)
    Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread())

/// Far out, the log probability is minus half the quadratic form: x²/(1 + ρ) at x = y.
[<Theory; InlineData(-1e5); InlineData(-5e7); InlineData(-1e20)>]
let ``the bivariate normal cdf holds at any distance`` (x: float) =
    let diagonal (z: Formula) =
        Normal.logJointCdf z z (Formula.constant 0.5)

    near 1e-8 (-x * x / 1.5) ((Elementwise.map diagonal [| x |])[0])
