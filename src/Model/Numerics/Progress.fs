namespace Copula.Model

open System
open System.Runtime.ExceptionServices
open System.Threading

/// How far a long calculation has come.
type Progress =
    {
        /// What is being done, such as "clayton".
        Stage: string
        /// The steps of this stage that are finished.
        Completed: int
        /// The steps that this stage has. It falls to those that are finished if a test stops early.
        Total: int
        /// The share of the whole calculation that is done, from 0 to 1. It never falls.
        Fraction: float
    }

    /// The progress of a calculation that has only this stage.
    static member internal Of(stage: string, completed: int, total: int) : Progress =
        {
            Stage = stage
            Completed = completed
            Total = total
            Fraction = float completed / float (max 1 total)
        }

/// Makes one fraction of the reports of about `stages` stages. How many there will be, and how long each takes, is not known
/// beforehand, so each gets a share of what is left. While a step takes long, the fraction creeps on twice a second.
[<Sealed>]
type internal Tracker(stages: int, report: Progress -> unit) as this =
    let gate = obj ()
    let mutable last = Progress.Of("starting", 0, 1)
    let seen = Collections.Generic.HashSet<string>()
    let mutable start, share = 0.0, 0.0
    let mutable isQuiet, isOver = true, false
    let mutable failure: ExceptionDispatchInfo option = None

    let timer = new Timer((fun _ -> this.Creep()), null, 400, 400)

    let send (step: Progress) (fraction: float) : unit =
        last <-
            { step with
                Fraction = max last.Fraction fraction
            }

        report last

    member private _.Creep() : unit =
        lock gate (fun () ->
            // What the caller's function throws belongs to the caller's thread.
            try
                if isQuiet && not isOver && failure.IsNone then
                    send last (last.Fraction + 0.005 * (1.0 - last.Fraction))
            with thrown ->
                failure <- Some(ExceptionDispatchInfo.Capture thrown)

            isQuiet <- true)

    member _.Report(step: Progress) : unit =
        lock gate (fun () ->
            failure |> Option.iter _.Throw()

            if not isOver then
                if seen.Add step.Stage then
                    start <- last.Fraction
                    share <- (1.0 - start) / max 1.1 (float (stages + 1 - seen.Count))

                isQuiet <- false
                send step (max (start + share * step.Fraction) (last.Fraction + 1e-4 * (1.0 - last.Fraction))))

    member _.Finish() : unit =
        lock gate (fun () ->
            failure |> Option.iter _.Throw()
            isOver <- true
            send { last with Completed = last.Total } 1.0)

    interface IDisposable with
        member _.Dispose() : unit =
            lock gate (fun () -> isOver <- true)
            timer.Dispose()
