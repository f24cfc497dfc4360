using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>Limits, output files, and text that must stay text.</summary>
public class SafetyTests
{
    [Fact]
    public void Each_limit_is_named()
    {
        IsRefused(File(Clean + new string('7', 100_001) + ",1,2,1\n"), "row 5", "100,000 bytes");
        IsRefused(File(Clean + "1" + new string(',', 20_000)), "row 5", "20,000 columns");
        IsRefused(File(Clean + string.Join(',', Enumerable.Repeat(new string('7', 90_000), 50))), "row 5", "4,000,000 bytes");
        IsRefused(File(Xlsx(new("Notes", [["About"]]), new("Stray", [], LastRow: "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>"))), "200,000,000 cells");
        var levels = Bytes("g," + Heading + string.Concat(Enumerable.Range(1, 101).Select(k => $"g{k},{k},1,2,1\n")));
        Tool.Run("fit - --family frank --covariates g", levels).Fails(2, "100 levels");
        Tool.Run($"fit - --family frank --covariates {new string('g', 2001)}", levels).Fails(2, "the limit is 2000");
        Tool.Run("check data/kidney.csv --bootstrap 1000001").Fails(2, "1000000");
    }

    [Fact]
    public void A_small_gzip_of_too_many_rows_is_refused_before_its_rows_are_kept()
    {
        var member = Gzip(Bytes(string.Concat(Enumerable.Repeat("1,1,2,1\n", 1000))), copies: 1000);
        var file = File([.. Gzip(Bytes(Heading)), .. Enumerable.Repeat(member, 21).SelectMany(bytes => bytes)]);
        var before = GC.GetAllocatedBytesForCurrentThread();
        IsRefused(file, "20,000,000 rows");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Fact]
    public void Only_the_columns_in_use_are_kept_and_numbers_cost_no_strings()
    {
        const int Count = 100_000;
        var file = File("note,time\n" + string.Concat(Enumerable.Range(0, Count).Select(k => $"{new string('x', 100)}{k},{k}.25\n")));
        var before = GC.GetAllocatedBytesForCurrentThread();
        var table = file.Read(name => name == "time");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 75 * Count);
        Assert.True(Enumerable.Range(0, Count).Select(k => k + 0.25).SequenceEqual(((Model.Column.Numbers)Assert.Single(table.Columns).Item2).numbers));
    }

    [Fact]
    public void Reading_can_be_cancelled() => Assert.Throws<OperationCanceledException>(() => Pairs.Read(File(Clean), null, new(canceled: true)));

    [Fact]
    public void Text_from_a_file_cannot_drive_the_terminal() =>
        Tool.Run("fit - --family frank", Bytes(Heading + "\u001b[2J\u202e,1,2,1\n")).Fails(2, "'\\u001b[2J\\u202e'");

    [Fact]
    public void Csv_that_we_write_has_no_live_formulas()
    {
        using var text = new StringWriter();
        string[] cells = ["=1+1", " @SUM(A1)", "-2+3", "a,\"b\"", "x;=1"];
        CsvOutput.Write(Model.TableModule.ofColumns([
            Tuple.Create("+name", Model.Column.NewTexts(cells)), Tuple.Create("x", Model.Column.NewNumbers([-1.5, double.NaN, 2, 3, 4]))]), text);
        Assert.Equal("'+name,x\n'=1+1,-1.5\n' @SUM(A1),\n'-2+3,2\n\"a,\"\"b\"\"\",3\n\"x;=1\",4\n", text.ToString());
    }

    [Fact]
    public void A_level_in_predicted_csv_cannot_drive_the_terminal()
    {
        var fit = Tool.Run("fit - --family independence --margins exponential --covariates g --json", Bytes($"g,{Heading}a,1,1,2,1\na,3,1,1,1\nb\u001b[2J,5,1,4,1\nb\u001b[2J,7,1,3,1\n"));
        var csv = Tool.Run("predict - --set g=b\u001b[2J --at 1,1 --csv", Bytes(fit.Output)).Output;
        Assert.Contains("b\\u001b[2J", csv, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', csv);
    }

    [Fact]
    public void A_file_is_written_whole_or_not_at_all()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("out.txt", "old").Trim('\'');
        Assert.Throws<OperationCanceledException>(() => OutputFile.Write(path, writer =>
        {
            writer.Write(new string('x', 100_000));
            throw new OperationCanceledException();
        }));
        Assert.Equal("old", System.IO.File.ReadAllText(path));
        OutputFile.Write(path, writer => writer.Write("new"));
        Assert.Equal("new", System.IO.File.ReadAllText(path));
        Assert.Throws<CopulaException>(() => OutputFile.Write(Path.Combine(scratch.Folder, "absent", "out.txt"), _ => { }));
        Assert.Equal([path], Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void The_input_is_never_written_over_under_any_name()
    {
        using var scratch = new Scratch();
        var input = scratch.Write("pairs.csv", Clean).Trim('\'');
        List<string> names = [input, Path.Combine(scratch.Folder, ".", "pairs.csv")];
        if (!OperatingSystem.IsWindows())
        {
            names.Add(System.IO.File.CreateSymbolicLink(Path.Combine(scratch.Folder, "link.html"), "pairs.csv").FullName);
            names.Add(Path.Combine(Directory.CreateSymbolicLink(Path.Combine(scratch.Folder, "same"), ".").FullName, "pairs.csv"));
        }

        Assert.All(names, name => Assert.Contains("is the input", Assert.Throws<CopulaException>(() => new DataFile(input).Protect(name)).Message));
        Assert.All(names, name => Assert.Throws<CopulaException>(() => new DataFile(name).Protect(input)));
        new DataFile(input).Protect(scratch.Write("other.html", "").Trim('\''));
    }

    [Fact]
    public void A_command_refuses_to_write_over_its_input()
    {
        using var scratch = new Scratch();
        var input = scratch.Write("pairs.html", Clean);
        Tool.Run($"fit {input} --family frank --report {input}").Fails(2, "is the input");
        Assert.Equal(Clean, System.IO.File.ReadAllText(input.Trim('\'')));
    }
}
