using System.Text;
using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>Each form of a file gives the pairs of the clean one.</summary>
public class FormTests
{
    private static readonly object?[][] Cells = [["time1", "status1", "time2", "status2"], [1.125, 1, 1600, true], [23, 0, 13.5, false], [0.25, 1, "28", true]];

    [Theory]
    [InlineData(Clean)]
    [InlineData("time1\tstatus1\ttime2\tstatus2\r\n1.125\t1\t1600\t1\r\n23\t0\t13.5\t0\r\n0.25\t1\t28\t1")]
    [InlineData("time1|status1|time2|status2\r1.125|1|1600|1\r23|0|13.5|0\r.25|1|2.8e1|1\r\u001a")]
    [InlineData(" time1 status1  time2 status2\n ----- -------  ----- -------\n 1.125       1   1600       1\n23.000       0   13.5       0 \n 0.250\t1\t\t28.0 1\n")]
    [InlineData("time1\tstatus1\ttime2\tstatus2\n1.125\t\t1\t\t1600\t1\n23\t\t0\t\t13.5\t0\n0.25\t\t1\t\t28\t1\n")]
    [InlineData("\"time1\" \"status1\" \"n b\" \"time2\" \"status2\"\n\"7\" 1.125 TRUE \"a \\\"b\\\" c\" 1600 TRUE\n\"2\" 23 FALSE \"\" 13.5 FALSE\n\"x\" 0.25 TRUE NA 28 TRUE\n")]
    [InlineData(Heading + "1,1.125,1,1600,1\n2,23,0,13.5,0\n3,0.25,1,28,1\n")]
    [InlineData("\"\",time1,status1,time2,status2\n\"1\",1.125,1,1600,1\n\"2\",23,0,13.5,0\n\"3\",0.25,1,28,1\n")]
    [InlineData(Heading + "1.125,1,1600,1,\n23,0,13.5,0,\n0.25,1,28,1,\n")]
    [InlineData("time1;status1;time2;status2\n1,125;yes;1.600;Yes\n23;no;13,5;NO\n0,25;yes;28;y\n")]
    [InlineData("time1;status1;time2;status2\n1.125;1;1'600;1\n23;0;13.5;0\n0.25;1;28;1\n")]
    [InlineData("time1;status1;time2;status2\n1,125;1;1\u202f600,0;1\n２３;0;13,5;0\n2,5E-1;1;28;1\n")]
    [InlineData(Heading + "1.125,1,\"1,600\",1\n23,0,13.5,0\n0.25,1,28,1\n")]
    [InlineData(Heading + "\"1,125\",1,1600,1\n23,0,\"13,5\",0\n\"0,25\",1,28,1\n")]
    [InlineData("sep=:\ntime1:status1:time2:status2\n1.125:1:1600:1\n23:0:13.5:0\n0.25:1:28:1\n")]
    [InlineData("\"Catheter\" study, 2020, of time1; and more\nExported,2024\n\n" + Clean)]
    [InlineData("\n,,,,,,\n,time1,status1,,time2,status2,\n,1.125,1,,1600,1,\n\n,23,0,,13.5,0,\n,,,,,,\n,0.25,1,,28,1,\n \n")]
    [InlineData("\ufeff\" TIME1\", Status1 ,time2\u00a0,STATUS2\n1.125 , 1, \"1600\" ,1.0\n23,0,13.5\u00a0,0\n0.25,1,28,1\n")]
    [InlineData("# time1 status1 time2 status2\n1.125 1 1600 1\n23 0 13.5 0\n0.25 1 28 1\n")]
    [InlineData("time1;time2\n1,125;1600\n23+;13,5 +\n0,25;28\n")]
    [InlineData("note,time1,status1,time2,status2\n\"a,\"\"b\"\"\nc\",1.125,1,1600,1\n5\" pipe,23,0,13.5,0\n\"a \\\"b, c\\\"\",0.25,1,28,1\n")]
    public void Text_in_any_layout_reads_the_same(string text) => IsClean(File(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void The_encoding_is_found(string name, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        IsClean(File([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.Replace("time1", "Durée €"))]), new() { Time1 = "DURÉE €" });
    }

    [Fact]
    public void Another_code_page_is_asked_for()
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(Clean.Replace("time1", "время"));
        IsClean(File(bytes) with { Encoding = "cp1251" }, new() { Time1 = "время" });
        Tool.Run("fit - --family frank --time1 время", bytes).Fails(2, "--encoding");
        IsRefused(File(bytes) with { Encoding = "klingon" }, "'klingon' is not a known encoding");
    }

