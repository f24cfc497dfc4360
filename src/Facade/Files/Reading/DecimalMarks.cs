namespace Copula.Reading;

/// <summary>Decides whether 1,234 and 1.234 have decimals or thousands, or refuses to.</summary>
internal sealed class DecimalMarks(ColumnCells[] columns, int[] rowNumbers, char separator, DecimalMark? given, List<string> warnings)
{
    private const string Advice = "Say which mark is the decimal one with `DecimalMark = point` or `DecimalMark = comma`.";

    /// <summary>The user decides; then the column's other numbers; then the other columns; then the separator.</summary>
    public DecimalMark Of(ColumnCells column)
    {
        if (column[Spelling.Point] > 0 && column[Spelling.Comma] > 0)
        {
            throw new UnreadableException(
                $"column '{column.Name}' mixes decimal marks: {Example(column, Spelling.Point)} and {Example(column, Spelling.Comma)}. Use one of them.");
        }

        if (given is { } wanted && Shown(column) is { } shown && shown != wanted)
        {
            var example = Example(column, shown == DecimalMark.Point ? Spelling.Point : Spelling.Comma);
            throw new UnreadableException($"{example} of column '{column.Name}' is not a number with `DecimalMark = {Names.Of(wanted)}`.");
        }

        return column[Spelling.PointOrThousands] + column[Spelling.CommaOrThousands] == 0
            ? DecimalMark.Point
            : given ?? Shown(column) ?? (column.HasCurrency ? OfAmounts(column) : ShownElsewhere(column) ?? BySeparator(column));
    }

    private static DecimalMark? Shown(ColumnCells column) =>
        column[Spelling.Point] > 0 ? DecimalMark.Point : column[Spelling.Comma] > 0 ? DecimalMark.Comma : null;

    /// <summary>Another column never turns the separator's own decimal mark into thousands without a word.</summary>
    private DecimalMark? ShownElsewhere(ColumnCells column)
    {
        var (hasPoint, hasComma) = (Array.Exists(columns, other => other[Spelling.Point] > 0), Array.Exists(columns, other => other[Spelling.Comma] > 0));
        if (hasPoint == hasComma)
        {
            return null;
        }

        var grouped = hasPoint ? Spelling.CommaOrThousands : Spelling.PointOrThousands;
        if (column[grouped] > 0 && separator == (hasPoint ? ';' : ','))
        {
            WarnOfThousands(column, grouped);
        }

        return hasPoint ? DecimalMark.Point : DecimalMark.Comma;
    }

    /// <summary>Semicolons go with decimal commas, and the other separators with points. A column that looks grouped by the separator's own mark is refused, unless commas separate it.</summary>
    private DecimalMark BySeparator(ColumnCells column)
    {
        var (mark, usual, other) = separator == ';'
            ? (DecimalMark.Comma, Spelling.CommaOrThousands, Spelling.PointOrThousands)
            : (DecimalMark.Point, Spelling.PointOrThousands, Spelling.CommaOrThousands);
        if (column[other] == 0 && (separator == ',' || !column.LooksGrouped(usual)))
        {
            return mark;
        }

        if (column[usual] == 0 && column.LooksGrouped(other))
        {
            WarnOfThousands(column, other);
            return mark;
        }

        throw Unsure(column, column[other] > 0 ? other : usual);
    }

    /// <summary>Money seldom has three decimals, so nothing outside its column can make €1.180 a decimal.</summary>
    private DecimalMark OfAmounts(ColumnCells column)
    {
        var (mark, grouped, other) = column[Spelling.PointOrThousands] > 0
            ? (DecimalMark.Comma, Spelling.PointOrThousands, Spelling.CommaOrThousands)
            : (DecimalMark.Point, Spelling.CommaOrThousands, Spelling.PointOrThousands);
        if (column[other] == 0 && ShownElsewhere(column) == mark)
        {
            return mark;
        }

        WarnOfThousands(column, column[other] == 0 && column.LooksGrouped(grouped) ? grouped : throw Unsure(column, grouped));
        return mark;
    }

    private UnreadableException Unsure(ColumnCells column, Spelling spelling) => new($"{Example(column, spelling)} of column '{column.Name}' may have decimals or thousands. {Advice}");

    private void WarnOfThousands(ColumnCells column, Spelling spelling) =>
        warnings.Add($"Numbers such as {Example(column, spelling)} of column '{column.Name}' were read as thousands. {Advice}");

    private string Example(ColumnCells column, Spelling spelling)
    {
        var (row, text) = column.First(spelling);
        return $"'{text}' in row {rowNumbers[row]}";
    }
}
