/// The terms of pairs, and of one margin alone.
module internal Copula.Model.PairTerms

/// `first` is where the copula's parameters start, and the blocks' rows are units with these weights.
let bind (first: int) (weights: float[] option) (blocks: Block list) (dependence: float[][]) (family: Family) : Term[] =
    let hasLink = dependence.Length > 0 && family.Size > 0

    let ofBlock (block: Block) : Term =
        let sources =
            Array.append block.Sources (CopulaSources.ofUnits first dependence family block.Rows)

        let kernel (withPlugIns: bool) : Kernel * int[] =
            let active = Sources.active withPlugIns sources

            let build () : Kernel =
                let theta = CopulaSources.parameters block.Sources.Length dependence family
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
                Weights = weights |> Option.map (Vectors.gather block.Rows)
                Sources = sources
                Kernel = fun withPlugIns -> if withPlugIns then kernel true else usual
            }

    blocks |> List.map ofBlock |> Array.ofList

/// The terms of rows that each join two roles, and belong to these units.
let ofRoles
    (units: int[])
    (weights: float[] option)
    (start: Point)
    (roles: Role[])
    : float[][] -> Family -> Term[] =
    Blocks.build start roles
    |> List.map (fun block ->
        { block with
            Rows = block.Rows |> Array.map (Array.get units)
        })
    |> bind start.Dense.Length weights

/// The terms of pairs whose members have these slots in their margins, or −1 where nothing is known of one.
/// The blocks are made once, for any family.
let ofMargins
    (margins: MarginModel[])
    (slots: int[][])
    (start: Point)
    (orientation: Orientation)
    : float[][] -> Family -> Term[] =
    let role (m: int) : Role =
        {
            Placement = margins[min m (margins.Length - 1)].Placement
            Slots = slots[m]
            IsSurvival = orientation.UsesSurvival m
        }

    bind start.Dense.Length margins[0].Data.Weights (Blocks.build start (Array.init 2 role))

/// A margin's terms under working independence.
let alone (model: MarginModel) (start: Point) : Term[] =
    let count = model.Data.Times.Count

    let role =
        {
            Placement = model.Placement
            Slots = Array.init count id
            IsSurvival = true
        }

    let absent =
        { role with
            Slots = Array.create count -1
        }

    Array.append
        (ofRoles model.Data.PairOf model.Data.Weights start [| role; absent |] [||] Family.independence)
        [| Term.ofMargin model |]
