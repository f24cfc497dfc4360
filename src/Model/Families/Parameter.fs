namespace Copula.Model

open System

/// A copula parameter and its range.
type Parameter =
    {
        /// The name in results, such as "theta".
        Name: string
        /// The lower end of the range, which may be −∞.
        Lower: float
        /// The upper end of the range, which may be ∞.
        Upper: float
    }

/// Ranges of parameters. A finite end belongs to the range if the family's formulas have a value there.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Parameter =
    /// From one value to another.
    let between (name: string) (lower: float) (upper: float) : Parameter =
        {
            Name = name
            Lower = lower
            Upper = upper
        }

    /// From this value upward.
    let above (name: string) (lower: float) : Parameter = between name lower infinity

    /// Any number.
    let real (name: string) : Parameter = between name -infinity infinity

    /// A few values that span the range, as starting points.
    let internal spread (parameter: Parameter) : float list =
        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, true ->
            [
                for share in [ 0.65; 0.3; 0.9 ] -> parameter.Lower + share * (parameter.Upper - parameter.Lower)
            ]
        | true, false -> [ for step in [ 0.4; 1.8; 7.0 ] -> parameter.Lower + step ]
        | false, true -> [ for step in [ 0.4; 1.8; 7.0 ] -> parameter.Upper - step ]
        | false, false -> [ 2.0; -4.0; 9.0 ]

    /// The link that keeps a parameter in range while its linear predictor is any number.
    let internal ofPredictor (parameter: Parameter) (eta: Formula) : Formula =
        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, true -> parameter.Lower + (parameter.Upper - parameter.Lower) / (1.0 + exp -eta)
        | true, false -> parameter.Lower + exp eta
        | false, true -> parameter.Upper - exp -eta
        | false, false -> eta

    /// `ofPredictor` at a number.
    let internal valueAt (parameter: Parameter) (eta: float) : float =
        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, true -> parameter.Lower + (parameter.Upper - parameter.Lower) / (1.0 + exp -eta)
        | true, false -> parameter.Lower + exp eta
        | false, true -> parameter.Upper - exp -eta
        | false, false -> eta

    let internal toPredictor (parameter: Parameter) (theta: float) : float =
        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, true -> log ((theta - parameter.Lower) / (parameter.Upper - theta))
        | true, false -> log (theta - parameter.Lower)
        | false, true -> -log(parameter.Upper - theta)
        | false, false -> theta
