/// The fast ways of running a formula agree with the careful one.
module Copula.Properties.Tiers

open System
open Xunit
open Copula.Model

let private families =
    let usual = Family.all |> List.filter _.Spec.HasDensity

    usual
    @ ([ Family.frank; Family.joe ]
       |> List.choose (Enlarged.find >> Result.toOption)
       |> List.map _.Family)

let private patterns (x: Formula[]) =
    [
        for first in [ Side.At; Side.Below; Side.Above ] do
            for second in [ Side.At; Side.Below; Side.Above ] -> first x[0], second x[1]
    ]

/// From next to independence to next to perfect dependence.
let private drawParameter (random: RandomStream) (parameter: Parameter) =
    let size = exp (14.0 * random.Uniform() - 9.0)

    if Double.IsFinite parameter.Upper then
        parameter.Lower
        + (parameter.Upper - parameter.Lower) * (0.001 + 0.998 * random.Uniform())
    elif Double.IsFinite parameter.Lower then
        parameter.Lower + size
    else
        Math.CopySign(size, random.Uniform() - 0.5)

[<Fact>]
[<Trait("Speed", "Slow")>]
let ``the linear scale gives what the log scale gives, far into the tails`` () =
    let random = RandomStream(1L, 0L)

    for family in families do
        let x = Array.init (2 + family.Size) Formula.Variable

        for first, second in patterns x do
            let mass = Mass.logOf family x[2..] first second

            let kernel =
                Kernel((fun i -> i < 2), [| mass |], Array.head >> Calculus.secondOrder x[2..] x x)

            let careful = Kernel((fun _ -> false), Calculus.secondOrder x[2..] x x mass)

            for _ in 1..100 do
                let logs = Array.init 2 (fun _ -> -exp(20.0 * random.Uniform() - 14.0))

                let at =
                    Array.append logs (family.Spec.Parameters |> Array.map (drawParameter random))

                let fast =
                    kernel.Run(at, logs |> Array.map Array.singleton, 1) |> Array.map Array.head

                // Where the log scale itself has few digits, its results scatter under a change in the last few bits.
                let nearby =
                    Array.init 8 (fun _ ->
                        at |> Array.map (fun x -> x * (1.0 + 1e-13 * random.Uniform())) |> careful.At)

                // On either scale a mass above is a difference, good to about 1e-15. Next to where a series takes over,
                // each derivative divides that error by a parameter of 1e-3.
                let lost =
                    if first.IsAbove || second.IsAbove then
                        1e-15 / exp ((careful.At at)[0])
                    else
                        0.0

                for k, expected in careful.At at |> Array.indexed |> Array.filter (snd >> Double.IsFinite) do
                    let scatter =
                        nearby |> Array.map (fun outputs -> abs (outputs[k] - expected)) |> Array.max

                    if Double.IsFinite scatter && lost < 1e-4 then
                        let digits =
                            if k = 0 then 1e-10 + lost
                            elif k <= family.Size then 1e-6 + 1e3 * lost
                            else 1e-4 + 1e6 * lost

                        Assert.True(
                            abs (fast[k] - expected) <= digits * max 1.0 (abs expected) + 100.0 * scatter,
                            $"{family.Name} at %A{at}, output {k} of %A{fast}: expected {expected}."
                        )

[<Fact>]
let ``a likelihood's sum over corners gives the careful mass, also in rows where it would cancel`` () =
    let random, x = RandomStream(1L, 0L), Array.init 5 Formula.Variable

    let sides at =
        [ Side.At x[at]; Side.Above x[at]; Side.BetweenFromAbove(x[at], x[at + 1]) ]

    // The first blocks are concordant, and the last far from it.
    let u = random.Uniforms 300 |> Array.map (fun u -> 0.02 + 0.8 * u)
    let v = u |> Array.mapi (fun i value -> if i < 200 then value else 0.02 * value)

    let columns =
        [|
            for column in [ u; v ] do
                for factor in [ 1.0; 1.2 ] -> column |> Array.map ((*) factor >> log)
        |]

    for family, theta in [ Family.clayton, 8.0; Family.gumbel, 3.0; Family.frank, 9.0 ] do
        for first, second in List.allPairs (sides 0) [ Side.At x[2]; Side.BetweenFromBelow(x[2], x[3]) ] do
            let masses (logOf: Family -> Formula[] -> Side -> Side -> Formula) =
                Kernel((fun i -> i < 4), [| logOf family x[4..] first second |]).Run(Array.create 5 theta, columns, 300)[0]

            Array.iter2 (near 1e-7) (masses Mass.logOf) (masses Mass.inLikelihood)

[<Fact>]
let ``a compiled tape gives the same bits as an interpreted one`` () =
    let random = RandomStream(1L, 0L)
    let columns = Array.init 2 (fun _ -> Elementwise.log (random.Uniforms 75))
    let x = Array.init 3 Formula.Variable

    for family in [ Family.frank; Family.gaussian ] do
        let formulas =
            Calculus.secondOrder x x x (Mass.logOf family x[2..] (Side.At x[0]) (Side.Above x[1]))

        let tape =
            Tapes.compile (fun variable -> variable < 2) false (Array.map (Tapes.expand ()) formulas)

        let compiled = Machine.compile tape

        let outputs tape =
            let rows = Dense.zeros formulas.Length 75
            Assert.Equal(75, Machine.run tape [| 0.0; 0.0; 0.6 |] columns 0 75 rows [||])
            Array.concat rows

        Assert.True(compiled.EachRow.Length < tape.EachRow.Length / 2)
        Assert.Equal<float>(outputs tape, outputs compiled)

[<Fact>]
let ``a builder gets a kernel for each value that it captures, however deep`` () =
    let store = KernelStore()

    let times factor =
        fun (x: Formula) -> x * Formula.constant factor

    let atThree (f: Formula -> Formula) = store.At(Array.map f, [| 3.0 |])[0]
    Assert.Equal<float>([ 6.0; 15.0; 6.0 ], [ for factor in [ 2.0; 5.0; 2.0 ] -> atThree (times factor) ])

// A builder that captured a sample would add a kernel for each replicate.
[<Fact>]
let ``further replicates build no further kernels`` () =
    let family =
        Family.archimedean "copy" (Parameter.above "theta" 1.0) (fun theta ->
            {
                Phi = (fun u -> (-log u) ** theta)
                Inverse = (fun s -> exp -(s ** (1.0 / theta)))
            })

    let builtAfter seed =
        for censoring in [ 0.0; 0.3 ] do
            let settings =
                { Settings.defaults with
                    Bootstrap = 19
                    Tests = Some Test.all
                }

            simulate Family.gumbel 0.4 60 censoring seed
            |> Check.run settings [ family ]
            |> ok
            |> ignore

        family.Kernels.Count

    let first = builtAfter 1
    Assert.InRange(builtAfter 2, first, first + 5)
