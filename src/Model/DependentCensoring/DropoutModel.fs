namespace Copula.Model

open System

/// The margin S(t) = exp(−(t/scale)^shape). It is exponential at shape 1.
type Weibull =
    {
        /// The hazard rises with time if this is above 1, and falls if it is below.
        Shape: float
        /// The time by which the cumulative hazard is 1.
        Scale: float
    }

    member internal this.Working: float[] = [| log this.Shape; log this.Scale |]

    member internal this.CumulativeHazard(logTimes: float[]) : float[] =
        let shape, logScale = this.Shape, log this.Scale
        Elementwise.exp (Vectors.tabulate logTimes.Length (fun i -> shape * (logTimes[i] - logScale)))

    member internal this.TimeAt(cumulativeHazard: float) : float =
        this.Scale * cumulativeHazard ** (1.0 / this.Shape)

/// The times to the event and to dropout, whose survival functions a copula joins.
[<NoEquality; NoComparison>]
type DropoutModel =
    {
        /// An Archimedean copula.
        Copula: Copula
        /// The time to the event.
        Event: Weibull
        /// The time to dropout.
        Dropout: Weibull
    }

/// The hazards at one time. A net hazard is that of the margin; a crude one is among the patients still in the study.
type Hazards =
    {
        /// The time.
        Time: float
        /// The event's hazard if nobody dropped out.
        NetEvent: float
        /// The event's hazard as the study sees it.
        CrudeEvent: float
        /// The hazard of dropout if nobody had the event.
        NetDropout: float
        /// The hazard of dropout as the study sees it.
        CrudeDropout: float
        /// The chance of neither an event nor a dropout by this time.
        Remaining: float
    }

/// What a model of dropout implies (Saïd, Ghazzali and Rivest, section 2).
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module DropoutModel =
    let internal requirePositive (name: string) (value: float) : unit =
        if not (value > 0.0 && Double.IsFinite value) then
            Fail.badInput $"{name} must be positive and finite, not {Text.number value}."

    let private pointOf (model: DropoutModel) : float[] =
        DropoutLikelihood.requireArchimedean model.Copula.Family

        for margin in [ model.Event; model.Dropout ] do
            requirePositive "A margin's shape" margin.Shape
            requirePositive "A margin's scale" margin.Scale

        Array.concat [ model.Event.Working; model.Dropout.Working; model.Copula.Theta ]

    /// The net and the crude hazards at these times (Proposition 2.1).
    let hazards (times: float list) (model: DropoutModel) : Result<Hazards list, Problem> =
        let family = model.Copula.Family

        let build (x: Formula[]) (p: Formula[]) : Formula[] =
            let theta = p[DropoutLikelihood.thetaIndex ..]
            let logPsi = DropoutLikelihood.logPsi (family.Derived theta)
            let logs = Array.init 2 (fun m -> DropoutLikelihood.logCumulativeHazard p m x[0])
            let logPi = (family.Spec.Shape false theta).Below -(exp logs[0]) -(exp logs[1])

            [|
                for m in 0..1 do
                    let logNet = p[2 * m] + logs[m] - x[0]
                    exp logNet
                    exp (logNet + logPsi -(exp logs[m]) - logPsi logPi)
                exp logPi
            |]

        Fail.catch (fun () ->
            List.iter (requirePositive "A time") times

            let values =
                family.Kernels.Map(build, [| Array.ofList (List.map log times) |], pointOf model)

            times
            |> List.mapi (fun i time ->
                if values |> Array.exists (fun column -> not (Double.IsFinite column[i])) then
                    Fail.noEstimate $"The hazards at time {Text.number time} are too extreme to compute."

                {
                    Time = time
                    NetEvent = values[0][i]
                    CrudeEvent = values[1][i]
                    NetDropout = values[2][i]
                    CrudeDropout = values[3][i]
                    Remaining = values[4][i]
                }))

    let private evaluate
        (likelihood: Family -> Timeline -> float[] -> float[])
        (model: DropoutModel)
        (patients: Patients)
        : Result<float, Problem> =
        Fail.catch (fun () ->
            let point = pointOf model
            let value = (likelihood model.Copula.Family patients.Timeline point)[0]

            if Double.IsFinite value then
                value
            else
                Fail.noEstimate "The likelihood is too small to compute at these parameters.")

    /// The log of (2.5), without the factors of administrative censoring.
    let logLikelihood (model: DropoutModel) (patients: Patients) : Result<float, Problem> =
        evaluate DropoutLikelihood.parametric model patients

    /// The log of (2.7), in which the dropout margin has no part.
    let pseudoLogLikelihood (model: DropoutModel) (patients: Patients) : Result<float, Problem> =
        evaluate (DropoutLikelihood.semiparametric false) model patients
