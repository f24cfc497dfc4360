using static Copula.Unit.Tool;

namespace Copula.Unit.Studies;

public class PlanTests
{
    [Fact]
    public void Lists_are_axes_and_grids_override_what_is_common()
    {
        var plan = StudyPlan.Parse("""
            { "family": ["clayton", "joe"], "tau": 0.5, "n": [30, 40], "tests": ["embedding", "kendall"], // both tests in each cell
              "grids": [{}, { "tau": null, "theta": 3, "n": 50 }] }
            """);
        Assert.Equal(
            ["clayton 30 0.5", "clayton 40 0.5", "joe 30 0.5", "joe 40 0.5", "clayton 50 3", "joe 50 3"],
            plan.Cells.Select(cell => FormattableString.Invariant($"{cell.Family} {cell.Pairs} {cell.Tau ?? cell.Theta}")));
        Assert.All(plan.Cells, cell => Assert.Equal((2, 0.05, 1000), (cell.Tests!.Count, cell.Alpha, cell.Samples)));
        Assert.Equal(plan.ToJson(), StudyPlan.Parse(plan.ToJson()).ToJson());
    }

    [Theory]
    [InlineData("\"sample\": 5", "no setting \"sample\"")]
    [InlineData("\"n\": \"many\"", "whole number")]
    [InlineData("\"n\": 30.5", "whole number")]
    [InlineData("\"n\": []", "empty list")]
    [InlineData("\"n\": 30, \"n\": 40", "not valid JSON")]
    [InlineData("\"n\": 2", "at least 3")]
    [InlineData("\"nullFamily\": \"gumble\"", "no family 'gumble'")]
    [InlineData("\"nullFamily\": \"frechet\", \"tests\": []", "no density")]
    [InlineData("\"margins\": null", "\"margins\" cannot be null")]
    [InlineData("\"tests\": 5", "a list")]
    [InlineData("\"tests\": [\"embedding\"], \"method\": \"tau\"", "None of the tests applies")]
    [InlineData("\"theta\": 2", "not both")]
    [InlineData("\"delta\": 2", "takes no \"delta\"")]
    [InlineData("\"censoring\": [0.3, 30]", "Cell 2")]
    [InlineData("\"effect\": 1, \"fittedMargins\": \"km\"", "no covariates")]
    [InlineData("\"warpSpeed\": true, \"reference\": \"asymptotic\"", "needs the bootstrap")]
    [InlineData("\"trueTheta\": true, \"nullFamily\": \"joe\"", "true family")]
    [InlineData("\"at\": [{\"t2\": -1}]", "positive")]
    [InlineData("\"samples\": 0", "samples must be")]
    [InlineData("\"formatVersion\": 2", "formatVersion is 2")]
    [InlineData("\"grids\": [1]", "objects")]
    public void A_mistake_is_reported_before_any_work(string settings, string cause)
    {
        using var scratch = new Scratch();
        var plan = scratch.Write("plan.json", $$"""{ "family": "clayton", "tau": 0.5, {{settings}} }""");
        Run($"study {plan} --out '{scratch.Folder}/out'").Fails(2, cause);
        Assert.False(Directory.Exists($"{scratch.Folder}/out"));
    }

    [Theory]
    [InlineData("--shard 0/3", "count from 1")]
    [InlineData("--shard 4/3", "no shard 4 of 3")]
    [InlineData("--shard half", "2/8")]
    [InlineData("--shard 1/2 --slurm 2", "not both")]
    [InlineData("--slurm 0", "at least 1")]
    [InlineData("--shard 1/2 --report a.html", "whole study")]
    public void Bad_parts_are_refused(string options, string cause)
    {
        using var scratch = new Scratch();
        Run($"study examples/studies/quick.json --out '{scratch.Folder}' {options}").Fails(2, cause);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Every_plan_that_is_shipped_is_valid()
    {
        var files = Directory.GetFiles(Path.Combine(Root, "examples", "studies"), "*.json");
        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.All(
            StudyPlan.Read(file).Cells.DistinctBy(cell => cell with { Tau = null, Pairs = 0, Alpha = 0, Tests = null, At = null }),
            cell => Model.Study.validate(cell.ToModel(1, null, default)).OrThrow()));
    }
}
