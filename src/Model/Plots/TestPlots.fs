/// The estimates of tau, and the tests' bootstrap distributions.
module internal Copula.Model.TestPlots

open System

let tau (fits: FitResult list) : Plot =
    let families = Layers.categories "Family" (fits |> List.map _.Family.Name)

    let one (k: int) (fit: FitResult) : PlotSeries =
        { Layers.series fit.Family.Name PlotMark.Points (PlotRole.Group k) [| float k |] [| fit.Tau.Value |] with
            Limits = [| defaultArg fit.Tau.Lower nan, defaultArg fit.Tau.Upper nan |]
        }

    let series = List.mapi one fits

    let subject, advice =
        if fits.Length > 1 then
            "each family", " If the families agree, the strength does not hang on the choice among them."
        else
            fits.Head.Family.Name, ""

    {
        Name = "tau"
        Title = "The strength of the dependence"
        Caption =
            $"Kendall's tau under {subject}, with its {Summary.percent fits.Head.Settings.Level} interval. The dashed line at 0 is independence.{advice}"
        XAxis = families
        YAxis = Layers.covering "Kendall's tau" 0.0 (Layers.heights series)
        Series = Layers.level "no dependence" 0.0 families :: series
    }

/// The middles and counts of equal bins from `least` to `greatest`. The last bin holds its upper end.
let private histogram (bins: int) (least: float) (greatest: float) (values: float[]) : float[] * float[] =
    let width, counts = (greatest - least) / float bins, Array.zeroCreate<float> bins

    for value in values do
        let bin = min (bins - 1) (int ((value - least) / width))
        counts[bin] <- counts[bin] + 1.0

    Vectors.tabulate bins (fun bin -> least + (float bin + 0.5) * width), counts

/// The replicates of a test and its observed statistic. `rank` counts the family's place from 0.
let bootstrap (rank: int) (test: TestResult) : Plot =
    let family, name = test.Fit.Family.Name, Test.name test.Test
    let values = test.ReplicateStatistics |> List.filter Double.IsFinite |> Array.ofList

    if values.Length = 0 || not (Double.IsFinite test.Statistic) then
        Fail.noEstimate $"the {name} statistic of {family} is not finite"

    let statistic =
        Layers.covering $"Statistic of the {name} test" test.Statistic values

    let middles, counts =
        histogram (Math.Clamp(int (sqrt (float values.Length)), 8, 30)) (fst statistic.Span) (snd statistic.Span) values

    let top = 1.08 * Array.max counts

    let isPlain =
        Char.IsAsciiLetterLower family[0]
        && family
           |> Seq.forall (fun c -> Char.IsAsciiLetterLower c || Char.IsAsciiDigit c || c = '-')

    let lost =
        if values.Length < test.Replicates then
            $" Another {test.Replicates - values.Length} failed or were infinite."
        else
            ""

    {
        Name = "bootstrap-" + (if isPlain then family else string (rank + 1))
        Title = $"The hardest test for {family}"
        Caption =
            $"Of the tests of fit, {name} gave {family} its smallest p-value ({Text.pValueFrom test.Replicates test.PValue}). The bars show its statistic in {values.Length} samples simulated from the fitted model.{lost} If the line for the real data is far out in a tail, the family does not explain them."
        XAxis = statistic
        YAxis = Layers.axis "Simulated samples" 0.0 top
        Series =
            [
                Layers.series $"simulated from {family}" PlotMark.Bars (PlotRole.Group rank) middles counts
                Layers.series "observed" PlotMark.Line PlotRole.Data [| test.Statistic; test.Statistic |] [| 0.0; top |]
            ]
    }

/// Yilmaz (2009), Figure 2.2: the positive replicates of a likelihood ratio against the quantiles of χ²₁.
let chiSquared (test: TestResult) : Plot =
    let all = test.ReplicateStatistics |> List.filter Double.IsFinite |> Array.ofList
    let positive = all |> Array.filter (fun value -> value > 0.0) |> Array.sort

    if positive.Length < 5 then
        Fail.noEstimate "fewer than 5 replicates of the embedding test were above zero"

    let _, scale = PValues.fitScaledChiSquared all

    let quantiles =
        Vectors.tabulate positive.Length (fun i -> Special.chiSquaredQuantile ((float i + 0.5) / float positive.Length))

    let last = Array.last quantiles

    let line (label: string) (role: PlotRole) (slope: float) : PlotSeries =
        Layers.series label PlotMark.Line role [| 0.0; last |] [| 0.0; slope * last |]

    let series =
        [
            line "slope 1" (PlotRole.Guide 1) 1.0
            line $"fitted slope {Text.rounded scale}" (PlotRole.Group 0) scale
            Layers.series "replicates" PlotMark.Points PlotRole.Data quantiles positive
            |> Layers.thinned
        ]

    {
        Name = "chi-squared"
        Title = $"A chi-squared check for {test.Fit.Family.Name}"
        Caption =
            $"The {positive.Length} of {all.Length} simulated statistics of the embedding test that are above zero, against a chi-squared distribution with one degree of freedom, as in Figure 2.2 of Yilmaz (2009). Points along a straight line mean that a scaled chi-squared could stand in for the simulation. This checks a shortcut, not the family."
        XAxis = Layers.axis "Chi-squared quantile" 0.0 last
        YAxis = Layers.covering "Simulated likelihood ratio" 0.0 (Layers.heights series)
        Series = series
    }
