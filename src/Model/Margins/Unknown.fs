namespace Copula.Model

open System

/// Where a parameter, or a number that is reported, belongs in a fit.
[<RequireQualifiedAccess>]
type internal Place =
    | Tau
    | Parameter
    | Dependence
    /// Tau and the first parameter at one level of the dependence formula.
    | Level of int
    /// Tau among those who reach entry.
    | AtEntry
    /// For covariates at zero.
    | Baseline of part: int
    /// The same for covariates at their means, which is shown only if the other overflows.
    | BaselineAtMeans of part: int
    | Coefficient of part: int
    /// One that the design adds to a margin, such as the share who are not cured.
    | Further of part: int

    /// The margin that it belongs to.
    member this.Margin: int option =
        match this with
        | Baseline m
        | BaselineAtMeans m
        | Coefficient m
        | Further m -> Some m
        | _ -> None

/// What a likelihood does with a parameter.
[<RequireQualifiedAccess>]
type internal Treatment =
    | Free
    | Fixed of float
    /// Held at a first stage's estimate.
    | Staged of float
    /// Maximised out. The path through the sums that hold it keeps it apart from others of its name.
    | Profiled of path: int list

/// One row of a table of parameters. Families, margins, designs and users' likelihoods all declare theirs so, and a point
/// holds one working value for each row.
[<NoEquality; NoComparison>]
type internal Unknown =
    {
        Name: string
        Place: Place
        Treatment: Treatment
        /// The values that have a meaning.
        Range: Parameter
        /// Whether the working value is the link of that range, such as its log, and not the value itself.
        IsLinked: bool
        /// The ends of the search and its start, as working values.
        Lower: float
        Upper: float
        Start: float
        /// Confidence limits, from the estimate and the normal quantile times its standard error.
        Limits: float -> float -> float * float
    }

    member this.Natural(working: float) : float =
        if this.IsLinked then Parameter.valueAt this.Range working else working

    member this.Working(value: float) : float =
        if this.IsLinked then
            Parameter.toPredictor this.Range (Math.Clamp(value, this.Range.Lower, this.Range.Upper))
        else
            value

    /// The working value at which it is held.
    member this.Held: float voption =
        match this.Treatment with
        | Treatment.Fixed value -> ValueSome(this.Working value)
        | Treatment.Staged working -> ValueSome working
        | _ -> ValueNone

    member this.Moves: bool = this.Held.IsNone

    member this.IsOnBound(working: float) : bool =
        this.Moves && (working - this.Lower <= 1e-12 * min 1e12 (abs this.Lower) || this.Upper - working <= 1e-12 * min 1e12 (abs this.Upper))

    /// The same with the value itself as its working value.
    member this.Unlinked: Unknown =
        { this with
            IsLinked = false
            Lower = this.Natural this.Lower
            Upper = this.Natural this.Upper
            Start = this.Natural this.Start
        }

    /// A parameter that is searched as it stands, over all its range.
    static member Of(place: Place, range: Parameter, start: float) : Unknown =
        {
            Name = range.Name
            Place = place
            Treatment = Treatment.Free
            Range = range
            IsLinked = false
            Lower = range.Lower
            Upper = range.Upper
            Start = start
            Limits = fun value -> Limits.plain value >> Limits.within range.Lower range.Upper
        }

    /// One that is searched on the link of its range, from this working value.
    static member Linked(place: Place, range: Parameter, start: float) : Unknown =
        { Unknown.Of(place, range, start) with
            IsLinked = true
            Lower = -infinity
            Upper = infinity
            Limits = Limits.onLink range
        }
