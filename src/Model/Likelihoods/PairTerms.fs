/// The terms of pairs, and of one margin alone.
module internal Copula.Model.PairTerms

/// `first` is where the copula's parameters start. With `dependence`, an intercept column and then the centred
/// covariates, the first parameter is a link of their linear predictor.
let bind (first: int) (blocks: Block list) (dependence: float[][]) (family: Family) : Term[] =
    let hasLink = dependence.Length > 0 && family.Size > 0

    let ofBlock (block: Block) : Term =
        let own (k: int) : Source =
            if not hasLink then
                Source.Free(first + k)
            elif k = 0 then
                Source.Linear(first, dependence |> Array.map (Vectors.gather block.Rows))
            else
                Source.Free(first + dependence.Length + k - 1)

        let sources = Array.append block.Sources (Array.init family.Size own)

        let kernel (withPlugIns: bool) : Kernel * int[] =
            let active =
                Vectors.indicesWhere sources.Length (fun i ->
                    not sources[i].IsKnown && (withPlugIns || not sources[i].IsPlugIn))

            let build () : Kernel =
                let theta =
                    Array.init family.Size (fun k ->
                        let variable = Formula.Variable(block.Sources.Length + k)

                        if hasLink && k = 0 then
                            Parameter.ofPredictor family.Spec.Parameters[0] variable
                        else
                            variable)

                let inner = Array.append block.Inner.All theta
                let placeholders = Array.init inner.Length (fun i -> Formula.Variable(-10 - i))

                let outer =
                    Blocks.term family block (block.Inner.With placeholders) placeholders[inner.Length - family.Size ..]

                Kernel(
                    (fun i -> Sources.isColumn sources[i]),
                    Array.append [| outer |] inner,
                    fun f -> Calculus.secondOrder (Array.map Formula.Variable active) placeholders f[1..] f[0]
                )

            family.Kernels.Get((block.Key, hasLink, withPlugIns), build), active

        let usual = kernel false

        KernelTerms.toTerm
            {
                Units = block.Rows
                Sign = block.Sign
                Sources = sources
                Kernel = fun withPlugIns -> if withPlugIns then kernel true else usual
            }

    blocks |> List.map ofBlock |> Array.ofList

/// The terms of pairs whose members have these slots in their margins, or −1 where nothing is known of one.
/// `susceptible` is the index of the first member's cure parameter. The blocks are made once, for any family.
let ofMargins
    (margins: MarginModel[])
    (slots: int[][])
    (susceptible: int option)
    (start: Point)
    (orientation: Orientation)
    : float[][] -> Family -> Term[] =
    let role (m: int) : Role =
        {
            Placement = margins[min m (margins.Length - 1)].Placement
            Slots = slots[m]
            IsSurvival = orientation.UsesSurvival m
        }

    bind start.Dense.Length (Blocks.build start susceptible (Array.init 2 role))

/// A margin's terms under working independence.
let alone (model: MarginModel) (susceptible: int option) (start: Point) : Term[] =
    let count = model.Data.Times.Count

    let role =
        {
            Placement = model.Placement
            Slots = Array.init count id
            IsSurvival = true
        }

    let blocks =
        Blocks.build
            start
            susceptible
            [|
                role
                { role with
                    Slots = Array.create count -1
                }
            |]
        |> List.map (fun block ->
            { block with
                Rows = block.Rows |> Array.map (Array.get model.Data.PairOf)
            })

    Array.append (bind 0 blocks [||] Family.independence) [| Term.ofMargin model |]
