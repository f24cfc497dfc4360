using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;
using static Copula.Unit.Tool;

namespace Copula.Unit;

/// <summary>
/// Random valid data under random options give an answer that can be saved and read back, or a clear refusal.
/// COPULA_SEEDS=FIRST,COUNT tries other seeds, and a failure names the one that replays it.
/// </summary>
public sealed partial class AnyInputProperty
{
    [Fact]
    [Trait("Speed", "Slow")]
    public void Fit_check_and_predict_answer_or_refuse()
    {
        var range = (Environment.GetEnvironmentVariable("COPULA_SEEDS") ?? "0,60").Split(',').Select(part => int.Parse(part, CultureInfo.InvariantCulture)).ToArray();
        List<string> faults = [];
        var answers = 0;
        foreach (var seed in Enumerable.Range(range[0], range[1]))
        {
            using var scratch = new Scratch();
            var trial = new Trial(new Random(seed), scratch);
            if (Record.Exception(() => answers += trial.Run() ? 1 : 0) is { } fault)
            {
                faults.Add($"Seed {seed}: {trial.Command}\n{(fault is Xunit.Sdk.XunitException ? fault.Message : fault)}");
            }
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults));
        Assert.True(answers >= range[1] / 3, $"Only {answers} fits gave an answer.");
    }

    [GeneratedRegex(@"\bUse (--margins|--method) ([a-z,-]*[a-z])")]
    private static partial Regex Advice();

    private sealed class Trial(Random random, Scratch scratch)
    {
        private readonly Dictionary<string, string> _options = [];

        public string Command { get; private set; } = "";

        /// <summary>Whether the fit gave an answer.</summary>
        public bool Run()
        {
            var file = scratch.Write("data.csv", Data());
            var family = Pick("clayton", "gumbel", "frank", "clayton", "gumbel:cdf", "frank", "joe", "amh", "gaussian", "plackett", "bb1", "independence");
            string Options() => $"{file} {string.Join(' ', _options.Select(option => $"{option.Key} {option.Value}"))} --bootstrap 9 --threads 1";

            var fit = Answer($"fit {Options()} --family {family}");
            if (fit.Exit == 2 && Advice().Match(fit.Error) is { Success: true, Groups: [_, var flag, var value] })
            {
                _options[flag.Value] = value.Value;
                fit = Answer($"fit {Options()} --family {family}");
                Assert.False(fit.Exit == 2 && Advice().Match(fit.Error).Groups[1].Value == flag.Value, $"The advice was refused: {fit.Error}");
            }

            if (fit.Exit == 0)
            {
                RequireSound(fit);
                var named = $"{fit["settings.covariates.0"]}+{fit["settings.covariates.1"]}+{fit["settings.dependence"]}";
                var values = new[] { "x=1", "site=B", "far=2015" }.Where(setting => named.Contains(setting.Split('=')[0], StringComparison.Ordinal));
                var prediction = Answer($"predict {scratch.Write("fit.json", fit.Output)} {string.Concat(values.Select(setting => $" --set {setting}"))}");
                Assert.True(prediction.Exit == 0 || prediction.Error.Contains("is not a level", StringComparison.Ordinal), prediction.Error);
            }

            if (random.Next(4) == 0)
            {
                Answer($"check {Options()} --families {family}");
            }

            return fit.Exit == 0;
        }

        private static void RequireSound(Outcome fit)
        {
            var tau = fit.Number("tau.estimate");
            Assert.InRange(tau, -0.9999, 0.9999);
            if (fit["tau.lower"] is not null && fit["tau.upper"] is not null)
            {
                Assert.InRange(fit.Number("tau.lower"), -1, fit.Number("tau.upper"));
                Assert.InRange(fit.Number("tau.upper"), fit["settings.intervals"]!.ToString() == "analytic" ? tau - 1e-6 : -1, 1);
            }
            else
            {
                Assert.True(fit["parameters"]!.AsObject().Count == 0 || fit["warnings"]!.AsArray().Count > 0, "Tau has no interval, and no warning says why.");
            }

            Assert.Distinct(fit["warnings"]!.AsArray().Select(warning => warning!.ToString()));
        }

        private Outcome Answer(string command)
        {
            var outcome = Json(Command = command);
            Assert.True(outcome.Exit == 0 ? outcome["warnings"] is not null : outcome is { Exit: 2 or 3, Output: "", Error.Length: > 30 }, outcome.Error);
            Assert.DoesNotMatch(@"NaN|Exception|`", outcome.Error);
            return outcome;
        }

        private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        private void Sometimes(int oneIn, string flag, params string[] values)
        {
            if (random.Next(oneIn) == 0)
            {
                _options[flag] = values.Length == 0 ? "" : Pick(values);
            }
        }

        /// <summary>Chooses the options, and writes data that they can read.</summary>
        private string Data()
        {
            var design = _options["--design"] = Pick("parallel", "parallel", "parallel", "sequential", "sequential", "semi-competing");
            var (hasVisits, hasEntry) = (design == "parallel" && random.Next(3) == 0, design == "parallel" && random.Next(4) == 0);
            var (unit, power, grid) = (Pick(1, 1, 365, 1e-4, 1e7), Pick(1, 1, 0.1, 3), Pick(0, 0, 0.02, 0.5));
            var (sharing, followUp, isOpposed, emptySite) = (Pick(0, 0.5, 0.5, 0.8, 0.99), Pick(0.4, 2, 2, 1e3), random.Next(5) == 0, Pick("", "", "A", "C"));

            Sometimes(2, "--margins", "km", "cox", "weibull", "exponential", "lognormal", "gompertz", "loglogistic", "pareto", "piecewise", "spline", "km,weibull");
            Sometimes(3, "--covariates", "x", "x+site", "far", "far*x", "far+I(far^2)");
            Sometimes(5, "--dependence", "x", "site", "far");
            Sometimes(3, "--method", "ml", "two-stage", "ml", "two-stage", "tau");
            Sometimes(8, "--orientation", "cdf", "survival", "cdf-survival", "survival-cdf");
            Sometimes(8, "--intervals", "bootstrap");
            Sometimes(10, "--conventions", "published");
            Sometimes(design == "parallel" ? 5 : 40, "--shared-margins");
            Sometimes(design == "sequential" ? 3 : 40, "--cure");
            Sometimes(design == "sequential" ? 5 : 40, "--truncate", Invariant($"{unit}"));
            string[] columns = [.. hasVisits ? ["left", "right"] : Array.Empty<string>(), .. hasEntry ? ["entry"] : Array.Empty<string>()];
            foreach (var column in columns.SelectMany(name => new[] { name + 1, name + 2 }))
            {
                _options["--" + column] = column;
            }

            string Row(int _)
            {
                var (common, site, entry) = (random.NextDouble(), Pick("A", "B", "C"), hasEntry ? Pick(0, 1, 1) * random.NextDouble() : 0);
                double Snap(double time) => grid == 0 ? time : grid * Math.Ceiling(time / grid);
                double Time(bool isTurned) => Snap(Math.Pow(-Math.Log(sharing * (isTurned ? 1 - common : common) + (1 - sharing) * random.NextDouble()), power));
                var (first, second, end) = (Time(false), Time(isOpposed), Snap(followUp * random.NextDouble()));
                if (site == emptySite)
                {
                    end = Math.Min(end, 0.9 * Math.Min(first, second));
                }

                var (firstEnd, secondEnd) = design switch
                {
                    "sequential" => (end, Math.Max(0, end - first)),
                    "semi-competing" => (Math.Min(end, second), end),
                    _ => (end, end),
                };
                var gap = Pick(0.3, 0.4, 1);
                string Member(double time, double limit)
                {
                    var (seen, isEvent) = (Math.Min(time, limit), time <= limit);
                    var (left, right) = (gap * Math.Floor(seen / gap), gap * (Math.Floor(seen / gap) + 1));
                    return hasVisits
                        ? Invariant($"{unit * (entry + left)},{(isEvent ? unit * (entry + right) : null)},{unit * entry}")
                        : Invariant($"{unit * (entry + seen)},{(isEvent ? 1 : 0)},{unit * entry}");
                }

                return Invariant($"{Member(first, firstEnd)},{Member(second, secondEnd)},{random.Next(2)},{site},{2010 + random.Next(12)}");
            }

            var header = hasVisits ? "left1,right1,entry1,left2,right2,entry2" : "time1,status1,entry1,time2,status2,entry2";
            return string.Join('\n', Enumerable.Range(0, Pick(4, 8, 15, 40, 40, 120)).Select(Row).Prepend(header + ",x,site,far"));
        }
    }
}
