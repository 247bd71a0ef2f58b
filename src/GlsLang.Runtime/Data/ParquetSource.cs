using System.Globalization;
using System.Numerics;
using GlsLang.Runtime.Data.Cells;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Values;
using Parquet;
using Parquet.Schema;

namespace GlsLang.Runtime.Data;

/// <summary>A Parquet file. Its columns keep the types that it gives them, and only those wanted are read.</summary>
internal sealed record ParquetSource(string Path, CellOptions Cells) : DataSource(Path)
{
    public override Table Read(ByteSource file, Func<string, bool> wanted) =>
        Library("a Parquet file", () => Task.Run(() => ReadAsync(file, wanted)).GetAwaiter().GetResult());

    private static async Task Fill<T>(ParquetRowGroupReader group, DataField field, Memory<double> target, Func<T, double> convert)
        where T : struct
    {
        if (field.IsNullable)
        {
            var cells = new T?[target.Length];
            await group.ReadAsync<T>(field, cells.AsMemory());
            Array.ConvertAll(cells, cell => cell is { } value ? convert(value) : double.NaN).CopyTo(target);
        }
        else
        {
            var cells = new T[target.Length];
            await group.ReadAsync<T>(field, cells.AsMemory());
            Array.ConvertAll(cells, cell => convert(cell)).CopyTo(target);
        }
    }

    private static (Kind, Func<ParquetRowGroupReader, Memory<double>, Task>) Numbers<T>(DataField field)
        where T : struct, INumber<T> => (Kind.Number, (group, target) => Fill<T>(group, field, target, double.CreateChecked));

    /// <summary>Text is stored as an index into the texts; so are 64-bit integers when they are wanted as labels.</summary>
    private static (Kind Kind, Func<ParquetRowGroupReader, Memory<double>, Task> Fill)? ReaderFor(
        DataField field,
        Func<string?, double> intern,
        bool asLabels
    ) =>
        field.ClrType switch
        {
            _ when field.IsArray || field.MaxRepetitionLevel > 0 => null,
            var type when type == typeof(long) && asLabels => (Kind.Text, (group, target) =>
                Fill<long>(group, field, target, value => intern(value.ToString(CultureInfo.InvariantCulture)))
            ),
            var type when type == typeof(double) => Numbers<double>(field),
            var type when type == typeof(float) => Numbers<float>(field),
            var type when type == typeof(decimal) => Numbers<decimal>(field),
            var type when type == typeof(long) => Numbers<long>(field),
            var type when type == typeof(ulong) => Numbers<ulong>(field),
            var type when type == typeof(int) => Numbers<int>(field),
            var type when type == typeof(uint) => Numbers<uint>(field),
            var type when type == typeof(short) => Numbers<short>(field),
            var type when type == typeof(ushort) => Numbers<ushort>(field),
            var type when type == typeof(byte) => Numbers<byte>(field),
            var type when type == typeof(sbyte) => Numbers<sbyte>(field),
            var type when type == typeof(bool) => (Kind.Boolean, (group, target) =>
                Fill<bool>(group, field, target, value => value ? 1 : 0)
            ),
            var type when type == typeof(DateTime) => (Kind.Date, (group, target) => Fill<DateTime>(group, field, target, Dates.Of)),
            var type when type == typeof(DateOnly) => (Kind.Date, (group, target) =>
                Fill<DateOnly>(group, field, target, day => Dates.Of(day.Year, day.Month, day.Day))
            ),
            var type when type == typeof(Guid) => (Kind.Text, (group, target) =>
                Fill<Guid>(group, field, target, value => intern(value.ToString()))
            ),
            var type when type == typeof(string) || type == typeof(ReadOnlyMemory<char>) => (Kind.Text, (group, target) =>
                FillTexts(group, field, target, intern)
            ),
            _ => null,
        };

    private static async Task FillTexts(ParquetRowGroupReader group, DataField field, Memory<double> target, Func<string?, double> intern)
    {
        string?[] cells = new string?[target.Length];
        await group.ReadAsync(field, cells.AsMemory());
        Array.ConvertAll(cells, cell => intern(cell)).CopyTo(target);
    }

    private static async Task<Column?> ReadColumn(ParquetReader reader, Field field, int rows, bool asLabels)
    {
        OrderedDictionary<string, int> codes = [];
        double Intern(string? text) =>
            text is null ? double.NaN
            : codes.TryAdd(text, codes.Count) ? codes.Count - 1
            : codes[text];
        if (field is not DataField data || ReaderFor(data, Intern, asLabels) is not var (kind, fill))
        {
            return null;
        }
        double[] values = new double[rows];
        for (int index = 0, start = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            await fill(group, values.AsMemory(start, (int)group.RowCount));
            start += (int)group.RowCount;
        }
        return kind == Kind.Text ? Column.FromTexts(values, [.. codes.Keys]) : new(kind, values);
    }

    private async Task<Table> ReadAsync(ByteSource file, Func<string, bool> wanted)
    {
        await using var stream = file.OpenStream();
        await using var reader = await ParquetReader.CreateAsync(stream, new ParquetOptions { TreatByteArrayAsString = true });
        long rows = reader.RowGroups.Sum(group => group.RowCount);
        var headers = new Headers(Path, [.. reader.Schema.Fields.Select(field => field.Name)]);
        if (rows > Limits.Rows || !Limits.Fits(24.0 * rows * headers.Names.Count(wanted)))
        {
            throw Execution
                .DataErrors.TooLarge($"the {Wording.Whole(rows)} rows of {Path}", 24.0 * rows * headers.Names.Count(wanted))
                .ToException();
        }
        static string Locate(int row) => $"row {row + 1}";
        var typing = new ColumnTyping(Path, Cells with { Reader = "parquet" }, new(Cells.Missing), Locate);
        var columns = new DataColumn?[headers.Names.Length];
        foreach (var (index, field) in reader.Schema.Fields.Index().Where(pair => wanted(headers.Names[pair.Index])))
        {
            var values = await ReadColumn(reader, field, (int)rows, asLabels: false);
            columns[index] =
                values is null
                    ? new(
                        Column.Scalar(double.NaN).Spread((int)rows),
                        null,
                        Diagnostic.Data(
                            null,
                            $"{Wording.Quote(field.Name)} in {Path} holds lists, records or another type that is no number, date, boolean or text"
                        )
                    )
                : values.Kind == Kind.Text
                    ? new(
                        Column.FromTexts(
                            values.Values,
                            Array.ConvertAll(values.Levels!, level => Cells.Missing?.Contains(level) == true ? null : level)
                        )
                    )
                : typing.TypeAll([field.Name], [values])[0];
            // Past 2⁵³ a double cannot tell two identifiers apart.
            if (
                field is DataField { ClrType: var type }
                && type == typeof(long)
                && values?.Values.Any(value => Math.Abs(value) >= 9e15) == true
            )
            {
                columns[index] = columns[index]! with { Labels = await ReadColumn(reader, field, (int)rows, asLabels: true) };
            }
        }
        return headers.ToTable(columns, (int)rows, Locate);
    }
}
