using System.Text.RegularExpressions;
using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>The units, records and end points of a trial's ADTTE table.</summary>
public partial class AdtteTests
{
    private const string Names = "USUBJID,PARAMCD,AVAL,CNSR";

    private static readonly Columns PfsAndOs = new() { Id = "USUBJID", Time = "AVAL", Status = "CNSR", Event = "0", Member = "PARAMCD", First = "PFS", Second = "OS", Design = Design.Parallel };
    private static readonly PatientColumns Dropouts = new() { Time = "AVAL", Outcome = "CNSR", Event = ["0"], Dropout = ["1"] };

    [Theory]
    [InlineData("AVALU", "MONTHS", "DAYS", "AVALU has PFS in MONTHS, OS in DAYS")]
    [InlineData("PARAM", "Progression (weeks)", "Survival (in Days)", "PARAM has PFS in weeks, OS in Days")]
    public void End_points_in_two_units_are_refused(string column, string first, string second, string cause) =>
        Assert.Contains(cause, Refusal(() => Pairs.Read(File($"{Names},{column}\na,PFS,4,0,{first}\na,OS,90,0,{second}\n"), PfsAndOs)));

    [Fact]
    public void Only_the_units_of_the_chosen_rows_count()
    {
        const string Table = $"{Names},AVALU\na,PFS,4,0,Day\na,OS,9,0,DAYS\na,TTR,1,0,WEEKS\nb,TTR,3,1,DAYS\n";
        Assert.Equal(Heading + "4,1,9,1\n", Pairs.Read(File(Table), PfsAndOs).Csv());
        Assert.Contains("TTR in WEEKS, TTR in DAYS", Refusal(() => Patients.Read(File(Table), Dropouts with { Where = [("PARAMCD", "TTR")] })));
    }

    [Theory]
    [InlineData("PARQUAL", "INV", "IRC", "")]
    [InlineData("PARQUAL", "INV", "IRC", "INV")]
    [InlineData("PARCAT1", "By site", "Central", "Survival")]
    [InlineData("ANL01FL", "Y", "", "Y")]
    [InlineData("ANL01FL", "Y", "", "")]
    public void A_second_record_is_refused_with_a_condition_that_works(string column, string wanted, string other, string ofSurvival)
    {
        var table = Bytes($"{Names},{column}\na,PFS,4,0,{wanted}\na,PFS,3,0,{other}\na,OS,8,0,{ofSurvival}\nb,PFS,6,1,{wanted}\nb,PFS,5,0,{other}\nb,OS,7,1,{ofSurvival}\na,TTR,1,0,\n");
        var message = Refusal(() => Pairs.Read(File(table), PfsAndOs));
        Assert.StartsWith($"USUBJID a has 2 rows of PFS (2, 3), but a subject has one for each end point. They differ in {column}.", message);
        var advice = Condition().Match(message).Groups;
        var pairs = Pairs.Read(File(table), PfsAndOs with { Where = [(advice["key"].Value, advice["value"].Value)] });
        Assert.Equal(Heading + "4,1,8,1\n6,0,7,0\n", pairs.Csv());
        Assert.Equal(ofSurvival == "" ? [$"'{column}' is blank in every row of OS, so `Where` kept all of those."] : [], pairs.Warnings.Where(warning => !warning.StartsWith("Left out 2 rows", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_subject_is_one_patient_in_a_file_and_in_a_frame()
    {
        const string Table = $"{Names},ANL01FL\na,PFS,4,0,Y\nb,PFS,5,1,Y\na,PFS,3,0,\nb,PFS,5,1,\na,OS,6,0,Y\nc,OS,6,0,Y\n";
        var pfs = Dropouts with { Where = [("PARAMCD", "PFS")] };
        Assert.Contains("`Where = ANL01FL=Y`", Refusal(() => Patients.Read(File(Table), pfs)));
        Assert.Contains("`Where = ANL01FL=Y`", Refusal(() => Patients.FromFrame(File(Table).ReadFrame([.. Names.Split(','), "ANL01FL"]).Frame, pfs)));
        Assert.Contains("several parameters", Refusal(() => Patients.Read(File(Table), Dropouts with { Where = [("PARAMCD in", "PFS,OS")] })));
        var patients = Patients.Read(File(Table), pfs with { Where = [.. pfs.Where, ("ANL01FL", "Y")] });
        Assert.Equal(new(2, 1, 1, 0), patients.Counts);
        Assert.Contains("Left out 1 id with no row of PFS: c.", patients.Warnings);
    }

    [Fact]
    public void Two_records_without_a_member_column_are_not_paired() => Assert.Contains(
        "set `Member`", Refusal(() => Pairs.Read(File($"{Names}\na,PFS,3,0\na,PFS,4,0\n"), new() { Id = "USUBJID", Time = "AVAL", Status = "CNSR", Event = "0" })));

    [Fact]
    public void Two_readers_of_one_end_point_can_be_the_members() => Assert.Equal(
        Heading + "4,1,3,1\n", Pairs.Read(File($"{Names},PARQUAL\na,PFS,3,0,IRC\na,PFS,4,0,INV\n"), PfsAndOs with { Member = "PARQUAL", First = null, Second = null }).Csv());

    [Fact]
    public void Subjects_with_neither_end_point_are_counted() => Assert.All(
        [PfsAndOs, PfsAndOs with { Second = null, Where = [("PARAMCD in", "PFS,OS")] }],
        columns => Assert.Equal(["Left out 1 id with none of the chosen members: b."], Pairs.Read(File($"{Names}\na,PFS,4,0\na,OS,9,0\nb,TTR,1,0\n"), columns).Warnings));

    [Theory]
    [InlineData("DOR TTP OS", "`First = TTP`, `Second = OS`")]
    [InlineData("PFS DOR", "no two that start at one origin")]
    public void A_duration_of_response_is_not_suggested(string codes, string advice) =>
        IsRefused(File($"{Names}\n{string.Concat(codes.Split(' ').Select(code => $"a,{code},4,0\n"))}"), advice);

    private static string Refusal(Action read) => Assert.Throws<CopulaException>(read).Message;

    [GeneratedRegex("`Where = \"?(?<key>\\w+( in)?)[= ](?<value>[^\"`]+)")]
    private static partial Regex Condition();
}
