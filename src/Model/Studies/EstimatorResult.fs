namespace Copula.Model

/// What the samples showed of an estimator. It comes from `Study.ofEstimator`.
[<RequireQualifiedAccess; NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type EstimatorResult =
    {
        /// The samples drawn.
        Samples: int
        /// Those on which the estimator failed.
        Failed: int
        /// Each quantity that has a truth, by its name.
        Estimates: (string * EstimateSummary) list
        /// What failed, and why a number is missing.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// The biases, spreads and coverages.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let withError (show: float -> string) (value: float option) (error: float option) : string =
                Option.map2 (fun value error -> $"{show value} ({show error})") value error
                |> Option.defaultValue "-"

            Summary.concat
                [
                    Summary.ofLines
                        [
                            $"{this.Samples} samples, of which {this.Failed} failed. Monte Carlo errors are in brackets."
                        ]
                    Summary.table
                        [ "Estimate"; "Truth"; "Bias"; "Std. deviation"; "Coverage, %" ]
                        [
                            for name, summary in this.Estimates ->
                                [
                                    name
                                    Summary.number summary.Truth
                                    withError Summary.number summary.Bias summary.BiasError
                                    withError Summary.number summary.StandardDeviation summary.StandardDeviationError
                                    withError ((*) 100.0 >> Summary.decimals 1) summary.Coverage summary.CoverageError
                                ]
                        ]
                    Summary.warnings this.Warnings
                ]
