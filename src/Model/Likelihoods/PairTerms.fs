/// The terms of pairs, and of one margin alone.
module internal Copula.Model.PairTerms

let private compile (family: Family) (form: RowForm) (hasLink: bool) (withPlugIns: bool) : Kernel =
    let sources = CopulaSources.withForm form hasLink family

    let inner =
        Array.append form.Formulas (CopulaSources.parameters form.Sources.Length hasLink family)

    let placeholders = Array.init inner.Length (fun i -> Formula.Variable(-10 - i))
    let ofMargins, theta = Array.splitAt form.Formulas.Length placeholders
    let unknowns = Array.map Formula.Variable (Sources.active withPlugIns sources)

    Kernel(
        Array.get sources >> Sources.isColumn,
        Array.append [| Blocks.term family form (Ingredients.Of ofMargins) theta |] inner,
        fun f -> Calculus.secondOrder unknowns placeholders f[1..] f[0]
    )

/// `first` is where the copula's parameters start, and the blocks' rows are units with these weights.
let bind (first: int) (weights: float[] option) (blocks: Block list) (dependence: float[][]) (family: Family) : Term[] =
    let hasLink = dependence.Length > 0 && family.Size > 0

    let ofBlock (block: Block) : Term =
        let sources =
            Array.append block.Sources (CopulaSources.ofUnits first dependence family block.Rows)

        let kernel (withPlugIns: bool) : Kernel * int[] =
            let form = block.Form
            family.Kernels.Get(fun () -> compile family form hasLink withPlugIns), Sources.active withPlugIns sources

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
let ofRoles (units: int[]) (weights: float[] option) (start: Point) (roles: Role[]) : float[][] -> Family -> Term[] =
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
