namespace Copula.Model

/// The members that one margin describes: those of one side, or of both if it is shared.
[<NoEquality; NoComparison>]
type internal MarginData =
    {
        Name: string
        Times: Times
        /// Centred.
        Covariates: Covariates
        Centres: float[]
        /// The pair or cluster of each slot.
        PairOf: int[]
        /// Each unit's sampling weight.
        Weights: float[] option
    }

    /// The risk sets, by stratum and with the weights.
    member this.RiskSets() : RiskSets =
        { (match this.Covariates.Strata with
           | Some strata -> RiskSets.stratified strata.Rows this.Times
           | None -> RiskSets.ofTimes this.Times) with
            Weights = this.Weights |> Option.fold (fun _ -> Vectors.gather this.PairOf) [||]
        }

    /// The same with the covariates as they were given.
    member this.Uncentred: MarginData =
        { this with
            MarginData.Covariates.Columns =
                Array.map2 (fun column centre -> Array.map ((+) centre) column) this.Covariates.Columns this.Centres
            Centres = Array.zeroCreate this.Centres.Length
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal MarginData =
    /// `advice` ends the message if a covariate is constant or collinear.
    let make (name: string) (times: Times) (covariates: Covariates) (pairOf: int[]) (advice: string) : MarginData =
        let columns, centres = Covariates.centre covariates.Columns
        Covariates.requireFullRank $"in the data for '{name}'" advice covariates.Names columns

        for strata in Option.toList covariates.Strata do
            let rows = strata.Rows |> Array.filter (Array.isEmpty >> not)

            let within (column: float[]) : float[] =
                rows
                |> Array.collect (fun stratum -> stratum |> Array.map (fun i -> column[i] - column[stratum[0]]))

            Covariates.requireFullRank
                "within each stratum"
                "Take it out of the formula."
                covariates.Names
                (Array.map within columns)

        {
            Name = name
            Times = times
            Covariates = { covariates with Columns = columns }
            Centres = centres
            PairOf = pairOf
            Weights = None
        }

    /// The covariates without any column that is constant, or a combination of those before it.
    let determined (covariates: Covariates) : Covariates =
        let centred = fst (Covariates.centre covariates.Columns)
        let gram = Array.map (Dense.multiply centred) centred

        let add (kept: int[]) (k: int) : int[] =
            let more = Array.append kept [| k |]

            if
                Array.min centred[k] < Array.max centred[k]
                && (Dense.cholesky (Dense.select more gram)).IsSome
            then
                more
            else
                kept

        let kept = Array.fold add [||] (Array.init centred.Length id)

        { covariates with
            Names = Array.map (Array.get covariates.Names) kept
            Columns = Array.map (Array.get covariates.Columns) kept
        }

    let weighted (weights: float[] option) (data: MarginData) : MarginData = { data with Weights = weights }
