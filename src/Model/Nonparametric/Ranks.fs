namespace Copula.Model

/// Right-censored pairs as places on the grid of the two members' distinct event times. A member at step k is at
/// risk at event times 1 to k, and if it is an event, it happens at time k.
[<NoEquality; NoComparison>]
type internal Ranks =
    {
        /// The members' Kaplan-Meier curves.
        First: StepFit
        Second: StepFit
    }

    member this.Count: int = this.First.Risk.Data.Count

    member this.IsCensored: bool =
        this.First.Risk.Data.Events + this.Second.Risk.Data.Events < 2 * this.Count

    /// The size of the grid, which is the cost of whatever looks at pairs of pairs.
    member this.Cells: float = float this.First.Risk.Count * float this.Second.Risk.Count

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Ranks =
    let ofTimes (first: Times) (second: Times) : Ranks =
        {
            First = KaplanMeier.fit first
            Second = KaplanMeier.fit second
        }

    /// Why these pairs have no ranks in this orientation.
    let obstacle (orientation: Orientation) (pairs: Pairs) : string option =
        if pairs.Scheme.WhyNoRanks.IsSome then
            pairs.Scheme.WhyNoRanks
        elif pairs.IsWeighted then
            Some "it takes no weights"
        elif pairs.HasIntervals || pairs.HasEntry then
            Some "it needs exact or right-censored times without delayed entry"
        elif pairs.First.Times.Events = 0 || pairs.Second.Times.Events = 0 then
            Some "it needs an event in each member"
        elif pairs.IsCensored && orientation <> Orientation.Survival then
            Some "under censoring it holds only for the survival orientation"
        else
            None

    /// A member whose cdf the copula joins is reversed in time, so that the copula joins two survival functions.
    let ofPairs (orientation: Orientation) (pairs: Pairs) : Ranks =
        obstacle orientation pairs
        |> Option.iter (fun reason -> Fail.badInput $"The estimate does not apply: {reason}.")

        let times (m: int) : Times =
            let observed = pairs.Members[m].Times

            if orientation.UsesSurvival m then
                observed
            else
                let reversed = Vectors.tabulate observed.Count (fun i -> -observed.Left[i])
                Times(reversed, reversed, None)

        ofTimes (times 0) (times 1)

    /// For each member, how many event times it is known to have outlived: an event has not outlived its own.
    let outlived (fit: StepFit) : int[] =
        let steps, times = Vectors.copy fit.Risk.Step, fit.Risk.Data

        for i in 0 .. steps.Length - 1 do
            steps[i] <- steps[i] - Vectors.oneIf (times.IsEvent i)

        steps

    /// A curve's value at each of these steps.
    let survivalAt (fit: StepFit) (steps: int[]) : float[] = Vectors.gather steps fit.Survival

    /// The curve halfway down each step. Entry 0 is 1.
    let halfway (fit: StepFit) : float[] =
        Vectors.tabulate fit.Survival.Length (fun k -> 0.5 * (fit.Survival[max 0 (k - 1)] + fit.Survival[k]))

    /// Why a grid of more than this many cells is too large.
    let beyond (limit: float) (cells: float) : string option =
        if cells > limit then
            Some
                $"its cost grows with the product of the members' numbers of distinct event times, which is above {Text.number limit}"
        else
            None

    /// Nothing sweeps a larger grid.
    let largestGrid: float = 4e8

    let requireSweepable (ranks: Ranks) : unit =
        beyond largestGrid ranks.Cells
        |> Option.iter (fun reason -> Fail.badInput $"The estimate does not apply: {reason}.")