    [Fact]
    public void A_guessed_code_page_draws_a_warning_if_a_value_in_use_depends_on_it()
    {
        var pairs = Pairs.Read(File(Encoding.Latin1.GetBytes("site," + Heading + "Köln,1,1,2,1\nBonn,3,1,4,1\n")), new() { Where = [("site", "Köln")] });
        Assert.Equal(Heading + "1,1,2,1\n", pairs.Csv());
        Assert.Contains("Windows-1252", Assert.Single(pairs.Warnings));
    }

    [Fact]
    public void Gzip_is_read_in_one_member_or_several()
    {
        IsClean(File(Gzip(Bytes(Clean))));
        IsClean(new(new Trickle([.. Gzip(Bytes(Clean[..40])), .. Gzip(Bytes(Clean[40..]))], 1)));
    }

    [Fact]
    public void Gzip_that_is_cut_short_anywhere_is_refused()
    {
        var whole = Gzip(Bytes(Clean));
        Assert.All(Enumerable.Range(2, whole.Length - 2), length => IsRefused(File(whole[..length]), "cut short"));
    }

    [Fact]
    public void Standard_input_gives_the_result_of_the_file()
    {
        var piped = Tool.Run("fit - --family gumbel --json", Gzip(System.IO.File.ReadAllBytes(Path.Combine(Tool.Root, "data/kidney.csv"))));
        Assert.Equal(Tool.Json("fit data/kidney.csv --family gumbel").Output, piped.Has("data.pairs = 38").Output);
    }

    [Fact]
    public void Xlsx_is_read_from_the_sheet_with_the_columns()
    {
        var book = Xlsx(new("Notes", [["About"], ["visits", 3]]), new("Pairs", [["A title"], [], .. Cells]));
        IsClean(File(book));
        IsClean(new(new Trickle(book, 100)));
        IsRefused(File(book) with { Sheet = "Other" }, "'Notes', 'Pairs'");
        IsRefused(File(book[..^30]), "damaged");
        IsRefused(File(Clean) with { Sheet = "1" }, "no sheets");
    }

    [Fact]
    public void A_choice_among_sheets_is_never_silent()
    {
        var book = Xlsx(new("Old", [Cells[0], [1, 1, 2, 1]]), new("New", Cells));
        Assert.Contains("'Old' was read, and not 'New'", Assert.Single(Pairs.Read(File(book)).Warnings));
        IsClean(File(book) with { Sheet = "new" });
        IsClean(File(book) with { Sheet = "2" });
        Tool.Run("fit - --family frank --sheet Newer", book).Fails(2, "no sheet 'Newer'");
    }

    [Fact]
    public void A_stored_number_never_has_thousands()
    {
        var book = Xlsx(new Sheet("Pairs", [Cells[0], [1.125, 1, "1,5", 1], [8, 1, "2,5", 1]]));
        Assert.Equal(Heading + "1.125,1,1.5,1\n8,1,2.5,1\n", Pairs.Read(File(book)).Csv());
    }

    [Fact]
    public void An_error_cell_is_not_an_open_interval()
    {
        var book = Xlsx(new Sheet("Visits", [["l", "r", "time2", "status2"], [1, "#N/A", 2, 1], [3, "#DIV/0!", 4, 1]]));
        Tool.Run("fit - --family frank --left1 l --right1 r", book).Fails(2, "Row 3", "#DIV/0!");
    }

