using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>What cannot be read for sure gets an error or a warning that names the cause and the place.</summary>
public class MessageTests
{
    private const string Semicolons = "time1;status1;time2;status2\n";

    [Theory]
    [InlineData(Heading + "1,1,2,1\n3,2,4,1\n", "", "Row 3", "'status1'", "--event")]
    [InlineData(Heading + "1,dead,2,1\n3,alive,4,1\n", "", "dead, alive", "--event")]
    [InlineData(Heading + "1,0,2,1\n3,1,4,1\n5,2,6,1\n", "--event 3", "0, 1, 2", "none of these")]
    [InlineData("time1,staus1,time2,status2\n1,1,2,1\n", "", "Did you mean 'staus1'?", "time1, staus1, time2, status2")]
    [InlineData("A title\nPatient id\tFollow-up time\tstatus\n1\t2\t1\n", "--id id", "no column 'id'", "Patient id, Follow-up time, status")]
    [InlineData("A title;;\n\nage;days;seen\n1;2,5;1\n", "", "The columns are: age, days, seen.")]
    [InlineData("8,1,16,1\n23,1,13,0\n", "", "needs a header")]
    [InlineData("time1,Time1 ,status1,time2,status2\n1,2,1,3,1\n", "--time1 TIME1", "2 columns are called")]
    [InlineData(Semicolons + "1,5;1;2;1\nsoon;1;2;1\n2,5;1;2;1\n", "", "Row 3", "'soon'", "not a number")]
    [InlineData(Heading + "about 4.5,1,2,1\n", "", "Row 2", "Correct it")]
    [InlineData(Heading + "2020-01-31,1,2,1\n", "", "Row 2", "date")]
    [InlineData(Semicolons + "31.01.2020;1;2;1\n", "", "Row 2", "date")]
    [InlineData(Heading + "1,1,2,1\n\n1,1,-22,1\n", "", "Row 4", "-22", "negative")]
    [InlineData(Heading + "1,1,2+,1\n", "", "Row 2", "marked as censored")]
    [InlineData("id,time,status\nP7,1,1\nP7,2,1\nP7,3,1\n", "--id id", "P7 has 3 rows (2, 3, 4)")]
    [InlineData(Clean, "--where status1=7", "keeps no rows", "1, 0")]
    [InlineData(Heading + "1,0,2,1\n3,0,4,1\n5,0,1,1\n", "", "time1", "censored")]
    [InlineData(Heading + "1,1,,1\n3,1,,1\n", "", "'time2' has no values")]
    [InlineData(Heading, "", "no data rows")]
    [InlineData("\n\n", "", "standard input", "empty")]
    [InlineData(Clean + "1,5,1,2,1\n", "", "row 5 has 5 fields", "quotes")]
    [InlineData(Heading + "1,5,1,2,1\n1,7,1,2,1\n", "", "row 2 has 5 fields")]
    [InlineData("time1 status1 time2 status2\n1 1 2 1\n3 4 1\n5 1 6 1\n", "", "row 3 has 3 fields", "NA")]
    [InlineData(Clean + "\"1,1,2,1\n3,1,4,1\n", "", "row 5 is not closed")]
    [InlineData(Clean + "\"1,1,2,1\n\"3\",1,4,1\n", "", "row 5 is not closed")]
    [InlineData(Heading + "\"1,234\",1,2,1\n850,1,3,1\n", "", "'1,234' in row 2", "--decimal-mark")]
    [InlineData(Semicolons + "1.234;1;2;1\n850;1;3;1\n", "", "'1.234' in row 2", "--decimal-mark")]
    [InlineData("time1\tstatus1\ttime2\tstatus2\n12.500\t1\t2\t1\n850\t1\t3\t1\n", "", "'12.500' in row 2", "--decimal-mark")]
    [InlineData(Semicolons + "1.5;1;2;1\n2,5;1;3;1\n", "", "mixes decimal marks", "row 2", "row 3")]
    [InlineData(Clean, "--decimal-mark comma", "'0.25' in row 4")]
    [InlineData("%PDF-1.7\n", "", "a PDF document")]
    [InlineData("a\0\0\0\0\0\0b\0\0\0\0\0\0c", "", "not text")]
    public void Bad_input_is_refused_with_its_cause(string text, string options, params string[] fragments) =>
        Tool.Run($"fit - --family frank {options}", Bytes(text)).Fails(2, fragments);

