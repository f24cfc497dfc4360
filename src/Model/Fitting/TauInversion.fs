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
/// (Oakes 1989), whatever the family and the orientation. Heavy ties hide it too, and a corner is then a whole cell.
let private ofOrderable (orientation: Orientation) (family: Family) (isCoarse: bool) (ranks: Ranks) : float =
    let blocks = Joint(ranks, false).Corners

    // By step, each member's survival halfway down it; or after it, and then before it.
    let margins =
        [|
            for fit in [ ranks.First; ranks.Second ] ->
                if isCoarse then
                    let inside =
                        fit.Survival |> Array.map (fun s -> System.Math.Clamp(s, 1e-12, 1.0 - 1e-12))

                    [| inside; Array.append inside[..0] inside |]
                else
                    [| Ranks.halfway fit |]
        |]

    let excess (x: Formula[]) (p: Formula[]) : Formula[] =
        let position (m: int) (s: Formula) : Formula =
            if orientation.UsesSurvival m then
                log s
            else
                Formula.log1p -s

        let later (m: int) (s: Formula) : Side =
            (if orientation.UsesSurvival m then
                 Side.Below
             else
                 Side.Above) (
                position m s
            )

        let mass = Mass.logOf family p

        let logRatio =
            if isCoarse then
                let beyond (a: int) (b: int) : Formula =
                    exp (mass (later 0 x[2 + a]) (later 1 x[4 + b]))

                let ofRest (difference: Formula) : Formula =
                    log -(LogScale.atMost (Formula.constant -1e-18) -difference)

                ofRest (beyond 1 1 - beyond 1 0 - beyond 0 1 + beyond 0 0) + ofRest (beyond 0 0)
                - ofRest (beyond 1 0 - beyond 0 0)
                - ofRest (beyond 0 1 - beyond 0 0)
            else
                let at (m: int) : Side = Side.At(position m x[2 + m])
                let after (m: int) : Side = later m x[2 + m]

                mass (at 0) (at 1) + mass (after 0) (after 1)
                - mass (at 0) (after 1)
                - mass (after 0) (at 1)

        [| x[0] / (1.0 + exp logRatio) - x[1] / (1.0 + exp -logRatio) |]

    let direction = orientation.Sign * Crossing.direction family

    let equation (t: float) : float =
        blocks
        |> Seq.sumBy (fun block ->
            let place (steps: int[]) (margin: float[]) : float[] =
                Vectors.tabulate block.Count (fun at -> margin[steps[at]])

            let columns =
                Array.concat
                    [
                        [| block.Concordant[.. block.Count - 1]; block.Discordant[.. block.Count - 1] |]
                        Array.map (place block.First) margins[0]
                        Array.map (place block.Second) margins[1]
                    ]

            family.Kernels.Sum(excess, columns, [| direction * t |])[0])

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

let private isCoarse (plan: Plan) : bool =
    not plan.IsPublished && plan.Choices |> Option.exists (Array.exists _.IsCoarse)

let obstacle (plan: Plan) (family: Family) : string option =
    if plan.Method = Method.TauInversion && family.Size > 1 then
        Some $"`Method = tau` estimates one parameter, but {family.Name} has {family.Size}. Use `Method = two-stage`."
    else
        None

/// The parameter, or the nearest end of its range.
let estimate (plan: Plan) (pairs: Pairs) (family: Family) : float =
    obstacle plan family |> Option.iter Fail.badInput

    let ranks () : Ranks =
        Ranks.ofPairs Orientation.Survival pairs

    if not (pairs.IsCensored || isCoarse plan) then
        Measures.nearestTheta family [||] (plan.Orientation.Sign * fst (sampleTau pairs))
    elif plan.IsPublished then
        fst (published family plan.Orientation.Sign (ranks ()))
    else
        ofOrderable plan.Orientation family (isCoarse plan) (ranks ())

/// The estimate's standard error, where there is a formula for it.
let standardError (plan: Plan) (pairs: Pairs) (family: Family) (theta: float) : float option =
    if pairs.IsCensored || isCoarse plan then
        None
    else
        Some(snd (sampleTau pairs) / abs ((Measures.tauWithGradient family [| theta |])[1]))
