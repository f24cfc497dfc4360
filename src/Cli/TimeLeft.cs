namespace Copula.Cli;

/// <summary>Shows progress with the time left: in place on a terminal, and as a line every half minute in a log.</summary>
internal sealed class TimeLeft(Terminal terminal, TimeProvider clock) : IProgress<Progress>
{
    private (long Time, int Completed)? _start;
    private TimeSpan _shown;

    public void Report(Progress value)
    {
        _start ??= (clock.GetTimestamp(), value.Completed);
        var (elapsed, done) = (clock.GetElapsedTime(_start.Value.Time), value.Completed - _start.Value.Completed);
        if (value.Completed == value.Total)
        {
            terminal.Report(value);
        }
        else if (done > 0 && (elapsed - _shown).TotalSeconds >= (terminal.ShowsProgress ? 0.25 : 30))
        {
            _shown = elapsed;
            var left = $"about {Describe(elapsed.TotalSeconds * (value.Total - value.Completed) / done)} left";
            if (terminal.ShowsProgress)
            {
                terminal.Report(value with { Stage = $"{left}, {value.Stage}" });
            }
            else
            {
                terminal.Report("progress", $"{value.Completed} of {value.Total} {value.Stage}, {left}");
            }
        }
    }

    private static string Describe(double seconds) => seconds switch
    {
        < 90 => $"{Model.SummaryModule.decimals(0, Math.Ceiling(seconds))} s",
        < 90 * 60 => $"{Model.SummaryModule.decimals(0, seconds / 60)} min",
        _ => $"{Model.SummaryModule.decimals(1, seconds / 3600)} h",
    };
}
