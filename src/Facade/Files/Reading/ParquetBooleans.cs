using System.Buffers.Binary;
using System.IO.Compression;
using Parquet.Meta;

namespace Copula.Reading;

/// <summary>
/// Reads a column of booleans from its pages. Parquet.Net 6.1 cannot read those that are run-length encoded, as the
/// second version of the format writes them, and a status is often such a column.
/// </summary>
internal static class ParquetBooleans
{
    /// <summary>No page of at most the limit of rows needs more bytes.</summary>
    private const int LargestPage = 5 * Limits.Rows;

    /// <summary>The fields of a page's header by their numbers in parquet.thrift, with 100 times that of the structure around them.</summary>
    private enum Field
    {
        Size = 2,
        PackedSize = 3,
        Count = 501,
        Encoding = 502,
        LevelEncoding = 503,
        CountV2 = 801,
        EncodingV2 = 804,
        LevelsSizeV2 = 805,
        IsPackedV2 = 807,
    }

    /// <summary>Adds 1, 0 or NaN for each row of the chunk.</summary>
    /// <exception cref="InvalidDataException">The pages are damaged, or in a form that is not known.</exception>
    public static void Read(Stream stream, ColumnMetaData chunk, bool isNullable, TypedColumn cells)
    {
        stream.Position = chunk.DataPageOffset;
        using var reader = new BinaryReader(stream, System.Text.Encoding.ASCII, leaveOpen: true);
        for (var left = chunk.NumValues; left > 0;)
        {
            var page = new Dictionary<Field, int>();
            ReadFields(reader, page, parent: 0, depth: 0);
            var isV2 = page.ContainsKey(Field.CountV2);
            var (count, encoding) = isV2 ? (page[Field.CountV2], page[Field.EncodingV2]) : (page[Field.Count], page[Field.Encoding]);
            Require(count >= 0 && count <= left && page[Field.Size] <= LargestPage && page[Field.PackedSize] <= stream.Length - stream.Position);
            Require(isV2 || !isNullable || page[Field.LevelEncoding] == (int)Encoding.RLE);

            // The second version keeps the marks of missing values outside the compression; the first gives their length.
            var bare = reader.ReadBytes(isV2 ? page[Field.LevelsSizeV2] : 0);
            var codec = page.GetValueOrDefault(Field.IsPackedV2, 1) == 1 ? chunk.Codec : CompressionCodec.UNCOMPRESSED;
            ReadOnlySpan<byte> data = Unpack(codec, reader.ReadBytes(page[Field.PackedSize] - bare.Length), page[Field.Size] - bare.Length);
            var isPresent = isNullable ? Runs(isV2 ? bare : TakeSized(ref data), count) : null;
            var present = isPresent?.Count(bit => bit) ?? count;
            var values = present == 0 ? [] : (Encoding)encoding switch
            {
                Encoding.PLAIN => Bits(data, present),
                Encoding.RLE => Runs(TakeSized(ref data), present),
                _ => throw new InvalidDataException(),
            };
            for (int row = 0, next = 0; row < count; row++)
            {
                cells.Add(isPresent?[row] == false ? double.NaN : values[next++] ? 1 : 0);
            }

            left -= count;
        }
    }

    private static void Require(bool holds) => _ = holds ? 0 : throw new InvalidDataException();

    /// <summary>Keeps the small numbers and booleans of a structure in Thrift's compact form.</summary>
    private static void ReadFields(BinaryReader reader, Dictionary<Field, int> fields, int parent, int depth)
    {
        static int Signed(long zigzag) => (int)((zigzag >>> 1) ^ -(zigzag & 1));
        Require(depth < 4);
        for (int id = 0, lead; (lead = reader.ReadByte()) != 0;)
        {
            id = lead >> 4 == 0 ? Signed(reader.Read7BitEncodedInt64()) : id + (lead >> 4);
            var key = (100 * parent) + id;
            switch (lead & 15)
            {
                case 1 or 2:
                    fields[(Field)key] = lead & 1;
                    break;
                case 4 or 5 or 6:
                    fields[(Field)key] = Signed(reader.Read7BitEncodedInt64());
                    break;
                case 8:
                    reader.BaseStream.Seek((uint)reader.Read7BitEncodedInt(), SeekOrigin.Current);
                    break;
                case 12:
                    ReadFields(reader, fields, key, depth + 1);
                    break;
                default:
                    throw new InvalidDataException();
            }
        }
    }

    private static byte[] Unpack(CompressionCodec codec, byte[] packed, int size)
    {
        var data = new byte[size];
        int Fill(Stream source)
        {
            using (source)
            {
                return source.ReadAtLeast(data, size);
            }
        }

        var filled = size == 0 ? 0 : codec switch
        {
            CompressionCodec.UNCOMPRESSED => Fill(new MemoryStream(packed)),
            CompressionCodec.SNAPPY => Snappier.Snappy.Decompress(packed, data),
            CompressionCodec.GZIP => Fill(new GZipStream(new MemoryStream(packed), CompressionMode.Decompress)),
            CompressionCodec.BROTLI => Fill(new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress)),
            CompressionCodec.ZSTD => Fill(new ZstdSharp.DecompressionStream(new MemoryStream(packed))),
            CompressionCodec.LZ4_RAW or CompressionCodec.LZ4 => K4os.Compression.LZ4.LZ4Codec.Decode(packed, data),
            _ => -1,
        };
        Require(filled == size);
        return data;
    }

    private static ReadOnlySpan<byte> TakeSized(ref ReadOnlySpan<byte> data)
    {
        var own = data.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(data));
        data = data[(sizeof(int) + own.Length)..];
        return own;
    }

    private static bool[] Bits(ReadOnlySpan<byte> bytes, int count)
    {
        var bits = new bool[count];
        for (var k = 0; k < count; k++)
        {
            bits[k] = ((bytes[k >> 3] >> (k & 7)) & 1) == 1;
        }

        return bits;
    }

    /// <summary>Each run is one value repeated, or groups of eight bits. The lowest bit of its length says which.</summary>
    private static bool[] Runs(ReadOnlySpan<byte> bytes, int count)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes.ToArray()));
        var bits = new bool[count];
        for (int filled = 0, length; filled < count; filled += length)
        {
            var lead = (uint)reader.Read7BitEncodedInt();
            length = (int)Math.Min(count - filled, (lead >> 1) * (lead % 2 == 1 ? 8L : 1));
            if (lead % 2 == 1)
            {
                Bits(reader.ReadBytes((length + 7) / 8), length).CopyTo(bits, filled);
            }
            else
            {
                Array.Fill(bits, reader.ReadByte() != 0, filled, length);
            }
        }

        return bits;
    }
}
