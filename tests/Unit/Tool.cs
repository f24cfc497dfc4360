using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Copula.Cli;

namespace Copula.Unit;

/// <summary>What the command line printed and returned.</summary>
internal sealed record Outcome(int Exit, string Output, string Error)
{
    /// <summary>The JSON value at a dotted path, such as margins.0.parameters.shape.estimate.</summary>
    public JsonNode? this[string path] => path.Split('.').Aggregate(
        JsonNode.Parse(Output), (node, key) => node is JsonArray array ? array[int.Parse(key, CultureInfo.InvariantCulture)] : node![key]);

    public double Number(string path) => this[path]!.GetValue<double>();

    /// <summary>Asserts "path = 1.234" (within 3 in the last digit), "path = 1.2 +- 0.1", "path = word", "path &lt; 1" or "path &gt; 1".</summary>
    public Outcome Has(params string[] expectations)
    {
        Assert.True(Exit == 0, Error);
        foreach (var expectation in expectations)
        {
            var parts = expectation.Split(' ');
            double Part(int k) => double.Parse(parts[k], CultureInfo.InvariantCulture);
            var holds = parts switch
            {
                [var path, "<", _] => Number(path) < Part(2),
                [var path, ">", _] => Number(path) > Part(2),
                [var path, "=", _, "+-", _] => Math.Abs(Number(path) - Part(2)) <= Part(4),
                [var path, "=", var text] when text.Split('.') is [_, var decimals] => Math.Abs(Number(path) - Part(2)) <= 3 * Math.Pow(10, -decimals.Length),
                [var path, "=", var text] => (this[path]?.ToJsonString().Trim('"') ?? "null") == text,
                _ => throw new ArgumentException(expectation),
            };
            Assert.True(holds, $"Expected {expectation}, but got {this[parts[0]]}");
        }

        return this;
    }

    /// <summary>Asserts an exit code, nothing on standard output, and an error that holds each fragment.</summary>
    public void Fails(int exit, params string[] fragments)
    {
        Assert.True(Exit == exit, $"Exit {Exit}: {Error}");
        Assert.Empty(Output);
        Assert.All(fragments, fragment => Assert.Contains(fragment, Error, StringComparison.Ordinal));
    }
}

/// <summary>Runs the command line in this process.</summary>
internal static partial class Tool
{
    public const string Eyes = "data/retinopathy.csv --id id --time time --status status --member treated --first 1";
    public const string Drs = Eyes + " --covariates treated*adult --shared-margins";
    public const string Loss = "data/loss-alae.csv --time1 loss --status1 loss_observed --time2 alae --status2 none --orientation cdf";

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Words are split at spaces, except within single quotes. Those that start with data/ or examples/ are the project's files.</summary>
    public static Outcome Run(string command, byte[]? input = null)
    {
        var words = Word().Matches(command).Select(word => word.Value.Trim('\''))
            .Select(word => word.StartsWith("data/", StringComparison.Ordinal) || word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Combine(Root, word) : word);
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var exit = App.Run([.. words], new Terminal(() => new MemoryStream(input ?? []), output, error, ShowsProgress: false));
        return new(exit, output.ToString(), error.ToString());
    }

    public static Outcome Json(string command) => Run(command + " --json");

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Copula.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);

    [GeneratedRegex("'[^']*'|[^ ]+")]
    private static partial Regex Word();
}

/// <summary>A temporary folder that is deleted afterwards.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("copula").FullName;

    /// <summary>Writes a file, and gives its path quoted for Tool.Run.</summary>
    public string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Folder, name), text);
        return $"'{Path.Combine(Folder, name)}'";
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

/// <summary>Progress that is reported on the thread that made it.</summary>
internal sealed class Immediate(Action<Progress> report) : IProgress<Progress>
{
    public void Report(Progress value) => report(value);
}
