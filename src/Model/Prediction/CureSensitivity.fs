namespace Copula.Model

/// The dependence under one assumed cure fraction.
[<NoEquality; NoComparison>]
type CurePoint =
    {
        /// The share who can have the first event.
        Susceptible: float
        /// The share of those who have had it by the end of follow-up.
        Observed: float
        /// Kendall's tau; None if this fit failed.
        Tau: float option
        /// The copula's parameters; empty if this fit failed.
        Parameters: (string * float) list
    }

/// With Kaplan-Meier or Cox margins the data cannot tell the cured from those whose event is still to come.
module Cure =
    /// The fit again, supposing that 80%, 90%, 95%, 99% or all of the susceptible have had their event by the end of
    /// follow-up. It is empty unless the fit has a fixed susceptible share, a Kaplan-Meier or Cox first margin, and
    /// a copula with a parameter.
    let sensitivity (fit: FitResult) : CurePoint list =
        let solution = fit.Model.Solution
        let plan, family = solution.Plan, solution.Family

        let point (reached: float) (share: float) : CurePoint =
            let theta =
                Fail.catch (fun () ->
                    let assumed =
                        { plan with
                            Plan.Settings.Susceptible = Some share
                        }

                    (Setup.prepare assumed solution.Pairs |> Estimation.solve None family).Theta)
                |> Result.toOption

            {
                Susceptible = share
                Observed = reached / share
                Tau =
                    theta
                    |> Option.map (fun own -> plan.Orientation.Sign * Measures.tau family own + 0.0)
                Parameters =
                    [
                        for own in Option.toList theta do
                            for k, parameter in List.indexed family.Parameters -> parameter.Name, own[k]
                    ]
            }

        if plan.Settings.Cure && plan.Margins[0].IsRankBased && family.Size > 0 then
            let reached = SequentialMargins.reached solution.Pairs

            [ 0.8; 0.9; 0.95; SequentialMargins.observedShare; 1.0 ]
            |> List.map (fun observed -> min 1.0 (reached / observed))
            |> List.distinct
            |> List.map (point reached)
        else
            []
