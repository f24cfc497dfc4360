/// The distribution K(v) of V = S(T1, T2), estimated at v = 0, 1/n, …, 1.
module internal Copula.Model.KendallProcess

open System

/// The mass of V at each multiple of 1/n, where a pair's V counts itself: (later pairs + 1)/n. Under censoring each
/// cell has the mass that Dabrowska's estimate gives it (Wang and Wells 2000), and its V is rounded up to the grid.
let private masses (joint: Joint) : float[] =
    let n = joint.Ranks.Count
    let masses, size = Array.zeroCreate<float>(n + 2), float n

    if joint.Ranks.IsCensored then
        for before, row in Seq.pairwise joint.Rows do
            for l in 1 .. row.Length - 1 do
                let index = Math.Min(n, int (size * row[l] + (1.0 - 1e-7))) + 1
                masses[index] <- masses[index] + (before[l - 1] - before[l] - row[l - 1] + row[l])
    else
        let share = 1.0 / size

        for later in joint.Later do
            masses[int later + 1] <- masses[int later + 1] + share

    masses

/// The same with ties broken at random, on average: a pair's V is then the joint survival at a uniform point of its cell
/// (Genest, Nešlehová and Rémillard 2014). To count every tie as earlier would put too much of V near zero.
let private massesAcrossTies (joint: Joint) : float[] =
    let ranks, n = joint.Ranks, joint.Ranks.Count
    let masses, size = Array.zeroCreate<float>(n + 2), float n

    // In pairs: those later in both, those tied in the first or the second alone, and the others in the cell.
    let spread (mass: float) (later: float) (first: float) (second: float) (both: float) : unit =
        let points (tied: float) : int = min 24 (1 + int (abs tied + abs both))
        let across, along = points first, points second

        for a in 0 .. across - 1 do
            for b in 0 .. along - 1 do
                let s, t = (float a + 0.5) / float across, (float b + 0.5) / float along
                let count = later + s * first + t * second + s * t * both

                let index =
                    Math.Clamp(int (count + (if ranks.IsCensored then 1.0 - 1e-7 else 0.5)), 0, n)
                    + 1

                masses[index] <- masses[index] + mass / float (across * along)

    if ranks.IsCensored then
        let others (fit: StepFit) (step: int) : float =
            1.0 - 1.0 / float fit.Risk.Events[step - 1]

        for k, (before, row) in Seq.indexed (Seq.pairwise joint.Rows) do
            for l in 1 .. row.Length - 1 do
                let mass = before[l - 1] - before[l] - row[l - 1] + row[l]
                let a, b = others ranks.First (k + 1), others ranks.Second l

                spread
                    mass
                    (size * row[l])
                    (size * a * (before[l] - row[l]))
                    (size * b * (row[l - 1] - row[l]))
                    (size * a * b * mass)
    else
        let beyond (a: int) (b: int) : float[] =
            joint.At(Array.map ((+) -a) ranks.First.Risk.Step, Array.map ((+) -b) ranks.Second.Risk.Step)
            |> Array.map (fun share -> Math.Round(size * share))

        let later, first, second, all = beyond 0 0, beyond 1 0, beyond 0 1, beyond 1 1

        for i in 0 .. n - 1 do
            spread
                (1.0 / size)
                later[i]
                (first[i] - later[i])
                (second[i] - later[i])
                (all[i] - first[i] - second[i] + later[i] - 1.0)

    masses

/// One less the mass seen above each v (Yilmaz 2009, 1.77 and 1.83).
let private ofMasses (masses: float[]) : float[] =
    let values = Array.zeroCreate<float>(masses.Length - 1)
    let mutable above = 0.0

    for i in values.Length - 1 .. -1 .. 0 do
        above <- above + masses[i + 1]
        values[i] <- 1.0 - above

    values

/// The estimate as the tests define it, where a tie is not later. Their replicates have the same ties.
let estimate (joint: Joint) : float[] = ofMasses (masses joint)

/// The estimate of the K of the times before they were rounded. Without ties it is the same.
let acrossTies (joint: Joint) : float[] =
    if
        [ joint.Ranks.First; joint.Ranks.Second ]
        |> List.exists (fun fit -> fit.Risk.Count < fit.Risk.Data.Events)
    then
        ofMasses (massesAcrossTies joint)
    else
        estimate joint

/// The first multiple of 1/n at which the estimate is consistent. Below the end of either Kaplan-Meier curve, some of
/// the mass above v lies beyond follow-up.
let firstIdentified (ranks: Ranks) : int =
    let ending =
        max (Array.last ranks.First.Survival) (Array.last ranks.Second.Survival)

    int (ceil (float ranks.Count * ending - 1e-7))

[<NoEquality; NoComparison>]
type Curve = { V: float[]; K: float[] }

/// The estimate where it is consistent.
let curve (joint: Joint) : Curve =
    let from, n = firstIdentified joint.Ranks, float joint.Ranks.Count
    let values = (acrossTies joint)[from..]

    {
        V = Vectors.tabulate values.Length (fun i -> float (from + i) / n)
        K = values |> Array.map (fun value -> if abs value < 1e-12 then 0.0 else value)
    }

/// The log of a generator that is 1 at `Origin`.
[<NoEquality; NoComparison>]
type GeneratorCurve =
    {
        V: float[]
        LogPhi: float[]
        Origin: float
    }

/// log φ(v) = ∫ dt/(t − K(t)) from the middle of the range (Genest and Rivest 1993), with K linear between multiples of
/// 1/n. K(v) − v is kept at 1/(2n) or more, so that φ falls.
let generator (joint: Joint) : GeneratorCurve =
    let kendall, n = curve joint, float joint.Ranks.Count

    let inside =
        Vectors.indicesWhere kendall.V.Length (fun i -> kendall.V[i] > 0.0 && kendall.V[i] < 1.0)

    if inside.Length < 2 then
        Fail.noEstimate "Censoring hides almost all of Kendall's distribution."

    let step (total: float) (a: float, b: float) : float =
        total
        - (if abs (b - a) < 1e-6 * a then
               2.0 / (a + b)
           else
               log (b / a) / (b - a))
          / n

    let logs =
        inside
        |> Array.map (fun i -> max (0.5 / n) (kendall.K[i] - kendall.V[i]))
        |> Array.pairwise
        |> Array.scan step 0.0

    let middle = (inside.Length - 1) / 2

    {
        V = Vectors.gather inside kendall.V
        LogPhi = logs |> Array.map (fun x -> x - logs[middle])
        Origin = kendall.V[inside[middle]]
    }
