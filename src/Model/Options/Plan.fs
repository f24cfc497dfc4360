namespace Copula.Model

/// What the data chose for a margin. Replicates keep it, so that they estimate the same thing.
type internal MarginChoice =
    {
        Knots: float[]
        /// Whether its ties are so heavy that an event is taken as the whole of its step.
        IsCoarse: bool
    }

/// Settings with every default filled in for the data at hand, and known to be a combination that works.
[<NoEquality; NoComparison>]
type internal Plan =
    {
        Settings: Settings
        /// One for each member, even if shared.
        Margins: Margin[]
        Method: Method
        Orientation: Orientation
        /// Whether there are covariates, and the user named neither a method nor margins. A wrong family biases every
        /// coefficient that is estimated with it, so each then comes from its margin alone where that is valid, and has
        /// sandwich errors where it is not.
        GuardsEffects: bool
        /// One for each margin that is estimated; None until the data have been seen.
        Choices: MarginChoice[] option
    }

    member this.IsPublished: bool = this.Settings.Conventions = Conventions.Published
    member this.IsRankBased: bool = this.Margins |> Array.forall _.IsRankBased

    /// The settings with the defaults written out. The count of replicates is then a named one.
    member this.Resolved: Settings =
        { this.Settings with
            Margins = Some this.Margins[0]
            SecondMargin = Some this.Margins[1]
            Method = Some this.Method
            Orientation = Some this.Orientation
            StopsEarly = None
        }
