using System.Text;
using Copula.Cli;
using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>The tool on a shared machine: its streams, its last resort, profiles, plans and jobs.</summary>
public class OperationTests
{
    private const string Plan = """{ "family": "clayton", "tau": 0.3, "n": 10, "tests": [], "samples": 300 }""";

    private static readonly string[] Fit = ["fit", Path.Combine(Tool.Root, "data/kidney.csv"), "--family", "gumbel", "--missing", "absent"];

    [Fact]
    public void A_closed_error_stream_does_not_cost_the_result()
    {
        using var output = new StringWriter();
        Assert.Equal(0, App.Run(Fit, new(() => Stream.Null, output, Closed(null), ShowsProgress: false)));
        Assert.Contains("1.301", output.ToString());
    }

    [Fact]
    public void A_closed_output_is_an_error_that_does_not_cost_the_report()
    {
        using var scratch = new Scratch();
        using var error = new StringWriter();
        Assert.Equal(2, App.Run([.. Fit, "--report", $"{scratch.Folder}/fit.html"], new(() => Stream.Null, Closed("standard output"), error, ShowsProgress: false)));
        Assert.Contains("error: Cannot write to standard output", error.ToString());
        Assert.Equal("fit.html", Path.GetFileName(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Fact]
    public void A_report_that_cannot_be_written_is_refused_before_the_data_are_read()
    {
        using var scratch = new Scratch();
        Tool.Run($"fit absent.csv --family gumbel --report '{scratch.Folder}/{new string('x', 300)}.html'").Fails(2, "--report: cannot write");
        Tool.Run($"fit absent.csv --family gumbel --plots {scratch.Write("file", "").TrimEnd('\'')}/plots'").Fails(2, "--plots: cannot write");
    }

    [Theory]
    [InlineData(true, "error: There is not enough memory.")]
    [InlineData(false, "error: Copula met a fault of its own (InvalidOperationException: first).")]
    public void Any_failure_ends_in_one_line(bool isMemory, string start)
    {
        using var error = new StringWriter();
        var failure = new AggregateException(isMemory ? new InsufficientMemoryException() : new InvalidOperationException("first\nsecond"));
        Assert.Equal(isMemory ? 3 : 1, App.Run(["fit", "-", "--family", "gumbel"], new(() => throw failure, TextWriter.Null, error, ShowsProgress: false)));
        Assert.StartsWith(start, Assert.Single(error.ToString().TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData("profile,disease,premium\nYoung,GN,\"1,250\"\nAverage,AN,\"2,375\"\n", "")]
    [InlineData("disease,note\nGN,\nAN\n", "")]
    [InlineData("Größe;disease\n1;GN\n2;AN\n", "--encoding utf-16 --decimal-mark comma")]
    public void Every_profile_is_predicted_whatever_the_unused_columns_hold(string rows, string options)
    {
        using var scratch = new Scratch();
        var model = scratch.Write("fit.json", Tool.Json("fit data/kidney.csv --family clayton --margins exponential --covariates disease").Output);
        var given = Tool.Run($"predict {model} --rows - --at 30,30 --probabilities joint --json {options}", (options == "" ? Encoding.UTF8 : Encoding.Unicode).GetBytes(rows));
        double Alone(string disease) => Tool.Json($"predict {model} --set disease={disease} --at 30,30 --probabilities joint").Number("predictions.0.value.estimate");
        Assert.Equal([Alone("GN"), Alone("AN")], given.Has()["predictions"]!.AsArray().Select(one => (double)one!["value"]!["estimate"]!));
    }

    [Fact]
    public void A_plan_is_read_as_R_and_Windows_write_it()
    {
        using var scratch = new Scratch();
        var path = Path.Combine(scratch.Folder, "plan.json");
        System.IO.File.WriteAllText(path, """{"title":["Größe"],"family":["clayton"],"tau":[0.3],"n":[30.0],"samples":1e3,"tests":"embedding","at":{"t1":[1],"t2":2}}""", Encoding.Latin1);
        var plan = StudyPlan.Read(path);
        var cell = Assert.Single(plan.Cells);
        Assert.Equal(("Größe", 30, 1000, Test.Embedding, 1), (plan.Title, cell.Pairs, cell.Samples, Assert.Single(cell.Tests!), cell.At!.Count));
    }

    [Theory]
    [InlineData("")]
    [InlineData("{\"family\": ")]
    public void Data_given_as_a_plan_are_not_echoed(string start)
    {
        using var scratch = new Scratch();
        var outcome = Tool.Run($"study {scratch.Write("plan.json", start + Clean)} --out '{scratch.Folder}/out'");
        outcome.Fails(2, "Cannot read the plan");
        Assert.DoesNotContain("1600", outcome.Error);
    }

    [Fact]
    public void The_merge_makes_up_for_one_shard_and_no_more()
    {
        using var scratch = new Scratch();
        var study = $"study {scratch.Write("plan.json", Plan)} --out '{scratch.Folder}/out'";
        Tool.Run($"{study} --merge 1").Fails(2, "3 of 3 batches are missing");
        Tool.Json($"{study} --shard 1/3").Has("shard = 1", "shards = 3");
        Tool.Run($"{study} --merge 3").Fails(2, "2 of 3 batches are missing");
        Tool.Json($"{study} --shard 3/3").Has();
        Tool.Json($"{study} --merge 3").Has("cells.0.samples = 300");
    }

    private static StreamWriter Closed(string? name) => new(new StandardStream(() => throw new UnauthorizedAccessException(), name)) { AutoFlush = true };
}
