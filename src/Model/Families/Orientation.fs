namespace Copula.Model

/// What the copula joins: each member's survival function or its distribution function.
[<RequireQualifiedAccess>]
type Orientation =
    /// Pr(T1 > t1, T2 > t2) = C(S1, S2).
    | Survival
    /// Pr(T1 ≤ t1, T2 ≤ t2) = C(F1, F2).
    | Cdf
    /// Pr(T1 ≤ t1, T2 > t2) = C(F1, S2).
    | CdfSurvival
    /// Pr(T1 > t1, T2 ≤ t2) = C(S1, F2).
    | SurvivalCdf

    /// Whether member 0 or 1 enters through its survival function.
    member internal this.UsesSurvival(index: int) : bool =
        this = Survival || this = (if index = 0 then SurvivalCdf else CdfSurvival)

    /// −1 where the dependence of the times is opposite to the copula's.
    member internal this.Sign: float =
        if this.UsesSurvival 0 = this.UsesSurvival 1 then
            1.0
        else
            -1.0

    /// The name after a turned family's colon, on the command line and in saved fits.
    member internal this.Name: string =
        match this with
        | Survival -> "survival"
        | Cdf -> "cdf"
        | CdfSurvival -> "cdf-survival"
        | SurvivalCdf -> "survival-cdf"

    static member internal All: Orientation list = [ Survival; Cdf; CdfSurvival; SurvivalCdf ]
