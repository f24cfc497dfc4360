using Copula;
using Copula.Bridging;
using Copula.Laws;
using static Copula.Formula;

/// <summary>A small piece of research: a new family and a new test, their laws, the test's size and power, and a report.</summary>
internal static class Research
{
    public static void Run(string folder)
    {
        // Family 4.2.14 of Nelsen (2006). Its lower tail dependence is ½ whatever its parameter.
        var family = Family.Archimedean(
            "half-tail",
            Parameter.Above("theta", 1),
            (theta, u) => Pow(Pow(u, -1 / theta) - 1, theta),
            (theta, s) => Pow(1 + Pow(s, 1 / theta), -theta));

        // If the family is right, a concordance equation that favours early times has the root of the likelihood.
        var early = Statistic
            .TwoSided("early", sample =>
            {
                var equation = Equation.Concordance(sample.Residuals, sample.Family, corner => corner.Survival, sample.Options);
                return sample.Family.Create(equation.Root()["theta"]).Tau - sample.Copula.Tau;
            })
            .DescribedAs("the difference in tau between a concordance estimate weighted by survival and the fit");

        var broken = LawModule.Check(1, [.. FamilyLaws.All(family.ToFSharp()), .. StatisticLaws.OfTest(early.ToFSharp(), family.OfTau(0.6).ToFSharp())]);
        Console.WriteLine(broken.Length == 0 ? "Every law holds." : throw new InvalidOperationException(string.Join("\n", broken)));

        // The first cell gives the size, and the second the power against Clayton's family.
        var size = new StudyCell { Family = family, NullFamily = family, Tau = 0.6, Pairs = 150, Censoring = 0.2, Statistics = [early], WarpSpeed = true, Samples = 300 };
        var study = Study.Run(new() { Title = "The early test of the half-tail family", Cells = [size, size with { Family = Family.Clayton }] }, folder);
        Console.WriteLine(study);
        Report.Of(study).Save(Path.Combine(folder, "report.html"));
    }
}
