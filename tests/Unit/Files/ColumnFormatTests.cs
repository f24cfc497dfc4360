using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;
using static Copula.Unit.Files.Samples;
using TimeUnit = Apache.Arrow.Types.TimeUnit;

namespace Copula.Unit.Files;

/// <summary>Parquet and Feather.</summary>
public class ColumnFormatTests
{
    private static readonly RecordBatch Plain = Batch(
        ("notes", new ListArray.Builder(Int32Type.Default).Append().Append().Append().Build()),
        ("time1", new Decimal128Array.Builder(new(9, 3)).AppendRange([1.125m, 23, 0.25m]).Build()),
        ("status1", new BooleanArray.Builder().AppendRange([true, false, true]).Build()),
        ("time2", new HalfFloatArray.Builder().AppendRange([(Half)1600, (Half)13.5, (Half)28]).Build()),
        ("status2", new Int64Array.Builder().AppendRange([1, 0, 1]).Build()));

    // The file was written by hyparquet-writer, in two groups of rows with pages of the second version.
    [Fact]
    public void Parquet_keeps_the_meaning_of_each_type()
    {
        var columns = Read(Fixture("types.parquet"));
        var rows = Enumerable.Range(0, 40);
        Assert.Equal(rows.Select(k => k % 11 == 10 ? double.NaN : k < 12 || k % 3 == 0 ? 1 : 0), Numbers(columns["flag"]));
        Assert.Equal(rows.Select(k => 1.0 - (k % 2)), Numbers(columns["plain"]));
        Assert.Equal(rows.Select(k => k == 3 ? double.NaN : k / 10.0), Numbers(columns["dose"]));
        Assert.Equal(rows.Select(k => $"{9007199254740993 + k}"), Texts(columns["id"]));
        Assert.Equal(rows.Select(k => k == 5 ? "" : k % 2 == 1 ? "Größe" : "b"), Texts(columns["arm"]));
        Assert.Equal("2020-02-09", Texts(columns["seen"])[^1]);
    }

    [Theory]
    [InlineData(Compression.Uncompressed)]
    [InlineData(Compression.Snappy)]
    [InlineData(Compression.Gzip)]
    [InlineData(Compression.Brotli)]
    [InlineData(Compression.Zstd)]
    [InlineData(Compression.Lz4)]
    [InlineData(Compression.Lz4Hadoop)]
    public void Parquet_is_read_under_each_compression(Compression compression) => Assert.All(
        [ParquetDataPageVersion.V1, ParquetDataPageVersion.V2], pages => IsWhole(Parquet(Plain, writer => writer.Compression(compression).DataPageVersion(pages))));

    [Theory]
    [InlineData(null)]
    [InlineData(CompressionCodecType.Lz4Frame)]
    [InlineData(CompressionCodecType.Zstd)]
    public void Feather_is_read_under_each_compression(CompressionCodecType? compression) => IsWhole(Feather(Plain, compression));

    [Fact]
    public void Texts_that_share_part_of_a_letter_and_booleans_in_runs_are_decoded()
    {
        string[] labels = ["Zoé", "Zoè", "Zoë", "Zoë"];
        var columns = Read(Parquet(
            Batch(("id", new StringArray.Builder().AppendRange(labels).Build()), ("flag", new BooleanArray.Builder().Append(true).AppendNull().Append(false).Append(true).Build())),
            writer => writer.DisableDictionary().Encoding("id", ParquetSharp.Encoding.DeltaByteArray).Encoding("flag", ParquetSharp.Encoding.Rle)));
        Assert.Equal(labels, Texts(columns["id"]));
        Assert.Equal([1, double.NaN, 0, 1], Numbers(columns["flag"]));
    }

    // 18,262 days after 1970 is 1 January 2020, and 129,600 seconds are a day and a half.
    [Fact]
    public void Durations_are_days_and_moments_are_dates()
    {
        var batch = Batch(
            ("seconds", new DurationArray.Builder(DurationType.Second).AppendNull().Append(129_600).Build()),
            ("micro", new DurationArray.Builder(DurationType.Microsecond).AppendNull().Append(129_600_000_000).Build()),
            ("nano", new DurationArray.Builder(DurationType.Nanosecond).AppendNull().Append(129_600_000_000_000).Build()),
            ("day", new Date32Array(new ArrowBuffer.Builder<int>().Append(-1).Append(18_262).Build(), ArrowBuffer.Empty, 2, 0, 0)),
            ("moment", new TimestampArray.Builder(TimeUnit.Nanosecond).AppendNull().Append(new DateTimeOffset(2020, 1, 1, 12, 30, 0, TimeSpan.FromHours(2))).Build()),
            ("arm", Coded(["b", "a"], [1, 0])));
        Assert.All([Read(Parquet(batch)), Read(Feather(batch))], columns =>
        {
            Assert.All(["seconds", "micro", "nano"], name => Assert.Equal([double.NaN, 1.5], Numbers(columns[name])));
            Assert.Equal(["1969-12-31", "2020-01-01"], Texts(columns["day"]));
            Assert.Equal(["", "2020-01-01 10:30:00"], Texts(columns["moment"]));
            Assert.Equal(["a", "b"], Texts(columns["arm"]));
        });
    }

