/// What every family must satisfy, in every orientation.
module Copula.Properties.Contract

open System
open Xunit
open FsCheck.FSharp
open Copula.Model
open Copula.Laws

let private plain =
    Family.archimedean "plain" (Parameter.above "theta" 1.0) (fun theta ->
        {
            Phi = fun u -> (1.0 - log u) ** theta - 1.0
            Inverse = fun s -> exp (1.0 - (1.0 + s) ** (1.0 / theta))
        })

/// Not symmetric in its members.
let private lopsided =
    Family.ofCdf "lopsided" [ Parameter.between "theta" -0.3 0.3 ] (fun p u v ->
        u * v * (1.0 + p[0] * u * (1.0 - u) * (1.0 - v)))

let private families = Family.all @ [ plain; lopsided ]

let names = [ for family in families -> [| box family.Name |] ]

let private named name =
    families |> List.find (fun family -> family.Name = name)

[<Theory; MemberData(nameof names)>]
[<Trait("Speed", "Slow")>]
let ``every family obeys the laws`` name = obeys (FamilyLaws.all (named name))

[<Fact>]
let ``a family that breaks a law gets a small counterexample`` () =
    // This density is negative in two corners once θ is past 1.
    let wide =
        Family.ofCdf "wide" [ Parameter.between "theta" 0.0 4.0 ] (fun p u v ->
            u * v * (1.0 + p[0] * (1.0 - u) * (1.0 - v)))

    let failure = Law.check 1 [ (FamilyLaws.all wide)[0] ] |> Assert.Single
    Assert.Matches(@"Shrunk:\s+\[\d\.\d\]", failure)
    Assert.Contains("its density is negative", failure)

    let wrongTau = Family.clayton |> Family.withTau (fun p -> p[0] / (p[0] + 1.0))
    Assert.Contains(Law.check 1 (FamilyLaws.all wrongTau), fun failure -> failure.Contains "The draws' tau")

/// What the laws cannot see through the public functions.
let private forCopulas name check =
    let family = named name

    holds 12 (Arb.zip (Generators.parameters family, Generators.point)) (fun (values, (u, v)) ->
        check family (Array.ofList values) u v)

let private slope f x = (f (x + 1e-5) - f (x - 1e-5)) / 2e-5

[<Theory; MemberData(nameof names)>]
let ``before it is cut to them, the cdf is within the Frechet bounds and has uniform margins`` name =
    forCopulas name (fun family theta u v ->
        let build (x: Formula[]) =
            [| Mass.logOf family x[2..] (Side.Below x[0]) (Side.Below x[1]) |]

        let cdf u v =
            exp (family.Kernels.At(build, Array.append [| log u; log v |] theta)[0])

        Assert.InRange(cdf u v, max 0.0 (u + v - 1.0) - 1e-12, min u v + 1e-12)
        near 1e-8 u (cdf u (1.0 - 1e-9))
        near 1e-8 v (cdf (1.0 - 1e-9) v)
        near 1e-8 0.0 (cdf u 1e-9)
        Assert.Equal(None, Validity.fault family theta))

[<Theory; MemberData(nameof names)>]
let ``a generator's inverse undoes it far into the tail, and a draw inverts the conditional distribution`` name =
    forCopulas name (fun family theta u w ->
        for generator in Option.toList (Family.logGenerator family) do
            let roundTrip (x: Formula[]) =
                [| (generator x[1..]).LogInverse((generator x[1..]).LogPhi x[0]) |]

            near 1e-10 -690.0 (family.Kernels.At(roundTrip, Array.append [| -690.0 |] theta)[0])

        if family.HasDensity then
            let logV =
                Sampling.conditionalQuantile family (Sampling.uniform theta) [| log u |] [| log w |]

            near 1e-8 w (Copula.cdfGivenFirst u (exp logV[0]) (ok (Copula.create (List.ofArray theta) family))))

/// Tawn's general path misses the ridge that its closed forms follow; FamilyTests has their values.
[<Fact>]
let ``closed forms equal the general path`` () =
    for family in
        families
        |> List.filter (fun family -> family.HasDensity && family <> Family.tawn) do
        if family.Spec.Tau.IsSome then
            holds 8 (Generators.parameters family) (fun values ->
                let theta = Array.ofList values
                near 1e-7 (Measures.tau family theta) ((Measures.integratedTau family theta)[0]))

        near 1e-7 (Measures.rho family family.Typical) (Measures.integratedRho family family.Typical)

    for family in families |> List.filter _.HasDensity do
        let theta = family.Typical
        let limit = Measures.limitingTail family theta

        let (lower, upper), (lowHigh, highLow) =
            Measures.tails family theta, Measures.oppositeTails family theta

        List.iter2
            (near 1e-6)
            [ lower; upper; lowHigh; highLow ]
            [ limit false false; limit true true; limit false true; limit true false ]

