using Parquet;
using Parquet.Schema;

namespace Hullmark.Formats.Results;

/// <summary>A table as a Parquet file, with typed columns.</summary>
internal static class ParquetTable
{
    /// <summary>The library has only asynchronous calls; on the pool they cannot wait on a caller's synchronisation context.</summary>
    public static void Write(string path, TableContent content) => Task.Run(() => WriteAsync(path, content.Table.Columns, RowList.Of(content))).GetAwaiter().GetResult();

    private static async Task WriteAsync(string path, ResultColumn[] columns, List<object?[]> rows)
    {
        DataField[] fields = Array.ConvertAll(columns, Field);
        await using FileStream output = File.Create(path);
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), output);
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach ((int column, DataField field) in fields.Index())
        {
            await (columns[column].Kind switch
            {
                ColumnKind.Text => group.WriteAsync(field, rows.ConvertAll(row => (string?)row[column])),
                ColumnKind.Period => group.WriteAsync<int>(field, rows.Select(row => (int?)(double?)row[column]).ToArray()),
                ColumnKind.Flag => group.WriteAsync<bool>(field, rows.Select(row => row[column] is double flag ? flag != 0 : (bool?)null).ToArray()),
                _ => group.WriteAsync<double>(field, rows.Select(row => (double?)row[column]).ToArray()),
            });
        }
    }

    private static DataField Field(ResultColumn column) => column.Kind switch
    {
        ColumnKind.Text => new DataField<string>(column.Name),
        ColumnKind.Period => new DataField<int?>(column.Name),
        ColumnKind.Flag => new DataField<bool?>(column.Name),
        _ => new DataField<double?>(column.Name),
    };
}
