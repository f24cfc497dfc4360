namespace Copula.Model

/// A sequential fit beside the estimates that assume no copula (Yilmaz 2009, 1.4.2 and Figure 4.2).
module GapTimes =
    let private curve (make: Population -> Pairs -> GapTimeCurve) (fit: FitResult) : Result<GapTimeCurve, Problem> =
        Fail.catch (fun () ->
            SequentialDesign.require "Gap times are" fit.Pairs
            make fit.Model.Solution.Population fit.Pairs)

    /// Pr(T2 > t | T1 ≤ firstBy) at each of the times, or at a few round ones if the list is empty.
    /// A time outside the region that follow-up identifies is an error.
    let survival (firstBy: float) (times: float list) (fit: FitResult) : Result<GapTimeCurve, Problem> =
        curve (SequentialSupplement.survival firstBy times) fit

    /// The curve that a fit shows: given a first event by the truncation time, or else by the median of those
    /// observed. With more than 5000 first events it is an Error; `survival` has no such limit.
    let summary (fit: FitResult) : Result<GapTimeCurve, Problem> = curve SequentialSupplement.summary fit

    /// The fit with the curve of `survival` in place of its own.
    let given (firstBy: float) (times: float list) (fit: FitResult) : Result<FitResult, Problem> =
        let excuses =
            if fit.GapTimes.IsNone then
                Bootstrap.failures [ summary fit ] |> Seq.map _.Message
            else
                []

        survival firstBy times fit
        |> Result.map (fun curve ->
            { fit with
                GapTimes = Some curve
                Warnings = List.except excuses fit.Warnings
            })

    /// A curve as a frame: time, model, linSunYing, linSunYingMonotone and schaubelCai.
    let toFrame (curve: GapTimeCurve) : Deedle.Frame<int, string> =
        let column (pick: GapTimePoint -> float) : float[] =
            curve.Points |> List.map pick |> Array.ofList

        Table.ofNumbers
            [
                "time", column _.Time
                "model", column _.Model
                "linSunYing", column _.LinSunYing
                "linSunYingMonotone", column _.LinSunYingMonotone
                "schaubelCai", column _.SchaubelCai
            ]
        |> Table.toFrame

/// With Kaplan-Meier or Cox margins the data cannot tell the cured from those whose event is still to come.
module Cure =
    /// The fit again, supposing that 80%, 90%, 95%, 99% or all of the susceptible have had their event by the end of
    /// follow-up. It is empty unless the fit has a fixed susceptible share, a Kaplan-Meier or Cox first margin, and
    /// a copula with a parameter.
    let sensitivity (fit: FitResult) : CurePoint list = fit.CureSensitivity
