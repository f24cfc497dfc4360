/// The rank correlations of the earlier of two times with the second, as of progression-free with overall survival.
/// With K the copula of the survival functions, Pr(earlier > p, second > y) = K(S1(p), S2(max(p, y))).
module internal Copula.Model.EarlierTime

/// Tau and rho from the cells of a grid that takes every `stride`-th stop. `joint[i][j]` is K(u[i], v[j]).
let private onGrid (joint: float[][]) (v: float[]) (stride: int) : float[] =
    let mutable discordant = 0.0
    let mutable meanSurvival = 0.0

    for i in 0..stride .. v.Length - 2 do
        let next = i + stride
        let near, far = joint[i], joint[next]

        for j in 0..stride .. v.Length - 2 do
            let later = j + stride

            if j >= i then
                let alongFirst = near[j] - far[j] + near[later] - far[later]
                let alongSecond = near[j] - near[later] + far[j] - far[later]
                discordant <- discordant + (if i = j then 0.5 else 1.0) * alongFirst * alongSecond

            let corners =
                near[max i j] + near[max i later] + far[max next j] + far[max next later]

            meanSurvival <- meanSurvival + 0.25 * corners * (near[i] - far[next]) * (v[j] - v[later])

    [| 1.0 - discordant; 12.0 * meanSurvival - 3.0 |]

/// Kendall's tau and Spearman's rho, given the stops of `MarginPath`. A grid's error falls as the square of its
/// spacing, which Richardson's extrapolation removes.
let correlations (copula: Copula) (stops: float[][]) : float[] =
    let whole (m: int) : float[] =
        Array.concat [ [| 1.0 |]; stops[m]; [| 0.0 |] ]

    let u, v = whole 0, whole 1

    let row (i: int) : float[] =
        let from = max 0 (i - 2)
        let seconds = Vectors.tabulate (v.Length - from) (fun k -> 1.0 - v[from + k])
        let cdfs = Copula.cdfs (Array.create seconds.Length (1.0 - u[i])) seconds copula
        Vectors.tabulate v.Length (fun j -> if j < from then nan else u[i] + v[j] - 1.0 + cdfs[j - from])

    let joint = Array.init u.Length row

    (onGrid joint v 1, onGrid joint v 2)
    ||> Array.map2 (fun fine coarse -> System.Math.Clamp(fine + (fine - coarse) / 3.0, -1.0, 1.0))
