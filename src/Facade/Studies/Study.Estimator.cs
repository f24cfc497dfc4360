using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using Outcome = Microsoft.FSharp.Core.FSharpResult<Microsoft.FSharp.Collections.FSharpMap<string, Copula.Model.Estimate>, Copula.Model.Problem>;

namespace Copula;

public static partial class Study
{
    /// <summary>The bias, spread and coverage of any estimator, on data from any sampler. Both functions may run on several threads at once.</summary>
    /// <param name="seed">The same seed gives the same result on any number of threads.</param>
    /// <param name="samples">How many samples to draw.</param>
    /// <param name="truths">The estimates to judge, and their true values.</param>
    /// <param name="draw">From a seed, which differs for each sample, to data.</param>
    /// <param name="estimate">From data to named estimates. A <see cref="CopulaException"/> or null is counted as a failed sample.</param>
    /// <param name="threads">The most threads to use. By default all cores.</param>
    /// <param name="progress">Told how many samples are done.</param>
    /// <param name="cancellation">Stops the study.</param>
    /// <exception cref="CopulaException">There are too few samples, or a truth is not finite or names no estimate.</exception>
    public static EstimatorResult OfEstimator<TData>(
        long seed,
        int samples,
        IEnumerable<(string Name, double Truth)> truths,
        Func<long, TData> draw,
        Func<TData, IReadOnlyDictionary<string, Estimate>?> estimate,
        int? threads = null,
        IProgress<Progress>? progress = null,
        CancellationToken cancellation = default)
    {
        estimate.Required();
        var named = truths.Required().Select(one => Tuple.Create(one.Name.Required(nameof(truths)), one.Truth)).ToFSharpList();
        var (sampler, estimator) = (FuncConvert.FromFunc(draw.Required()), FuncConvert.FromFunc((TData data) => Attempt(estimate, data)));
        return new(Model.Study.ofEstimator(Interop.Execution(threads, progress, cancellation), seed, samples, named, sampler, estimator).OrThrow());
    }

    private static Outcome Attempt<TData>(Func<TData, IReadOnlyDictionary<string, Estimate>?> estimate, TData data)
    {
        static Model.Estimate ToModel(Estimate one) => new(one.Value, one.StandardError.ToOption(), one.Lower.ToOption(), one.Upper.ToOption());
        try
        {
            return estimate(data) is { } estimates
                ? Outcome.NewOk(MapModule.OfSeq(estimates.Where(one => one.Value is not null).Select(one => Tuple.Create(one.Key, ToModel(one.Value)))))
                : Outcome.NewError(Model.Problem.NewNoEstimate("It returned null."));
        }
        catch (CopulaException failure)
        {
            return Outcome.NewError(Model.Problem.NewNoEstimate(failure.Message));
        }
    }
}

/// <summary>What the samples showed of an estimator.</summary>
[Shown.TypeFormatterSource]
public sealed class EstimatorResult : IShown
{
    private readonly Model.EstimatorResult _core;

    internal EstimatorResult(Model.EstimatorResult core) => _core = core;

    /// <summary>The samples drawn.</summary>
    public int Samples => _core.Samples;

    /// <summary>Those on which the estimator failed.</summary>
    public int Failed => _core.Failed;

    /// <summary>Each quantity that has a truth, by its name.</summary>
    public IReadOnlyDictionary<string, EstimateSummary> Estimates => _core.Estimates.ToNamed(one => one.Item1, one => new EstimateSummary(one.Item2));

    /// <summary>What failed, and why a number is missing.</summary>
    public IReadOnlyList<string> Warnings => _core.Warnings.ToReadOnly();

    /// <summary>The biases, spreads and coverages.</summary>
    public override string ToString() => _core.ToString();

    string IShown.ToHtml() => _core.Html();
}