    [Theory]
    [InlineData(Clean + ",1,2,1\n3,NA,4,1\n5,1,NaN,1\n6,1,7,.\n", "Left out 4 pairs with a missing value: row 5, 6, 7, 8.")]
    [InlineData(Clean + "Source: the clinic\n# checked, 2020\n", "Left out 2 rows (5, 6) with a note")]
    [InlineData(Clean + ",see the log,,\n", "Left out 1 row (5) with a note")]
    [InlineData("time1,status1,time2,status2\n1.125,yes,1600,yes\n23,no,13.5,no\n0.25,yes,28,yes\n,yes,,\n", "Left out 1 pair with a missing value: row 5.")]
    [InlineData(Clean + "Total,2,1641.5,2\n", "Left out 1 row (5) of totals")]
    [InlineData("time1,status1,time2,status2,note\n1.125,1,1600,1,a\n23,0,13.5,0\n0.25,1,28,1,b,\n", "2 rows (3, 4) with more or fewer fields")]
    [InlineData("time1,status1,time2,status2,note\n1.125,1,1600,1,\"\n9,1,9,1,\"\n23,0,13.5,0,\n0.25,1,28,1,\n", "several lines in 1 row (2)")]
    [InlineData("5,1,6,1\n" + Clean, "row 1 looks like data")]
    [InlineData(Heading + "8,1.125,1,1600,1\n5,23,0,13.5,0\n9,0.25,1,28,1\n", "taken as a row name")]
    public void What_is_left_out_or_assumed_draws_a_warning(string text, string fragment)
    {
        var pairs = Pairs.Read(File(text));
        Assert.Equal(Clean, pairs.Csv());
        Assert.Contains(fragment, Assert.Single(pairs.Warnings));
    }

    [Theory]
    [InlineData("1,234", "850", null, "1.234", 0)]
    [InlineData("1,234", "850", DecimalMark.Point, "1234", 0)]
    [InlineData("1.234", "850", DecimalMark.Comma, "1234", 0)]
    [InlineData("1.234", "850", DecimalMark.Point, "1.234", 0)]
    [InlineData("1.234", "1.234.567", null, "1234", 0)]
    [InlineData("1.234", "0.125", null, "1.234", 0)]
    [InlineData("12.500", "850", null, "12500", 1)]
    public void A_number_with_two_readings_follows_the_evidence(string cell, string other, DecimalMark? mark, string expected, int warnings)
    {
        var pairs = Pairs.Read(File($"{Semicolons}{cell};1;2;1\n{other};1;3;1\n") with { DecimalMark = mark });
        Assert.StartsWith($"{Heading}{expected},1,2,1\n", pairs.Csv());
        Assert.Equal(warnings, pairs.Warnings.Count);
    }

    [Theory]
    [InlineData("censored", null, 1)]
    [InlineData("Is_Alive", null, 1)]
    [InlineData("CNSR", null, 1)]
    [InlineData("censored", "1", 0)]
    [InlineData("not_censored", null, 0)]
    public void A_status_whose_name_suggests_the_other_direction_draws_a_warning(string name, string? eventValue, int warnings) => Assert.Equal(
        warnings,
        Pairs.Read(File(Clean.Replace("status1", name)), new() { Status1 = name, Event = eventValue }).Warnings.Count(warning => warning.Contains("`Event = 0`")));

    [Fact]
    public void Members_without_a_partner_and_rows_that_where_cannot_test_are_named()
    {
        var pairs = Pairs.Read(File("id,arm,time,status\na,x,1,1\na,x,2,1\nb,x,3,1\nb,NA,4,1\nc,y,5,1\n"), new() { Id = "id", Where = [("arm", "x")] });
        Assert.Collection(
            pairs.Warnings,
            first => Assert.Equal("Left out 1 row with a missing value of 'arm', which `Where` tests: row 5.", first),
            second => Assert.StartsWith("`Where` keeps only some rows of 1 id (b)", second, StringComparison.Ordinal),
            third => Assert.Equal("Left out 1 member without a partner: id b.", third));
    }

    [Theory]
    [InlineData("Other", "other.", 1)]
    [InlineData("Caf\u00e9", "Cafe\u0301", 1)]
    [InlineData("GN", "ＧＮ", 1)]
    [InlineData("A+", "A-", 0)]
    [InlineData("1.5 mg", "15 mg", 0)]
    public void Levels_that_look_alike_draw_a_warning(string first, string second, int warnings) =>
        Assert.Equal(warnings, Pairs.Read(File($"g,{Heading}{first},1,1,2,1\n{second},3,1,4,1\n"), new() { Covariates = "g" }).Warnings.Count);

    [Fact]
    public void Perfectly_concordant_pairs_have_no_estimate() =>
        Tool.Run("fit - --family gumbel", Bytes(Heading + string.Concat(Enumerable.Range(1, 20).Select(k => $"{k},1,{k},1\n")))).Fails(3, "concordan");

    [Fact]
    public void What_is_not_a_table_is_named()
    {
        IsRefused(new("no-such-file.csv"), "no-such-file.csv", "no such file");
        IsRefused(new(Tool.Root), "folder");
        IsRefused(new(""), "not the name of a file");
        IsRefused(File(Zip(("pairs.csv", Clean))), "zip archive");
    }
}
