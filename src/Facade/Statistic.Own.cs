using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using static Copula.Model.StatisticModule;
using Value = Microsoft.FSharp.Core.FSharpResult<double, Copula.Model.Problem>;

namespace Copula;

// The ways to define a test. A lambda is called on several threads at once. If it lets a CopulaException out, that replicate
// is counted as failed.
public sealed partial record Statistic
{
    private Model.Statistic Own => (Core as Model.Test.Of)?.statistic ?? throw new CopulaException($"The {Name} test is built in, and cannot be changed.");

    /// <summary>A statistic whose large values speak against the family. The library gives it the bootstrap, on several threads.</summary>
    public static Statistic Upper(string name, Func<FittedSample, double> value) => Of(upper(name.Required(), ToModel(value)));

    /// <summary>A statistic whose large and small values both speak against the family.</summary>
    public static Statistic TwoSided(string name, Func<FittedSample, double> value) => Of(twoSided(name.Required(), ToModel(value)));

    /// <summary>Twice a gain in log-likelihood within a larger model. Its p-value can also come from a scaled chi-squared.</summary>
    public static Statistic LikelihoodRatio(string name, Func<FittedSample, double> value) => Of(likelihoodRatio(name.Required(), ToModel(value)));

    /// <summary>Adds a reason for which the test may not apply, such as "it needs uncensored times", or null where it does. A check then leaves it out.</summary>
    public Statistic Unless(Func<SettingsUsed, Family, Pairs, string?> obstacle)
    {
        obstacle.Required();
        return Of(unless(
            FuncConvert.FromFunc((Model.Settings settings, Model.Family family, Model.Pairs pairs) => obstacle(SettingsUsed.Of(settings, pairs), Family.Of(family), new(pairs)).ToOption()!), Own));
    }

    /// <summary>Adds named numbers about the observed data to the test's result.</summary>
    public Statistic WithDetails(Func<FittedSample, IEnumerable<(string Name, double Value)>> details)
    {
        details.Required();
        return Of(withDetails(FuncConvert.FromFunc((Model.FittedSample sample) => details(new(sample)).Select(one => one.ToTuple()).ToFSharpList()), Own));
    }

    /// <summary>Gives the test an asymptotic reference: the standardised statistic, and its p-value.</summary>
    public Statistic WithAsymptotic(Func<FittedSample, (double Statistic, double PValue)> answer)
    {
        answer.Required();
        Model.LargeSample Answer(Model.FittedSample sample)
        {
            var (statistic, p) = answer(new(sample));
            return new(statistic, p, FSharpList<Tuple<string, double>>.Empty, FSharpList<string>.Empty);
        }

        return Of(withAsymptotic(FuncConvert.FromFunc<Model.FittedSample, Model.LargeSample>(Answer), Own));
    }

    /// <summary>Makes the test count this many times in a verdict.</summary>
    /// <exception cref="CopulaException">The weight is not positive.</exception>
    public Statistic Weighted(double weight) =>
        weight is > 0 and < double.PositiveInfinity ? Of(weighted(weight, Own)) : throw new CopulaException("A test's weight must be positive.");

    /// <summary>Sets the words with which a report's methods describe the test, such as "the distance of … (Author 2001)".</summary>
    public Statistic DescribedAs(string description) => Of(describedAs(description.Required(), Own));

    internal static Statistic Of(Model.Statistic core) => new(Model.Test.NewOf(core));

    private static FSharpFunc<Model.FittedSample, Value> ToModel(Func<FittedSample, double> value)
    {
        value.Required();
        return FuncConvert.FromFunc((Model.FittedSample sample) =>
        {
            try
            {
                return Value.NewOk(value(new(sample)));
            }
            catch (CopulaException failure)
            {
                return Value.NewError(failure.Kind == ProblemKind.BadInput ? Model.Problem.NewBadInput(failure.Message) : Model.Problem.NewNoEstimate(failure.Message));
            }
        });
    }
}

/// <summary>What a statistic is computed from: the observed data or one replicate, with the null model fitted to it.</summary>
public sealed class FittedSample
{
    private readonly Model.FittedSample _core;

    internal FittedSample(Model.FittedSample core) => _core = core;

    /// <summary>The data.</summary>
    public Pairs Pairs => new(_core.Pairs);

    /// <summary>
    /// The data, with each time of a margin that has covariates replaced by its Cox-Snell residual. Estimates that ignore
    /// covariates, as those of <see cref="Nonparametric"/> do, hold for these pairs.
    /// </summary>
    public Pairs Residuals => new(_core.Residuals);

    /// <summary>The family under test.</summary>
    public Family Family => Family.Of(_core.Family);

    /// <summary>The fitted copula, in the orientation of the fit. With a dependence formula it is at the covariates' means.</summary>
    public BivariateCopula Copula => new(_core.Copula);

    /// <summary>The maximum of the likelihood.</summary>
    public double LogLikelihood => _core.LogLikelihood;

    /// <summary>The options of the fit, with the margins, method and orientation that were used, to fit something else likewise.</summary>
    public TestOptions Options => OptionMap.FromModel(_core.Settings, new TestOptions { Threads = 1 });

    /// <summary>Whether the observed data are censored. A replicate that happens not to be gives their answer.</summary>
    public bool IsCensored => _core.IsCensored;

    /// <summary>A number between 0 and 1 from this sample's own random stream, so that a seed still gives one result.</summary>
    public double Uniform() => _core.Uniform();
}
