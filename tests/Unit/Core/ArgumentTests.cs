using static Copula.Unit.Tool;

namespace Copula.Unit;

public class ArgumentTests
{
    private static readonly Pairs Four = Pairs.FromArrays([1, 2, 3, 4], [true, true, true, true], [2, 1, 4, 3], [true, true, true, true]);

    [Fact]
    public void A_null_argument_is_bad_input_and_is_named()
    {
        var kidney = Path.Combine(Root, "data", "kidney.csv");
        (string Name, Action Call)[] calls =
        [
            ("path", () => Pairs.Read((string)null!)),
            ("file", () => Pairs.Read((DataFile)null!)),
            ("Where", () => Pairs.Read(kidney, new() { Where = [("age", null!)] })),
            ("ZeroTimes", () => Pairs.Read(kidney, new() { ZeroTimes = null! })),
            ("frame", () => Pairs.FromFrame<int>(null!)),
            ("status2", () => Pairs.FromArrays([1], [true], [1], null!)),
            ("family", () => Four.Fit(null!)),
            ("family", () => Four.Test(null!, Test.Embedding)),
            ("Families", () => Four.Check(new() { Families = null! })),
            ("Families", () => Four.Check(new() { Families = [null!] })),
            ("writer", () => Four.WriteCsv(null!)),
            ("name", () => Family.Parse(null!)),
            ("name", () => Margin.Parse(null!)),
            ("parameters", () => Family.Clayton.Create(null!)),
            ("pairs", () => Nonparametric.Tau(null!, TauEstimator.Oakes)),
            ("points", () => Nonparametric.Dabrowska(Four, null!)),
            ("outcomes", () => Patients.FromArrays([1], null!)),
            ("copula", () => Patients.Simulate(null!)),
            ("Margins", () => new CensoringDesign(0.5, 0.3) { Margins = null! }.Plan()),
            ("json", () => SavedFit.FromJson(null!)),
            ("stream", () => SavedFit.Read((Stream)null!)),
            ("At", () => Four.Fit(Family.Frank).Predict(new() { At = null! })),
            ("result", () => Report.Of(null!)),
        ];
        Assert.All(calls, call => Assert.StartsWith($"'{call.Name}' cannot", Assert.Throws<CopulaException>(call.Call).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void Help_lists_the_commands_in_order()
    {
        string[] names = ["check", "fit", "test", "predict", "surrogate", "censoring", "censoring-plan", "family", "simulate", "study"];
        Assert.Equal(names, Cli.App.Root().Subcommands.Select(command => command.Name));
    }
}