    [Fact]
    public void An_id_merged_over_two_rows_belongs_to_both()
    {
        object?[][] rows = [["id", "time", "status"], ["a", 1.125, 1], [null, 1600, 1], ["b", 23, 0], [null, 13.5, 0], ["c", 0.25, 1], ["c", 28, 1]];
        IsClean(File(Xlsx(new Sheet("Eyes", rows, "<mergeCells><mergeCell ref='A2:A3'/><mergeCell ref='A4:A5'/></mergeCells>"))), new() { Id = "id" });
    }

    [Fact]
    public void Xls_is_read_and_its_dates_are_not_times()
    {
        var path = Path.Combine(Tool.Root, "tests/Unit/Files/pairs.xls");
        IsClean(new(path));
        Tool.Run($"fit '{path}' --family frank --time1 seen").Fails(2, "Row 4", "2020-01-01", "date");
    }

    [Theory]
    [InlineData("1.1", "1.10", "1.100")]
    [InlineData("7", "07", "007")]
    [InlineData("90071992547409921", "90071992547409922", "90071992547409923")]
    public void Rows_of_a_pair_may_be_far_apart_and_ids_are_labels(string a, string b, string c) => IsClean(
        File($"id,eye,time,status\n{a},R,1600,dead\n{b},L,23,ok\n{c},R,28,dead\n{b},R,13.5,ok\n{c},L,0.25,dead\n{a},L,1.125,Dead\n"),
        new() { Id = "id", Member = "eye", Event = "dead" });

    [Fact]
    public void Times_that_differ_by_noise_are_tied() => Assert.Equal(
        Heading + "0.3,1,0.3,1\n0.3,0,0.3000001,1\n",
        Pairs.Read(File(Heading + "0.30000000000000004,1,0.3,1\n0.3,0,0.3000001,1\n")).Csv());

    [Fact]
    public void A_frame_keeps_zero_and_one_as_numbers()
    {
        var frame = Deedle.Frame.ReadCsv(Path.Combine(Tool.Root, "data/retinopathy.csv"));
        var columns = new Columns { Id = "id", Member = "treated", First = "1", Covariates = "adult" };
        var expected = Pairs.Read(Path.Combine(Tool.Root, "data/retinopathy.csv"), columns).Csv();
        Assert.StartsWith("time1,status1,time2,status2,adult\n46.23,0,46.23,0,1\n", expected);
        Assert.Equal(expected, Pairs.FromFrame(frame, columns).Csv());
        Assert.Equal(expected, Pairs.FromFrame(frame, columns with { First = "true" }).Csv());
    }

    [Theory]
    [InlineData("arm\nLev 5FU\nObs\n", "arm")]
    [InlineData("\"\",arm,sex\nr1,a b c,f\nr2,d e f,m\n", "arm sex")]
    [InlineData("A title of five words\narm;age\nObs;43,5\nLev;50\n", "arm age")]
    public void The_header_is_found_above_rows_of_words(string text, string names)
    {
        var table = File(text).Read(names.Split(' ').Contains);
        Assert.Equal((names, 2), (string.Join(' ', table.Available), table.RowNumbers.Length));
    }

    [Fact]
    public void A_file_can_be_read_as_a_frame()
    {
        var (frame, warnings) = File(Clean + "Source: a test\n").ReadFrame("TIME2", "time1");
        Assert.Equal(["TIME2", "time1"], frame.ColumnKeys);
        Assert.Equal([1600, 13.5, 28], frame.GetColumn<double>("TIME2").Values);
        Assert.Single(warnings);
        Assert.Contains("Did you mean 'time1'", Assert.Throws<CopulaException>(() => File(Clean).ReadFrame("tme1")).Message);
    }
}
