// The main job through the facade. From the project's root: dotnet run --project examples/CSharp
using Copula;

var pairs = Pairs.Read("data/kidney.csv");
var check = pairs.Check(new() { Bootstrap = 199 });
Console.WriteLine(string.Join(Environment.NewLine, check.Verdict));

var fit = pairs.Fit(Family.Gumbel, new() { Margins = Margin.Weibull });
Console.WriteLine($"With Weibull margins, tau is {fit.Tau.Value:F2} ({fit.Tau.Lower:F2} to {fit.Tau.Upper:F2}).");

Research.Run("artifacts/research-csharp");
