using System.Globalization;

namespace Copula.Unit.Predicting;

/// <summary>Fixtures/v1 holds fits as version 1 saved them, and what it predicted from them. Users have such files: never write them again.</summary>
public class FormatTests
{
    [Theory]
    [InlineData("weibull", "--set age=30 --set adult=1 --set laser=xenon --times1 12,36 --times2 24")]
    [InlineData("cox", "--set treated1=1 --set treated2=0 --set adult=1 --times1 12,36 --times2 24")]
    [InlineData("spline", "--set treated1=1 --set treated2=0 --times1 12,36 --times2 24")]
    [InlineData("cure", "--times1 365,730 --times2 400")]
    public void A_fit_saved_in_version_1_opens_and_predicts_the_same(string name, string request)
    {
        var path = Path.Combine(Tool.Root, "tests/Unit/Fixtures/v1", name);
        var expected = File.ReadAllLines(path + ".csv");
        var found = Tool.Run($"predict '{path}.json' {request} --csv").Has().Output.TrimEnd().Split('\n');

        Assert.Equal(19, expected.Length);
        Assert.Equal(expected.SelectMany(line => line.Split(',')), found.SelectMany(line => line.Split(',')), (a, b) => a == b || Math.Abs(Number(a) - Number(b)) < 1e-9);
    }

    [Theory]
    [InlineData("relapse", "--set fab=1 --times1 100,200 --times2 400")]
    [InlineData("strata", "--set rx=1 --set male=0 --given 70,104+ --times1 80,100")]
    [InlineData("serial", "--set treated=0 --given 200,30 --times1 50,100")]
    public void A_fit_saved_by_release_1_1_opens_and_predicts_the_same(string name, string request)
    {
        var path = Path.Combine(Tool.Root, "tests/Unit/Fixtures/v1.1", name);
        var predicted = Tool.Run($"predict '{path}.json' {request} --csv").Has().Output;
        Assert.Equal(File.ReadAllText(path + ".csv").Split(',', '\n'), predicted.Split(',', '\n'), (a, b) => a == b || Math.Abs(Number(a) - Number(b)) < 1e-9);
    }

    [Theory]
    [InlineData("pairs", "--times1 30,90 --times2 60")]
    [InlineData("relapse", "--history 180,200+ --ahead 90 --mean 365 --quantiles 0.5")]
    public void A_check_saved_in_version_1_opens_and_predicts_the_same(string name, string request)
    {
        var path = Path.Combine(Tool.Root, "tests/Unit/Fixtures/check-v1", name);
        var predicted = Tool.Run($"predict '{path}.json' {request} --csv").Has().Output;
        Assert.Equal(File.ReadAllText(path + ".csv").Split(',', '\n'), predicted.Split(',', '\n'), (a, b) => a == b || Math.Abs(Number(a) - Number(b)) < 1e-6);
    }

    private static double Number(string cell) => double.TryParse(cell, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
}
