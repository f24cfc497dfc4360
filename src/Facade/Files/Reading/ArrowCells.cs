using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;

namespace Copula.Reading;

/// <summary>What the cells of Arrow's arrays mean. A duration is a number of days, and a moment is its date in UTC.</summary>
internal static class ArrowCells
{
    private const double SecondsInDay = 86_400;

    /// <summary>Arrow gives Parquet's intervals as plain bytes, so only the caller knows them.</summary>
    public static void Add(IArrowArray array, TypedColumn cells, bool areIntervals = false)
    {
        var add = Adder(array is DictionaryArray coded ? coded.Dictionary : array, cells, areIntervals);
        for (var row = 0; row < array.Length; row++)
        {
            if (Locate(array, row) is (not null, var place))
            {
                add(place);
            }
            else
            {
                cells.AddMissing();
            }
        }
    }

    public static int TextLength(IArrowArray array, int row) => Locate(array, row) is ({ } values, var place) && TryBytes(values, place, out var text) ? text.Length : 0;

    /// <summary>The array that holds a row's value, or null if it is missing, and the value's place in it.</summary>
    private static (IArrowArray? Values, int Place) Locate(IArrowArray array, int row) =>
        array.IsNull(row) ? (null, 0)
        : array is not DictionaryArray coded ? (array, row)
        : Locate(coded.Dictionary, coded.Indices switch
        {
            Int8Array codes => codes.Values[row],
            UInt8Array codes => codes.Values[row],
            Int16Array codes => codes.Values[row],
            UInt16Array codes => codes.Values[row],
            Int32Array codes => codes.Values[row],
            UInt32Array codes => checked((int)codes.Values[row]),
            Int64Array codes => checked((int)codes.Values[row]),
            var codes => checked((int)((UInt64Array)codes).Values[row]),
        });

    private static bool TryBytes(IArrowArray array, int row, out ReadOnlySpan<byte> bytes)
    {
        bytes = array switch
        {
            BinaryArray texts => texts.GetBytes(row),
            LargeBinaryArray texts => texts.GetBytes(row),
            BinaryViewArray texts => texts.GetBytes(row),
            _ => default,
        };
        return array is BinaryArray or LargeBinaryArray or BinaryViewArray;
    }

    private static Action<int> Adder(IArrowArray array, TypedColumn cells, bool areIntervals)
    {
        Action<int> Numbers<T>(PrimitiveArray<T> numbers, double divisor = 1) where T : struct, INumber<T> => row => cells.Add(double.CreateChecked(numbers.Values[row]) / divisor);

        // The shortest digits are what was typed: 0.1, and not 0.100000001.
        Action<int> Narrow<T>(PrimitiveArray<T> numbers) where T : struct, INumber<T> => row => cells.Add(double.Parse(Invariant(numbers.Values[row]), CultureInfo.InvariantCulture));

        // As text, a long id keeps every digit. A fourth decimal shows that the point in 1.234 is no thousands separator.
        Action<int> Digits(Func<int, string> digits) => row => cells.Add(Encoding.ASCII.GetBytes(digits(row) is var text && text is [.., '.', _, _, _] ? text + "0" : text));

        Action<int> Moments<T>(PrimitiveArray<T> counts, long ticks, long divisor = 1) where T : struct, INumber<T> =>
            row => cells.AddDate(DateTime.UnixEpoch, Int128.CreateChecked(counts.Values[row]) * ticks / divisor);

        void AddInterval(int months, double days) =>
            cells.Add(months == 0 ? days : throw new UnreadableException($"column '{cells.Name}' holds durations in months, which have no fixed length. Give them in days."));

        return array switch
        {
            NullArray => _ => cells.AddMissing(),
            BooleanArray truths => row => cells.Add(truths.GetValue(row) is true ? 1 : 0),
            Int8Array numbers => Numbers(numbers),
            UInt8Array numbers => Numbers(numbers),
            Int16Array numbers => Numbers(numbers),
            UInt16Array numbers => Numbers(numbers),
            Int32Array numbers => Numbers(numbers),
            UInt32Array numbers => Numbers(numbers),
            DoubleArray numbers => Numbers(numbers),
            FloatArray numbers => Narrow(numbers),
            HalfFloatArray numbers => Numbers(numbers),
            Int64Array numbers => Digits(row => Invariant(numbers.Values[row])),
            UInt64Array numbers => Digits(row => Invariant(numbers.Values[row])),
            Decimal32Array numbers => Digits(numbers.GetString),
            Decimal64Array numbers => Digits(numbers.GetString),
            Decimal128Array numbers => Digits(numbers.GetString),
            Decimal256Array numbers => Digits(row => numbers.GetString(row)!),
            Date32Array days => Moments(days, TimeSpan.TicksPerDay),
            Date64Array moments => Moments(moments, TimeSpan.TicksPerMillisecond),
            TimestampArray moments => Moments(moments, TimeSpan.TicksPerSecond, InSecond(moments)),
            DurationArray durations => Numbers(durations, SecondsInDay * InSecond(durations)),

            // Some writers store a duration as a time of day.
            Time32Array times => Numbers(times, SecondsInDay * InSecond(times)),
            Time64Array times => Numbers(times, SecondsInDay * InSecond(times)),
            MonthDayNanosecondIntervalArray spans => row => AddInterval(spans.Values[row].Months, spans.Values[row].Days + (spans.Values[row].Nanoseconds / (1e9 * SecondsInDay))),
            FixedSizeBinaryArray spans when areIntervals => row => AddInterval(Part(spans, row, 0), Part(spans, row, 1) + ((uint)Part(spans, row, 2) / (1e3 * SecondsInDay))),
            FixedSizeBinaryArray { Data.DataType: FixedSizeBinaryType { ByteWidth: 16 } } ids => Digits(row => new Guid(ids.GetBytes(row), bigEndian: true).ToString()),
            BinaryArray or LargeBinaryArray or BinaryViewArray => row => cells.Add(TryBytes(array, row, out var text) ? text[Ascii.Trim(text)] : []),
            _ => throw cells.Unusable(),
        };
    }

    private static string Invariant(IFormattable number) => number.ToString(null, CultureInfo.InvariantCulture);

    private static int Part(FixedSizeBinaryArray spans, int row, int part) => BinaryPrimitives.ReadInt32LittleEndian(spans.GetBytes(row)[(4 * part)..]);

    private static long InSecond(IArrowArray times) => ((TimeBasedType)times.Data.DataType).Unit switch
    {
        TimeUnit.Second => 1,
        TimeUnit.Millisecond => 1_000,
        TimeUnit.Microsecond => 1_000_000,
        _ => 1_000_000_000,
    };
}
