/// The generator that the data imply, against the families' own.
module internal Copula.Model.GeneratorPlot

let make (fits: FitResult list) : Plot =
    let fit = fits.Head

    let pairs, note =
        ShapePlots.sample (if fit.Pairs.IsCensored then 2000 else 20_000) fit

    let estimate = KendallProcess.generator (ShapePlots.joint fit pairs)

    // The ends run off to ±∞, and rest on very few pairs.
    let inner =
        Vectors.indicesWhere estimate.V.Length (fun i -> estimate.V[i] >= 0.02 && estimate.V[i] <= 0.9)

    if inner.Length < 2 then
        Fail.noEstimate "censoring hides almost all of it"

    let rows =
        Layers.evenly (min 200 inner.Length) (float inner[0]) (float (Array.last inner))
        |> Array.map (round >> int)

    let v = Vectors.gather rows estimate.V

    let logPhi (at: float) (copula: Copula) : float =
        log (
            (Copula.generator at copula).Value
            / (Copula.generator estimate.Origin copula).Value
        )

    let families, lacking =
        ShapePlots.curves logPhi (Layers.evenly 81 v[0] (Array.last v)) fits

    let series =
        Layers.series "data" PlotMark.Line PlotRole.Data v (Vectors.gather rows estimate.LogPhi)
        :: families

    {
        Name = "generator"
        Title = "The generator that the data imply"
        Caption =
            $"An Archimedean copula is fixed by its generator φ, here scaled to be 1 at v = {Text.rounded estimate.Origin}. The black line is the data's (Genest and Rivest 1993). It is steeper where the dependence is stronger, and a family that fits follows it.{lacking}{note}"
        XAxis = ShapePlots.levelAxis fit v[0] (Array.last v)
        YAxis = Layers.covering "log φ(v)" 0.0 (Layers.heights series)
        Series = series
    }