[<Fact>]
let ``tau and its inverse agree up to 0.999`` () =
    for family in families |> List.filter (fun family -> family.Size = 1) do
        let least, greatest = Measures.tauRange family [||]

        for tau in
            [ -0.999; -0.1; 0.001; 0.3; 0.999 ]
            |> List.filter (fun tau -> tau > least && tau < greatest) do
            let copula = Copula.ofTau tau [] family |> ok
            near 1e-8 tau (Copula.tau copula)

            for u, v in List.allPairs [ 0.0; 1e-300; 0.4; 1.0 ] [ 0.0; 1e-300; 0.4; 1.0 ] do
                let values =
                    [
                        Copula.cdf u v copula
                        Copula.cdfGivenFirst u v copula
                        Copula.cdfGivenSecond u v copula
                    ]

                Assert.True(
                    values |> List.forall (fun p -> p >= 0.0 && p <= 1.0),
                    $"{family} at tau {tau}, ({u}, {v}): {values}"
                )

                Assert.False(Double.IsNaN (Copula.logDensity u v copula).Value, $"{family} at tau {tau}, ({u}, {v})")

let private sides (x: Formula) =
    [ Side.At x; Side.Below x; Side.Above x ]

/// The log mass of one of the nine censoring patterns, with its gradient and Hessian in log u, log v and the parameters.
let private withDerivatives (family: Family) pattern (x: Formula[]) =
    let mass =
        Mass.logOf family x[2..] ((sides x[0])[pattern / 3]) ((sides x[1])[pattern % 3])

    Calculus.secondOrder x x x mass

let private checkDerivatives (family: Family) pattern (at: float[]) =
    let outputs point =
        family.Kernels.At(withDerivatives family pattern, point)

    let exact = outputs at

    for a in 0 .. at.Length - 1 do
        let numerical k =
            slope (fun x -> (outputs (Array.updateAt a x at))[k]) at[a]

        near 1e-3 (numerical 0) exact[1 + a]

        for b in 0..a do
            near 1e-3 (numerical (1 + b)) exact[1 + at.Length + a * (a + 1) / 2 + b]

    let byRow (columns: Formula[]) (p: Formula[]) =
        withDerivatives family pattern (Array.append columns p)

    let vector =
        family.Kernels.Map(byRow, [| Array.create 70 at[0]; Array.create 70 at[1] |], at[2..])

    Array.iter2 (fun scalar (rows: float[]) -> near 1e-7 scalar rows[69]) exact vector

[<Theory; MemberData(nameof names)>]
let ``derived derivatives equal numerical ones, and vector code equals scalar code`` name =
    forCopulas name (fun family theta u v ->
        for pattern in (if family.HasDensity then [ 0..5 ] else []) do
            checkDerivatives family pattern (Array.append [| log (0.9 * u); log (0.9 * v) |] theta))

[<Theory;
  InlineData("clayton", 0.0);
  InlineData("clayton", 1e-3);
  InlineData("frank", 0.0);
  InlineData("frank", 1e-2);
  InlineData("amh", 0.999)>]
let ``derivatives hold where a series takes over`` name theta =
    for pattern in [ 0; 1; 4 ] do
        checkDerivatives (ok (Family.ofName name)) pattern [| log 0.2; log 0.7; theta |]

[<Fact>]
let ``a wrong generator is refused with its fault`` () =
    let fault phi inverse =
        Family.archimedean "wrong" (Parameter.above "theta" 0.0) (fun theta ->
            {
                Phi = phi theta
                Inverse = inverse theta
            })
        |> Copula.create [ 0.5 ]
        |> Result.map (fun _ -> "accepted")
        |> Result.defaultWith _.Message

    Assert.Contains("does not undo", fault (fun t u -> u ** -t - 1.0) (fun t s -> (1.0 + s) ** -t))
    Assert.Contains("not convex", fault (fun t u -> (-(log u)) ** t) (fun t s -> exp -(s ** (1.0 / t))))

/// Family 4.2.20 of Nelsen (2006). At θ = 1, λ(v) = −v² (1 − exp (1 − 1/v)); the value is from a 30-digit integral.
[<Fact>]
let ``a plain generator that would overflow keeps a finite tau`` () =
    let steep =
        Family.archimedean "steep" (Parameter.above "theta" 0.0) (fun theta ->
            {
                Phi = fun u -> exp (u ** -theta) - exp 1.0
                Inverse = fun s -> log (s + exp 1.0) ** (-1.0 / theta)
            })

    near 1e-9 0.602435091785 (Copula.tau (ok (Copula.create [ 1.0 ] steep)))

[<Fact>]
let ``log probabilities that disagree are refused with their fault`` () =
    let fault change =
        Family.ofLogProbabilities "wrong" Family.tawn.Parameters (Family.tawn.Spec.Shape false)
        |> change
        |> Copula.create [ 2.0; 0.5; 0.9 ]
        |> Result.map (fun _ -> "accepted")
        |> Result.defaultWith _.Message

    let swapped = Family.withMembersSwapped (Family.tawn.Spec.Shape true)
    Assert.Contains("members are swapped", fault id)
    Assert.Contains("not radially symmetric", fault (swapped >> Family.withRadialSymmetry))
    Assert.Equal("accepted", fault swapped)

[<Theory;
  InlineData("clayton", "theta delta");
  InlineData("gumbel", "theta claytonTheta");
  InlineData("inverse-gaussian", "theta delta");
  InlineData("frank", "theta delta gamma");
  InlineData("plain", "theta delta gamma");
  InlineData("independence", "theta delta");
  InlineData("bb6", "theta delta gamma");
  InlineData("bb1", "")>]
let ``the larger family has only the powers that move the copula`` name (expected: string) =
    let parameters =
        Enlarged.find (named name)
        |> Result.map _.Family.Parameters
        |> Result.defaultValue []

    Assert.Equal(expected, parameters |> List.map _.Name |> String.concat " ")
