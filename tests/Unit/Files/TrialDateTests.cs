using static Copula.Unit.Tool;

namespace Copula.Unit.Files;

/// <summary>Dates and choices of rows that could be misread in silence.</summary>
public sealed class TrialDateTests : IDisposable
{
    private const string Exponential = "--family independence --margins exponential";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("start1,time1,status1,start2,time2,status2", "2020-01-01,2020-02-01,1,2020-01-01,2020-03-01,1", "")]
    [InlineData("id,start,time,status", "1,2020-01-01,2020-02-01,1\n1,2020-01-02,2020-03-01,1", "--id id")]
    public void A_gap_cannot_start_before_the_event_before_it(string header, string rows, string layout) =>
        Run($"fit {File(header, rows)} --design sequential --origin start {layout} {Exponential}").Fails(2, "each gap starts at the event before it");

    [Theory]
    [InlineData("190502", "191001", "is not a date")]
    [InlineData("2019.05", "2020.01", "is not a date")]
    [InlineData("2019-05-02", "9999-12-31", "--missing 9999-12-31")]
    [InlineData("1900-01-01", "2020-01-01", "--missing 1900-01-01")]
    public void Digits_and_placeholders_are_not_taken_for_dates(string start, string end, string cause)
    {
        var others = start.Contains('-', StringComparison.Ordinal) ? "\n2019-06-01,2019-08-01,1,2019-09-01,1" : "";
        Run($"fit {File("start,time1,status1,time2,status2", $"{start},{end},1,{end},1{others}")} --origin start {Exponential}").Fails(2, cause);
    }

    [Fact]
    public void A_cut_off_date_holds_its_whole_day() => Json(
        $"fit {File("day,time1,status1,time2,status2", "2019-07-01,1,1,2,1\n2019-07-02,2,1,1,1\n2019-07-04T10:30,3,1,3,1\n2019-07-05,4,1,4,1")} --where day<=2019-07-04 {Exponential}")
        .Has("data.pairs = 3");

    [Fact]
    public void A_condition_that_splits_an_id_is_pointed_out() => Assert.Contains(
        "keeps only some rows of 1 id (4)",
        Run($"fit {File("id,time,status,ok", "1,1,1,y\n1,2,1,y\n2,3,1,y\n2,1,1,y\n3,2,1,y\n3,4,1,y\n4,5,1,n\n4,1,1,y")} --id id --design sequential --where ok=y {Exponential}").Error,
        StringComparison.Ordinal);

    [Fact]
    public void Dropout_is_not_analysed_over_several_end_points() =>
        Run("censoring examples/adtte.csv --time AVAL --outcome CNSR --event 0 --dropout 1 --bootstrap 0").Fails(2, "--where PARAMCD=");

    private string File(string header, string rows) => _scratch.Write("rows.csv", $"{header}\n{rows}\n");
}
