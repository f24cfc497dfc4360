namespace Copula.Model

/// How to draw patients. The event time is Weibull with scale 1. Start from `DropoutScenario.defaults`.
type DropoutScenario =
    {
        /// The number of patients.
        Patients: int
        /// The chance that a patient drops out, if the study has no fixed end.
        Dropout: float
        /// The chance of administrative censoring at a random time, if the study has no fixed end.
        Censoring: float
        /// The Weibull shape of the event time, and of the random censoring time.
        EventShape: float
        /// The Weibull shape of the dropout time.
        DropoutShape: float
        /// The time at which everyone who is left is censored administratively.
        End: float option
    }

/// The default scenario, and the margins that give a scenario its shares.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module DropoutScenario =
    /// 100 patients with exponential times, of whom 30% drop out and the rest have the event.
    let defaults: DropoutScenario =
        {
            Patients = 100
            Dropout = 0.3
            Censoring = 0.0
            EventShape = 1.0
            DropoutShape = 1.0
            End = None
        }

    /// Unit exponential quantiles, as logs, and their weights.
    let private rule =
        lazy
            let uniform = Quadrature.tanhSinh 96
            [| for u in uniform.Nodes -> log (max 1e-300 -(log u)) |], uniform.Weights

    /// The model, and the censoring time's cumulative hazard as a multiple of the event's.
    /// Under dependence the shares are not in the ratio of the hazards, so the scales are solved for.
    let internal model (scenario: DropoutScenario) (copula: Copula) : DropoutModel * float =
        let family, ratio = copula.Family, scenario.DropoutShape / scenario.EventShape
        let logs, weights = rule.Value

        // A share is the mean, over the time of its own outcome, of the chance that neither other time has come.
        // p holds the logs of the dropout and the censoring cumulative hazards at time 1, then the ratio of the shapes.
        let shares (x: Formula[]) (p: Formula[]) : Formula[] =
            let mass = Mass.logOf family p[3..]

            let logSurvival (logHazard: Formula) : Formula =
                -(exp (LogScale.atMost (Formula.constant 6.0) -(LogScale.atMost (Formula.constant 200.0) -logHazard)))

            let atDropout, atCensoring = (x[0] - p[0]) / p[2], x[0] - p[1]

            [|
                mass (Side.Below(logSurvival atDropout)) (Side.At(logSurvival x[0]))
                - exp (p[1] + atDropout)
                mass (Side.Below(logSurvival atCensoring)) (Side.Below(logSurvival (p[0] + p[2] * atCensoring)))
            |]
            |> Array.map (fun logChance -> x[1] * exp logChance)

        let at (dropout: float) (censoring: float) : float[] =
            let scalars = Array.append [| dropout; censoring; ratio |] copula.Theta
            family.Kernels.Sum(shares, [| logs; weights |], scalars)

        let solve (target: float) (share: float -> float) : float =
            match Roots.between -40.0 40.0 (fun x -> share x - target) with
            | Some root when abs (share root - target) < 1e-4 -> root
            | _ -> Fail.noEstimate "No margins give these shares of the outcomes under this copula."

        let dropoutAt (censoring: float) : float =
            solve scenario.Dropout (fun dropout -> (at dropout censoring)[0])

        let censoring =
            if scenario.Censoring = 0.0 then
                -1e6
            else
                let rec widen (step: float) (excess: float -> float) : float =
                    match Roots.between -40.0 step excess with
                    | None when step < 16.0 -> widen (step + 2.0) excess
                    | None -> Fail.noEstimate "No margins give this share of administrative censoring."
                    | Some root -> root

                widen 0.0 (fun censoring -> (at (dropoutAt censoring) censoring)[1] - scenario.Censoring)

        {
            Copula = copula
            Event =
                {
                    Shape = scenario.EventShape
                    Scale = 1.0
                }
            Dropout =
                {
                    Shape = scenario.DropoutShape
                    Scale = exp (-(dropoutAt censoring) / scenario.DropoutShape)
                }
        },
        exp censoring

    let internal validate (scenario: DropoutScenario) : unit =
        if scenario.Patients < 1 || scenario.Patients > 50_000_000 then
            Fail.badInput $"`Pairs` must be from 1 to 50000000, not {scenario.Patients}."

        Require.probability "`Dropout`" scenario.Dropout

        if not (scenario.Censoring >= 0.0 && scenario.Dropout + scenario.Censoring < 1.0) then
            Fail.badInput
                $"`Censoring` must be at least 0 and, with `Dropout`, leave a share for the events, but it is {Text.number scenario.Censoring}."

        for shape in [ scenario.EventShape; scenario.DropoutShape ] do
            if not (shape >= 0.2 && shape <= 20.0) then
                Fail.badInput $"A shape must be from 0.2 to 20, not {Text.number shape}."

        Option.iter (DropoutModel.requirePositive "The end of the study") scenario.End