    [Fact]
    public void An_interval_is_days_unless_it_has_months()
    {
        static byte[] Interval(uint months, uint days, uint milliseconds)
        {
            using var content = new MemoryStream();
            using (var writer = new ParquetFileWriter(content, new ParquetSharp.Schema.GroupNode("schema", Repetition.Required,
                [new ParquetSharp.Schema.PrimitiveNode("span", Repetition.Required, LogicalType.Interval(), PhysicalType.FixedLenByteArray, 12)]), new WriterPropertiesBuilder().Build(), leaveOpen: true))
            {
                var parts = GCHandle.Alloc(new[] { months, days, milliseconds }, GCHandleType.Pinned);
                ((ColumnWriter<FixedLenByteArray>)writer.AppendRowGroup().NextColumn()).WriteBatch([new(parts.AddrOfPinnedObject())]);
                writer.Close();
                parts.Free();
            }

            return content.ToArray();
        }

        Assert.Equal([27.0], Numbers(Read(Interval(0, 2, 25 * 86_400_000u))["span"]));
        Assert.Contains("in months", Assert.Throws<CopulaException>(() => Read(Interval(1, 2, 0))).Message);
    }

    [Fact]
    public void A_small_file_of_too_much_text_is_refused_before_it_is_kept()
    {
        var batch = Batch(("time1", Coded([new string('x', 90_000)], new int[50_000])));
        Assert.All([Parquet(batch), Feather(batch)], bytes =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            IsRefused(File(bytes), "4 GB");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 5_000_000);
        });
        IsRefused(File(Parquet(Batch(("time1", Coded([new string('x', 100_001)], [0]))))), "100,000 bytes");
    }

    [Fact]
    public void Any_damage_gives_a_table_or_our_own_error() => Assert.All([Parquet(Plain), Feather(Plain)], whole =>
    {
        var read = 0;
        ForSeeds(400, random =>
        {
            var bytes = whole.ToArray();
            bytes[random.Next(8, bytes.Length)] = Pick(random, (byte)random.Next(256), (byte)0, (byte)255);
            read += IsRead(() => Pairs.Read(File(bytes))) ? 1 : 0;
        });
        Assert.InRange(read, 20, 380);
    });

    private static void IsWhole(byte[] bytes)
    {
        IsClean(File(bytes));
        IsClean(new(new Trickle(Gzip(bytes), 9)));
        IsRefused(File(bytes[..^9]), "damaged");
        Assert.Contains("column 'notes' does not hold plain numbers", Assert.Throws<CopulaException>(() => Read(bytes)).Message);
    }

    private static Dictionary<string, Model.Column> Read(byte[] bytes) => File(bytes).Read(_ => true).Columns.ToDictionary(column => column.Item1, column => column.Item2);

    private static double[] Numbers(Model.Column column) => ((Model.Column.Numbers)column).numbers;

    private static string[] Texts(Model.Column column) => ((Model.Column.Texts)column).texts;

    private static DictionaryArray Coded(string[] levels, int[] codes) =>
        new(new(Int32Type.Default, StringType.Default, ordered: false), new Int32Array.Builder().AppendRange(codes).Build(), new StringArray.Builder().AppendRange(levels).Build());

    private static RecordBatch Batch(params (string Name, IArrowArray Cells)[] columns) =>
        new(new(columns.Select(column => new Field(column.Name, column.Cells.Data.DataType, nullable: true)), null), columns.Select(column => column.Cells), columns[0].Cells.Length);

    private static byte[] Parquet(RecordBatch batch, Func<WriterPropertiesBuilder, WriterPropertiesBuilder>? set = null)
    {
        using var content = new MemoryStream();
        using var builder = new WriterPropertiesBuilder();
        using var options = new ArrowWriterPropertiesBuilder();
        using var writer = new FileWriter(content, batch.Schema, (set?.Invoke(builder) ?? builder).Build(), options.StoreSchema().Build(), leaveOpen: true);
        writer.WriteRecordBatch(batch.Clone());
        writer.Close();
        return content.ToArray();
    }

    private static byte[] Feather(RecordBatch batch, CompressionCodecType? compression = null)
    {
        using var content = new MemoryStream();
        using var writer = new ArrowFileWriter(content, batch.Schema, leaveOpen: true, new() { CompressionCodec = compression, CompressionCodecFactory = new CompressionCodecFactory() });
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return content.ToArray();
    }
}
