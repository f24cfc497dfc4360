namespace Copula;

public sealed partial class Pairs
{
    /// <summary>The pairs in a file: any of the forms that <see cref="DataFile"/> reads.</summary>
    /// <exception cref="CopulaException">The file cannot be read, a column is missing, or a value cannot be used.</exception>
    public static Pairs Read(string path, Columns? columns = null) => Read(new DataFile(path), columns);

    /// <summary>The pairs in a stream, or in a file that needs a sheet, an encoding or a decimal mark.</summary>
    /// <exception cref="CopulaException">The file cannot be read, a column is missing, or a value cannot be used.</exception>
    public static Pairs Read(DataFile file, Columns? columns = null, CancellationToken cancellation = default)
    {
        columns ??= new();
        var layout = columns.ToModel();
        return ReadWith(file, columns, Model.ColumnsModule.uses(layout).OrThrow(), table => new Pairs(Model.PairsModule.ofTable(layout, table).OrThrow()), cancellation);
    }

    /// <summary>Reads the columns that are used and makes something of them. If that fails on an ADTTE table, the error says how to read it.</summary>
    internal static T ReadWith<T>(DataFile file, Columns columns, Microsoft.FSharp.Core.FSharpFunc<string, bool> isUsed, Func<Model.Table, T> make, CancellationToken cancellation)
    {
        var mayBeAdtte = Adtte.MayHelp(columns);
        var table = TableFile.Read(new(file.Required(), name => isUsed.Invoke(name) || (mayBeAdtte && Adtte.IsParameter(name)))
        {
            IdColumn = columns.Id,
            Missing = columns.Missing,
            Where = columns.Where,
            Cancellation = cancellation,
        });
        try
        {
            return make(table);
        }
        catch (CopulaException failure) when (mayBeAdtte && Adtte.Explain(table, columns, failure) is { } explained)
        {
            throw explained;
        }
    }

    /// <summary>Writes the times and covariates as CSV, one row a pair.</summary>
    public void WriteCsv(TextWriter writer) => CsvOutput.Write(Model.PairsModule.toTable(Core), writer);
}
