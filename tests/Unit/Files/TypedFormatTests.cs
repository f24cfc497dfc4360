using System.Buffers.Binary;
using System.Text;
using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>SAS transport files, a workbook's formulas, and the formats that are only recognised.</summary>
public class TypedFormatTests
{
    private static readonly Columns Dated = new() { Origin = "start", Status1 = "none", Status2 = "none" };

    // IBM numbers by hand: 1 is 1/16 × 16¹, 100 is 0x64/256 × 16², and 21926, SAS's 12 January 2020, is 0x55A6.
    // Noon on the next day is 0x70EC5340 seconds from 1960.
    private static readonly byte[] Transport = Library(DataSet(
        "ADTTE",
        [("START", 8, "DATE"), ("TIME1", 4, "YYMMDD"), ("TIME2", 8, "E8601DT"), ("ARM", -3, ""), ("DOSE", 3, "")],
        "4455A60000000000 4455D700 4870EC5340000000 412020 411000",
        "4455A60000000000 4455A700 4870EC5340000000 42E920 C26480",
        "4455A60000000000 4455A700 4870EC5340000000 412020 5A0000"));

    [Fact]
    public void A_transport_file_gives_its_numbers_texts_dates_and_missing_values()
    {
        foreach (var file in new[] { File(Transport), File(Gzip(Transport)), new DataFile(new Trickle(Transport, 7)) })
        {
            var pairs = Pairs.Read(file, Dated with { Covariates = "dose + arm" });
            Assert.Equal($"{Heading.TrimEnd()},dose,armBé\n49,1,1.5,1,1,0\n1,1,1.5,1,-100.5,1\n", pairs.Csv());
            Assert.Contains("Left out 1 pair with a missing value: row 3.", pairs.Warnings);
        }
    }

    [Fact]
    public void The_data_set_with_the_columns_in_use_is_read_and_its_padding_is_no_row()
    {
        var library = Library(DataSet("ADSL", [("AGE", 2, "")], "4228"), DataSet("ADTTE", [("TIME1", 2, ""), ("TIME2", 2, "")], "4110 4120", "4130 4140"));
        var pairs = Pairs.Read(File(library), Dated with { Origin = null });
        Assert.Equal(Heading + "1,1,2,1\n3,1,4,1\n", pairs.Csv());
        Assert.Contains("'ADTTE' was read", Assert.Single(pairs.Warnings));
        Assert.Equal([40.0], (File(library) with { Sheet = "adsl" }).ReadFrame("age").Frame.GetColumn<double>("age").Values);
        IsRefused(File(library) with { Sheet = "ADAE" }, "no data set 'ADAE'", "'ADSL', 'ADTTE'");
    }

    [Fact]
    public void A_transport_file_that_is_cut_short_or_too_wide_is_refused()
    {
        IsRefused(File(Transport[..^1]), "cut short");
        IsRefused(File(Library(DataSet("A", [("TIME1", 8, ""), ("NOTE", -100, "")], "4110000000000000" + new string('4', 200)))[..^80]), "cut short");
        IsRefused(File(Library(DataSet("A", [.. Enumerable.Repeat(("X", -32000, ""), 200)]))), "4,000,000 bytes");
        IsRefused(File(Library(DataSet("A", [.. Enumerable.Repeat(("X", 8, ""), 20_001)]))), "20,000 columns");
    }

    [Fact]
    public void A_version_8_file_with_fewer_rows_than_its_header_gives_is_refused()
    {
        static DataFile Stating(string count) => File(Encoding.Latin1.GetBytes(
            Encoding.Latin1.GetString(Library(DataSet("A", [("TIME1", 2, ""), ("TIME2", 2, "")], "4110 4120", "4130 4140")))
                .Replace("MEMBER  ", "MEMBV8  ").Replace("OBS     HEADER RECORD!!!!!!!000000000000000", $"OBSV8   HEADER RECORD!!!!!!!{count,15}")));
        Assert.All(["2", "000000000000000", ""], count => Assert.Equal(Heading + "1,1,2,1\n3,1,4,1\n", Pairs.Read(Stating(count), Dated with { Origin = null }).Csv()));
        IsRefused(Stating("38"), "gives 38 rows, but it holds 2");
    }

