/// The estimate at which a family's Kendall's tau is the data's.
module internal Copula.Model.TauInversion

let private sampleTau (pairs: Pairs) : float * float =
    KendallTau.uncensored pairs.First.Times.Left pairs.Second.Times.Left

/// The parameter at which tau is Brown, Hollander and Korwar's, and that tau.
let published (family: Family) (sign: float) (ranks: Ranks) : float * float =
    let tau = sign * KendallTau.brownHollanderKorwar ranks

    if System.Double.IsNaN tau then
        Fail.noEstimate "Kendall's tau has no estimate, because no two pairs can be ordered."

    Measures.nearestTheta family [||] tau, tau

/// Censoring hides the tau of all pairs, but not the tau of those that can be ordered. This is the parameter at which
/// the family expects the latter: two pairs are concordant with odds equal to the cross ratio at their corner
/// (Oakes 1989), whatever the family and the orientation.
let private ofOrderable (orientation: Orientation) (family: Family) (ranks: Ranks) : float =
    let blocks = Joint(ranks, false).Corners
    let first, second = Ranks.halfway ranks.First, Ranks.halfway ranks.Second

    let excess (x: Formula[]) (p: Formula[]) : Formula[] =
        let sides (m: int) : Side * Side =
            if orientation.UsesSurvival m then
                Side.At(log x[m]), Side.Below(log x[m])
            else
                Side.At(Formula.log1p -x[m]), Side.Above(Formula.log1p -x[m])

        let (atFirst, afterFirst), (atSecond, afterSecond), mass =
            sides 0, sides 1, Mass.logOf family p

        let logRatio =
            mass atFirst atSecond + mass afterFirst afterSecond
            - mass atFirst afterSecond
            - mass afterFirst atSecond

        [| x[2] / (1.0 + exp logRatio) - x[3] / (1.0 + exp -logRatio) |]

    let direction = orientation.Sign * Crossing.direction family

    let equation (t: float) : float =
        blocks
        |> Seq.sumBy (fun block ->
            let place (margin: float[]) (steps: int[]) : float[] =
                Vectors.tabulate block.Count (fun at -> margin[steps[at]])

            let columns =
                [|
                    place first block.First
                    place second block.Second
                    block.Concordant
                    block.Discordant
                |]

            family.Kernels.Sum(("orderable tau", orientation), excess, columns, [| direction * t |])[0])

    if Seq.isEmpty blocks then
        Fail.noEstimate "Kendall's tau has no estimate, because no two pairs can be ordered."

    let lower, upper = Crossing.range family direction
    let at = direction * List.head (Parameter.spread family.Spec.Parameters[0])
    let value = equation at

    direction
    * Crossing.find
        false
        lower
        upper
        {
            At = at
            Value = value
            Slope = -20.0 * abs value
        }
        equation

/// The parameter, or the nearest end of its range.
let estimate (plan: Plan) (pairs: Pairs) (family: Family) : float =
    if family.Size <> 1 then
        Fail.badInput
            $"`Method = tau` estimates one parameter, but {family.Name} has {family.Size}. Use `Method = two-stage`."

    let ranks () : Ranks =
        Ranks.ofPairs Orientation.Survival pairs

    if not pairs.IsCensored then
        Measures.nearestTheta family [||] (plan.Orientation.Sign * fst (sampleTau pairs))
    elif plan.IsPublished then
        fst (published family plan.Orientation.Sign (ranks ()))
    else
        ofOrderable plan.Orientation family (ranks ())

/// The estimate's standard error, where there is a formula for it.
let standardError (pairs: Pairs) (family: Family) (theta: float) : float option =
    if pairs.IsCensored then
        None
    else
        Some(snd (sampleTau pairs) / abs ((Measures.tauWithGradient family [| theta |])[1]))
