/// P-values from replicates. NaN marks a statistic that failed.
module internal Copula.Model.PValues

open System

/// For each value, its p-value among them all: the share that is at least as extreme, or twice the smaller tail.
/// With the observed value among B replicates, that is (1 + exceedances)/(1 + B). A failed value gets 1.
let amongAll (tail: Tail) (values: float[]) : float[] =
    let sorted = values |> Array.filter (Double.IsNaN >> not) |> Array.sort

    // Statistics of ranks can be equal but for rounding.
    let pValue (value: float) : float =
        let slack = if Double.IsFinite value then 1e-9 * abs value else 0.0

        let upper =
            float (sorted.Length - Sorting.countBelow sorted (value - slack))
            / float sorted.Length

        let lower = float (Sorting.countAtMost sorted (value + slack)) / float sorted.Length

        if tail = Upper then
            upper
        else
            min 1.0 (2.0 * min upper lower)

    values
    |> Array.map (fun value -> if Double.IsNaN value then 1.0 else pValue value)

/// Each sample's evidence against a family, Σ weight/√p, given each test's weight and its p-values for the same samples. One very
/// small p-value is enough, as with the smallest p-value, but several that are fairly small add up too.
let evidence (byTest: (float * float[]) list) : float[] =
    Vectors.tabulate (snd byTest.Head).Length (fun i ->
        byTest |> List.sumBy (fun (weight, values) -> weight / sqrt values[i]))

/// The mass c at zero and the scale λ of c + (1 − c) λχ²₁ (Yilmaz 2009, 2.11): λ is the slope, through the origin,
/// of the positive replicates against χ²₁ quantiles.
let fitScaledChiSquared (replicates: float[]) : float * float =
    let positive = replicates |> Array.filter (fun value -> value > 0.0) |> Array.sort

    let quantiles =
        Vectors.tabulate positive.Length (fun i -> Special.chiSquaredQuantile ((float i + 0.5) / float positive.Length))

    if positive.Length < 5 then
        Fail.noEstimate
            $"Only {positive.Length} replicates were above zero, too few to fit a scaled chi-squared. Raise `Bootstrap`."

    float (replicates.Length - positive.Length) / float (replicates.Length + 1),
    Vectors.dot positive quantiles / Vectors.dot quantiles quantiles
