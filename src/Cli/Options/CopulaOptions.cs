using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>The options that pick one copula from a family.</summary>
internal sealed class CopulaOptions(Command command)
{
    private readonly Reader<double?> _theta = command.Number("--theta", "The first parameter.");
    private readonly Reader<double?> _tau = command.Number("--tau", "Kendall's tau of the family's copula, in place of --theta.");
    private readonly Reader<double?> _delta = command.Number("--delta", "The second parameter, if the family has one. For t it is the degrees of freedom.");
    private readonly Reader<double?> _gamma = command.Number("--gamma", "The third parameter of ggr and tawn.");

    /// <summary>The parameters after the first. Exactly those that the family has must be given.</summary>
    public static double[] Others(Family family, double? delta, double? gamma) =>
        [.. Given(family, 1, "--delta", delta), .. Given(family, 2, "--gamma", gamma)];

    public double[] Others(ParseResult arguments, Family family) => Others(family, _delta(arguments), _gamma(arguments));

    public BivariateCopula Read(ParseResult arguments, Family family)
    {
        var (tau, theta, delta, gamma) = (_tau(arguments), _theta(arguments), _delta(arguments), _gamma(arguments));
        return (tau, theta) switch
        {
            (null, _) => family.Create([.. Given(family, 0, theta is null ? "--theta or --tau" : "--theta", theta), .. Others(family, delta, gamma)]),
            (_, null) => family.OfTau(tau.Value, Others(family, delta, gamma)),
            _ => throw new UsageException("Give --theta or --tau, not both."),
        };
    }

    private static double[] Given(Family family, int index, string option, double? value) => (index < family.Parameters.Count, value) switch
    {
        (true, { } number) => [number],
        (false, null) => [],
        _ => throw new UsageException($"The {family} family {(value is null ? "needs" : "takes no")} {option}."),
    };
}
