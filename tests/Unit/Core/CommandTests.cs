using System.Globalization;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using static Copula.Unit.Tool;

namespace Copula.Unit;

public class CommandTests
{
    private const string Kidney = "data/kidney.csv";

    private static Pairs KidneyPairs => Pairs.Read(Path.Combine(Root, Kidney));

    [Fact]
    public void A_check_fits_eighty_columns_and_admits_too_few_data()
    {
        var text = Run($"check {Kidney} --bootstrap 99 --families clayton,gumbel,frank,joe,amh,log,inverse-gaussian,gaussian").Output;

        Assert.All(text.Split('\n'), line => Assert.True(line.Length <= 80, line));
        Assert.Contains("cannot tell it from", text.Replace('\n', ' '), StringComparison.Ordinal);
        Assert.Contains("Orientation: survival", text, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_seed_gives_one_result_on_any_number_of_threads()
    {
        string Check(string options) => Json($"check {Kidney} --bootstrap 99 {options}")["families.frank.tests"]!.ToJsonString();

        Assert.Equal(Check("--threads 1"), Check("--threads 5"));
        Assert.NotEqual(
            Json($"check {Kidney} --bootstrap 99 --seed 2").Number("families.frank.tests.embedding.pValue"),
            Json($"check {Kidney} --bootstrap 99").Number("families.frank.tests.embedding.pValue"));
    }

    [Fact]
    public void A_bootstrap_reports_progress_and_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        var seen = new List<Progress>();
        var progress = new Immediate(step =>
        {
            seen.Add(step);
            source.Cancel();
        });

        Assert.ThrowsAny<OperationCanceledException>(() => KidneyPairs.Test(Family.Gumbel, Test.Embedding, new(), progress, source.Token));
        Assert.True(seen[0] is { Stage: "gumbel", Total: 999, Completed: < 999 });
    }

    [Fact]
    public void Simulated_data_give_back_their_tau_and_censoring()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("sample.csv", Run("simulate --family joe --tau 0.5 --n 4000 --censoring 0.3").Output);
        var fit = Json($"fit {file} --family joe").Has("tau.estimate = 0.5 +- 0.03");

        Assert.Equal(0.3, (fit.Number("data.secondOnly") + fit.Number("data.neither")) / 4000, 0.025);
    }

    [Fact]
    public void Numbers_ignore_the_culture()
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        try
        {
            Json("family clayton --theta 1.5").Has("theta = 1.50000");
            Assert.Contains("1.301", Run($"fit {Kidney} --family gumbel").Output, StringComparison.Ordinal);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData($"fit {Kidney}", "--family")]
    [InlineData($"fit {Kidney} --family gumbel --metod ml", "--metod")]
    [InlineData($"fit {Kidney} --family frechet", "no density")]
    [InlineData($"fit {Kidney} --family gumbel --margins km --covariates age", "--margins cox")]
    [InlineData($"fit {Kidney} --family gumbel --level 95", "--level", "95")]
    [InlineData($"fit {Kidney} --family gumbel --covariates female+I(female^2)", "collinear")]
    [InlineData($"fit {Eyes} --family gumbel --covariates treated", "constant", "--shared-margins")]
    [InlineData($"check {Kidney} --bootstrap 0", "--bootstrap", "0")]
    [InlineData($"check {Kidney} --threads 0", "threads")]
    [InlineData($"test {Kidney} --family plackett --test embedding", "Archimedean")]
    [InlineData("frobnicate", "frobnicate", "--help")]
    public void Bad_input_exits_with_two(string command, params string[] fragments) => Run(command).Fails(2, fragments);

    [Fact]
    public void The_facade_throws_one_exception_type()
    {
        double[] times = [1, 2, 3, 4, 5, 6];
        var events = times.Select(_ => true).ToArray();

        Assert.Equal(ProblemKind.BadInput, Assert.Throws<CopulaException>(() => Pairs.FromArrays(times, events, [1], events)).Kind);
        Assert.All(Family.Usual, family =>
            Assert.Equal(ProblemKind.NoEstimate, Assert.Throws<CopulaException>(() => Pairs.FromArrays(times, events, times, events).Fit(family)).Kind));
    }

    // Only the build of FSharp.Core for .NET Standard 2.1 has these builders, and F# Interactive loads the other.
    [Fact]
    public void The_facade_makes_no_F_sharp_collection_in_a_way_that_scripts_cannot_load()
    {
        using var file = new PEReader(File.OpenRead(typeof(Pairs).Assembly.Location));
        var metadata = file.GetMetadataReader();
        var names = metadata.TypeReferences.Select(type => metadata.GetString(metadata.GetTypeReference(type).Name)).ToArray();

        Assert.Contains("FSharpList`1", names);
        Assert.Empty(names.Intersect(["FSharpList", "FSharpSet"]));
    }

    [Fact]
    public void No_F_sharp_type_shows_through_the_facade_but_in_its_bridge()
    {
        static IEnumerable<Type> Parts(Type type) => [type, .. type.GetGenericArguments().Where(part => !part.IsGenericParameter).SelectMany(Parts)];
        var shown =
            from type in typeof(Pairs).Assembly.GetExportedTypes()
            where type != typeof(Bridging.Bridge)
            from method in type.GetMethods().Concat<System.Reflection.MethodBase>(type.GetConstructors())
            from used in method.GetParameters().Select(parameter => parameter.ParameterType).Append((method as System.Reflection.MethodInfo)?.ReturnType ?? type)
            from part in Parts(used)
            where part.Assembly.GetName().Name is "FSharp.Core" or "Copula.Model"
            select $"{type.Name}.{method.Name}";

        Assert.Empty(shown);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_test_that_alone_would_reject_the_best_family_is_pointed_out()
    {
        var eyes = Tool.Json($"check {Tool.Eyes} --families gumbel --alpha 0.028").Has("best = gumbel", "families.gumbel.tests.rival.pValue < 0.028");
        Assert.Matches("Taken alone, .*rival.* would reject gumbel", eyes.Error);
        Assert.DoesNotContain("independence (p", eyes.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("alone", Tool.Run("check data/kidney.csv --families gumbel").Error, StringComparison.Ordinal);
    }
}
