using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using static Copula.Model.StatisticModule;
using Value = Microsoft.FSharp.Core.FSharpResult<double, Copula.Model.Problem>;

namespace Copula;

// The ways to define a test. A lambda is called on several threads at once. If it lets a CopulaException out, that replicate
// is counted as failed.
public sealed partial record Statistic
{
    private Model.Statistic Defined => (Core as Model.Test.Of)?.statistic ?? throw new CopulaException($"The {Name} test is built in, and cannot be changed.");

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
            FuncConvert.FromFunc((Model.Settings settings, Model.Family family, Model.Pairs pairs) => obstacle(SettingsUsed.Of(settings, pairs), Family.Of(family), new(pairs)).ToOption()!), Defined));
    }

    /// <summary>Adds named numbers about the observed data to the test's result.</summary>
    public Statistic WithDetails(Func<FittedSample, IEnumerable<(string Name, double Value)>> details)
    {
        details.Required();
        return Of(withDetails(FuncConvert.FromFunc((Model.FittedSample sample) => details(new(sample)).Select(one => one.ToTuple()).ToFSharpList()), Defined));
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

        return Of(withAsymptotic(FuncConvert.FromFunc<Model.FittedSample, Model.LargeSample>(Answer), Defined));
    }

    /// <summary>Makes the test count this many times in a verdict.</summary>
    /// <exception cref="CopulaException">The weight is not positive.</exception>
    public Statistic Weighted(double weight) =>
        weight is > 0 and < double.PositiveInfinity ? Of(weighted(weight, Defined)) : throw new CopulaException("A test's weight must be positive.");

    /// <summary>Sets the words with which a report's methods describe the test, such as "the distance of … (Author 2001)".</summary>
    public Statistic DescribedAs(string description) => Of(describedAs(description.Required(), Defined));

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
