namespace Copula.Unit;

/// <summary>Tests that stop once they are settled, and the progress of a check.</summary>
public sealed class StoppingTests
{
    private static readonly Pairs Kidney = Pairs.Read(Path.Combine(Tool.Root, "data", "kidney.csv"));
    private static readonly double Observed = Kidney.Fit(Family.Frank).LogLikelihood;

    /// <summary>A statistic of 0 on the data, which a replicate exceeds with this chance.</summary>
    private static Statistic Exceeded(double chance) => Statistic.Upper(
        "coin", sample => Math.Abs(sample.LogLikelihood - Observed) < 1e-9 ? 0 : sample.Uniform() < chance ? 1 : -1);

    // If 50 of 999 replicates exceed, none of the first n does with the chance C(949, n)/C(999, n): 0.015 at 79, and 0.0047 at 99.
    // With 10 of them, it is under 0.005 from about 410.
    [Theory]
    [InlineData(1.0, 0.05, 39, 39)]
    [InlineData(0.0, 0.05, 99, 99)]
    [InlineData(0.0, 0.01, 410, 499)]
    public void A_test_stops_at_the_first_round_that_settles_it(double chance, double alpha, int least, int most) =>
        Assert.InRange(Kidney.TestWith(Family.Frank, Exceeded(chance), new() { Alpha = alpha }).Replicates, least, most);

    [Theory]
    [InlineData(199)]
    [InlineData(999)]
    [InlineData(1009)]
    public void A_named_count_runs_in_full(int count)
    {
        Assert.Equal(count, Kidney.TestWith(Family.Frank, Exceeded(1), new() { Bootstrap = count }).Replicates);
        Tool.Json($"test data/kidney.csv --family frank --test embedding --bootstrap {count}").Has($"replicates = {count}");
        Assert.Equal(39, Kidney.TestWith(Family.Frank, Exceeded(1), new() { Bootstrap = count, StopsEarly = true }).Replicates);
    }

    [Fact]
    public void Stopping_gives_the_first_replicates_of_the_full_run_on_any_number_of_threads()
    {
        var early = Tool.Json("check data/kidney.csv --families gumbel --tests rival,kendall --threads 1");
        var count = early.Number("families.gumbel.replicates");

        Assert.InRange(count, 39, 199);
        Assert.Equal(early.Output, Tool.Json("check data/kidney.csv --families gumbel --tests rival,kendall --threads 3").Output);
        Assert.Equal(
            early.Number("families.gumbel.pValue"),
            Tool.Json($"check data/kidney.csv --families gumbel --tests rival,kendall --bootstrap {count}").Number("families.gumbel.pValue"));
    }

    [Fact]
    public void An_F_sharp_cell_keeps_its_count_and_its_rule_in_a_plan()
    {
        var plain = Model.Study.cell(Model.Simulation.defaults, Bridging.Bridge.ToFSharp(Family.Frank.OfTau(0.3)));
        var cell = Bridging.Bridge.ToCSharp([plain]).Cells[0];

        Assert.Equal((999, true), (cell.Bootstrap, cell.StopsEarly));
    }

    [Fact]
    public void A_hopeless_family_gets_only_the_replicates_that_reject_it()
    {
        var command = $"check {Tool.Loss} --families gumbel,clayton --tests rival";

        Tool.Json(command).Has("families.clayton.replicates = 19", "families.clayton.rejected = true");
        Tool.Json(command + " --alpha 0.01").Has("families.clayton.replicates = 99", "families.clayton.rejected = true");
        Assert.Matches(@"clayton .* ≤0\.05 +19 +rejected", Tool.Run(command).Output);
    }

    [Theory]
    [InlineData(39, 0.625, "0.6")]
    [InlineData(39, 0.025, "≤0.03")]
    [InlineData(119, 1.0 / 120, "≤0.009")]
    [InlineData(399, 0.0525, "0.06")]
    [InlineData(999, 0.052, "0.052")]
    public void A_p_value_shows_the_digits_that_its_replicates_support(int replicates, double value, string shown) =>
        Assert.Equal(shown, Model.SummaryModule.drawnPValue(replicates, value));

    [Fact]
    public void Progress_is_one_fraction_that_rises_to_one_and_moves_during_a_long_step()
    {
        List<double> fractions = [];
        using var reports = new SemaphoreSlim(0);
        var hasWaited = false;

        // The first evaluation does not end until progress has been reported twice more.
        var slow = Statistic.Upper("slow", sample =>
        {
            for (var left = reports.CurrentCount + 2; !hasWaited && left > 0; left--)
            {
                Assert.True(reports.Wait(TimeSpan.FromMinutes(2)));
            }

            hasWaited = true;
            return sample.Uniform();
        });
        Kidney.Check(new() { Families = [Family.Frank, Family.Gumbel], Statistics = [slow], Threads = 1 }, new Immediate(step =>
        {
            fractions.Add(step.Fraction);
            reports.Release();
        }));

        Assert.Equal(1, fractions[^1]);
        Assert.All(fractions.Zip(fractions.Skip(1)), pair => Assert.True(pair.First < pair.Second));
    }
}
