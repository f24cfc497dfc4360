/// Saving a check, so that predictions allow for not knowing the family.
module Copula.Model.SavedCheck

/// What prediction needs of a check: the plausible fits of the model behind its answer, and its landmark estimates.
let ofCheck (check: CheckResult) : Result<SavedFit, Problem> =
    Fail.catch (fun () ->
        let fits = check.Answer.Fits
        let leader = fst fits.Head
        let model = Saving.model leader

        for one in model.Members do
            let added =
                Array.except (SavedFitReader.outlineOf one.Covariates.Coding).Names one.Covariates.Names

            if added.Length > 0 then
                Fail.badInput
                    $"This check cannot predict: its answer rests on terms that it added to the model, {Text.some added}, which no covariate can set. Put them in `Covariates` as its verdict advises, and check again."

        let notes =
            [
                if check.Best.IsNone then
                    "No family that the check tested fits the data. Rely on the intervals and on any landmark estimates, and not on the model's estimates."
            ]

        SavedFit(
            { model with
                Warnings = notes @ model.Warnings
            },
            Some
                {
                    Others =
                        [
                            for fit, share in fits.Tail -> Saving.model fit, share
                            for fit, share in fits do
                                if share = 1.0 then
                                    for moved in Saving.atLimits fit -> moved, 0.0
                        ]
                    Landmarks = Landmark.tables leader.Model.Solution
                }
        ))

/// The same as JSON, which `copula predict` and `SavedFit.ofJson` read. If the check cannot predict, the JSON says why.
let toJson (check: CheckResult) : string =
    match ofCheck check with
    | Ok saved -> SavedFit.toJson saved
    | Error problem -> SavedFitWriter.refusal problem.Message