    [Fact]
    public void Any_damage_gives_a_table_or_our_own_error()
    {
        var read = 0;
        ForSeeds(2000, random =>
        {
            var bytes = Transport.ToArray();
            for (var edits = random.Next(1, 6); edits > 0; edits--)
            {
                bytes[random.Next(240, bytes.Length)] = Pick(random, (byte)random.Next(256), (byte)0, (byte)255, (byte)'9');
            }

            var length = random.Next(5) == 0 ? 80 * random.Next(1, bytes.Length / 80) : bytes.Length;
            read += IsRead(() => File(bytes[..length]).Read(_ => true)) ? 1 : 0;
        });
        Assert.InRange(read, 200, 1800);
    }

    [Fact]
    public void A_formula_without_a_saved_result_is_refused_in_a_column_in_use()
    {
        static DataFile Book(string time, string note) => File(Xlsx(
            new Sheet("Notes", [["a"]]), new Sheet("Data", [["time1", "status1", "time2", "status2", "note"], [1.125, 1, 1600, 1, note], [23, 0, time, 0], [0.25, 1, 28, 1]])));
        IsClean(Book("<f>27/2</f><v>13.5</v>", "<f>A2</f>"));
        IsRefused(Book("<f>27/2</f>", "x"), "row 3 of column 'time2' is a formula");
        IsRefused(Book("<f>27/2</f><v/>", "x"), "row 3 of column 'time2' is a formula");
    }

    [Theory]
    [InlineData("<stata_dta><header>", "haven::read_dta('data.dta')")]
    [InlineData("r\u0002\u0001\0", "haven::read_dta(")]
    [InlineData("$FL2@(#) SPSS", "haven::read_sav(")]
    [InlineData("X\n\0\0\0\u0003", "write.csv(readRDS('data.rds'), 'data.rds.csv', row.names = FALSE)")]
    [InlineData("RDX3\nX\n", "write.csv(get(load('data.RData')), ")]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\u00c2\u00ea\u0081`\u00b3", "haven::read_sas(")]
    [InlineData("\u00c1\u00e2\u00c3\u00c9\u00c9@ASCII SPSS PORT FILE    \r\n00000-0000", "haven::read_por(")]
    [InlineData("{\"datasetJSONCreationDateTime\":\"2024-11-11\",\"rows\":[[1,2]]}", "it is CDISC Dataset-JSON")]
    [InlineData("{\"time1\":1,\"time2\":2}\n{\"time1\":3,\"time2\":4}\n", "NDJSON")]
    [InlineData("\u00ef\u00bb\u00bf[\n  {\n    \"time1\": 1", "it is JSON")]
    [InlineData("PARE\u00d0\0\0\0", "encrypted Parquet")]
    [InlineData("FEA1\0\0\0\0", "version 1")]
    public void Another_program_s_file_is_named_with_a_way_out(string start, string line) => IsRefused(File(Encoding.Latin1.GetBytes(start)), line);

    private static byte[] Padded(IEnumerable<byte> bytes) => [.. bytes, .. Enumerable.Repeat((byte)' ', (80 - (bytes.Count() % 80)) % 80)];

    private static byte[] HeaderRecord(string kind, string numbers = "") => Padded(Bytes($"HEADER RECORD*******{kind,-8}HEADER RECORD!!!!!!!{numbers.PadRight(30, '0')}"));

    private static byte[] Library(params byte[][] sets) => [.. HeaderRecord("LIBRARY"), .. Padded(Bytes("SAS     SAS     SASLIB")), .. Padded(Bytes("01JAN20")), .. sets.SelectMany(set => set)];

    /// <summary>A negative length is that of a text. Rows are in hexadecimal.</summary>
    private static byte[] DataSet(string name, (string Name, int Length, string Format)[] variables, params string[] rows) =>
    [
        .. HeaderRecord("MEMBER", "000000000000000001600000000140"), .. HeaderRecord("DSCRPTR"), .. Padded(Bytes($"SAS     {name,-8}SASDATA")), .. Padded(Bytes("01JAN20")),
        .. HeaderRecord("NAMESTR", $"{variables.Length:D10}"), .. Padded([.. variables.SelectMany(Description)]),
        .. HeaderRecord("OBS"), .. Padded(Convert.FromHexString(string.Concat(rows).Replace(" ", ""))),
    ];

    private static byte[] Description((string Name, int Length, string Format) variable)
    {
        var bytes = new byte[140];
        BinaryPrimitives.WriteInt16BigEndian(bytes, (short)(variable.Length > 0 ? 1 : 2));
        BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(4), (short)Math.Abs(variable.Length));
        Bytes($"{variable.Name,-48}{variable.Format,-8}").CopyTo(bytes, 8);
        return bytes;
    }
}
