using System.Collections;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Data;

/// <summary>A table copied from a caller's own columns.</summary>
internal static class MemoryTable
{
    public static Table Of(IEnumerable<KeyValuePair<string, IEnumerable>> data)
    {
        (string Name, Column Values)[] columns = [.. data.Select(pair => (pair.Key, Convert(pair.Key, pair.Value)))];
        int rows = columns.Length > 0 ? columns[0].Values.Values.Length : 0;
        string? fault =
            rows == 0 ? "the data have no rows"
            : Array.Find(columns, column => column.Values.Values.Length != rows) is { Name: not null } odd
                ? $"`{odd.Name}` has {odd.Values.Values.Length} values, but `{columns[0].Name}` has {rows}"
            : columns.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
                ? $"two columns are called `{twice}`"
            : null;
        return fault is not null
            ? throw new ArgumentException(fault, nameof(data))
            : new(
                "data in memory",
                Array.ConvertAll(columns, column => column.Name),
                Array.ConvertAll(columns, DataColumn? (column) => new(column.Values)),
                rows,
                row => $"row {row + 1}"
            );
    }

    public static string Sha256(Table table)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (name, column) in table.Headers.Zip(table.Columns, (name, column) => (name, column!.Values)))
        {
            hash.AppendData(Encoding.UTF8.GetBytes(string.Join('\0', [name, $"{column.Kind}", .. column.Levels ?? [], ""])));
            Array.ForEach([.. column.Values.Chunk(1 << 16)], chunk => hash.AppendData(MemoryMarshal.AsBytes(chunk.AsSpan())));
        }
        return System.Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static Column Convert(string name, IEnumerable values)
    {
        if (values is IEnumerable<double> numbers)
        {
            return new(Kind.Number, [.. numbers]);
        }
        var (kind, cells, texts) = (Kind.Unknown, new List<double>(), new List<string?>());
        double Coded(string text)
        {
            texts.Add(text);
            return texts.Count - 1;
        }
        foreach (object? value in values)
        {
            var (own, cell) = value switch
            {
                null or DBNull => (kind, double.NaN),
                bool flag => (Kind.Boolean, flag ? 1 : 0),
                DateTime moment => (Kind.Date, Dates.Of(moment)),
                DateTimeOffset moment => (Kind.Date, Dates.Of(moment.UtcDateTime)),
                DateOnly day => (Kind.Date, Dates.Of(day.Year, day.Month, day.Day)),
                string or char or Enum or Guid => (Kind.Text, Coded($"{value}")),
                IConvertible number => (Kind.Number, number.ToDouble(CultureInfo.InvariantCulture)),
                _ => throw new ArgumentException(
                    $"`{name}` holds a {value.GetType().Name}; a column takes numbers, text, booleans or dates",
                    nameof(values)
                ),
            };
            kind =
                kind == Kind.Unknown || kind == own
                    ? own
                    : throw new ArgumentException(
                        $"`{name}` mixes {new GlsType(kind)} and {new GlsType(own)} at row {cells.Count + 1}",
                        nameof(values)
                    );
            cells.Add(cell);
        }
        return kind == Kind.Text ? Column.FromTexts([.. cells], texts) : new(kind == Kind.Unknown ? Kind.Number : kind, [.. cells]);
    }
}
