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
        /// The pair of each slot.
        PairOf: int[]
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
        Covariates.requireFullRank $"in {name}" advice covariates.Names columns

        {
            Name = name
            Times = times
            Covariates = { covariates with Columns = columns }
            Centres = centres
            PairOf = pairOf
        }
