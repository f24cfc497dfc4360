namespace Copula.Model

/// An estimate with its standard error and confidence interval, which are None where they do not exist.
type Estimate =
    {
        /// The estimate.
        Value: float
        /// Its standard error.
        StandardError: float option
        /// The lower confidence limit.
        Lower: float option
        /// The upper confidence limit.
        Upper: float option
    }
