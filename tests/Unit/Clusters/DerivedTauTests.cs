namespace Copula.Unit;

public class DerivedTauTests
{
    [Fact]
    public void With_few_clusters_a_derived_tau_has_the_error_of_the_fits_tau()
    {
        using var scratch = new Scratch();
        scratch.Write("rats.csv", string.Join('\n', File.ReadLines(Path.Combine(Tool.Root, "data/rats.csv")).Take(91)));
        var fit = Pairs.Read(Path.Combine(scratch.Folder, "rats.csv"), new() { Design = Design.Clusters, Id = "id" }).Fit(Family.Clayton);
        Assert.Equal(fit.Tau.StandardError!.Value, fit.Derive(p => p["theta"] / (p["theta"] + 2)).StandardError!.Value, 1e-6);
    }
}
