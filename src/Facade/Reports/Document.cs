using System.Text;
using static Copula.Model.SummaryModule;

namespace Copula;

/// <summary>A result's HTML page under construction. All text is escaped, here or as a summary is rendered.</summary>
internal sealed class Document(string title, Result result)
{
    private const string Style = """
        :root { color-scheme: light; }
        body { margin: 0 auto; padding: 1rem 1rem 3rem; max-width: 58rem; color: #1a1a1a; background: #fff;
          font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
        h1 { font-size: 1.6rem; line-height: 1.25; }
        h2 { font-size: 1.2rem; margin: 2rem 0 .6rem; border-bottom: 1px solid #ccc; break-after: avoid; }
        h3 { font-size: 1rem; margin: 0 0 .2rem; }
        p, ul { max-width: 46rem; }
        ul { padding-left: 1.3rem; }
        .verdict { font-size: 1.1rem; padding: .7rem 1rem; background: #eef5fa; border-left: 4px solid #0072b2; }
        .table { overflow-x: auto; margin: 1rem 0; break-inside: avoid; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; border-bottom: 1px solid #777; }
        th, td { padding: .2rem .7rem; overflow-wrap: normal; }
        td { white-space: nowrap; }
        thead th { border-top: 1px solid #777; border-bottom: 1px solid #777; vertical-align: bottom; }
        tbody th { font-weight: normal; }
        tbody tr:nth-child(even) { background: #f5f5f5; }
        th:first-child { max-width: 22rem; overflow-wrap: break-word; }
        .figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr)); gap: 2rem; }
        figure { margin: 0; break-inside: avoid; }
        figure > svg { display: block; width: 100%; max-width: 32rem; height: auto; }
        figcaption { font-size: .875rem; color: #404040; margin-top: .3rem; }
        pre { white-space: pre-wrap; background: #f5f5f5; padding: .7rem 1rem; font-size: .875rem; }
        @media (max-width: 30rem) { table { font-size: .8rem; } th, td { padding: .2rem .25rem; white-space: normal; } }
        @media print {
          html { font-size: 13px; } body { font-size: 1rem; padding: 0; }
          p:has(+ .table, + ul) { break-after: avoid; }
          .table { overflow-x: visible; } th, td { padding: .15rem .55rem; }
          .figures { grid-template-columns: repeat(auto-fit, minmax(40%, 1fr)); gap: 1.2rem; }
        }
        """;

    private readonly StringBuilder _body = new();

    /// <summary>All that has been written so far.</summary>
    public string Body => _body.ToString();

    public void Heading(string text) => Write($"<h2>{escape(text)}</h2>");

    public void Add(params IEnumerable<Model.Summary> parts) => Write(Shown.Concat(parts).Spelled(result.Spell).ToHtml());

    public void Code(string text) => Write($"<pre>{escape(text)}</pre>");

    /// <summary>Every section of the result's summary, each after its introduction, if it has one.</summary>
    public void Sections(params (string Heading, Model.Summary Text)[] introductions)
    {
        foreach (var (heading, body) in result.Layout.Sections)
        {
            Heading(heading);
            Add([.. introductions.Where(introduction => introduction.Heading == heading).Select(introduction => introduction.Text), body]);
        }
    }

    public void Figures(Model.PlotSet set)
    {
        Heading("Plots");
        Write("<div class=\"figures\">");
        foreach (var (k, plot) in set.Plots.Index())
        {
            Write($"<figure id=\"{escape(plot.Name)}\"><h3>Figure {k + 1}. {escape(plot.Title)}</h3>");
            Write($"{Drawing.ToSvg(plot, hasTitle: false)}<figcaption>{escape(plot.Caption)}</figcaption></figure>");
        }

        Write("</div>");
        Add(Shown.Items("Plots left out:", set.NotDrawn));
    }

    public string ToHtml() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{escape(title)}</h1>
        {_body}</body>
        </html>

        """;

    private void Write(string html) => _body.Append(html).Append('\n');
}
