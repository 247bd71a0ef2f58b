using System.Globalization;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Data;

/// <summary>Decides a column's type from all of its cells.</summary>
internal sealed class ColumnTyping(string file, CellOptions options, MissingWords missing, Func<int, string> locate)
{
    public DataColumn Type(string header, Column cells)
    {
        if (cells.Kind != Kind.Text)
        {
            missing.Blank(cells.Values);
            return new(cells);
        }
        var text = Column.FromTexts(cells.Values, Array.ConvertAll(cells.Levels!, level => missing.Contains(level) ? null : level));
        foreach (var (kind, parse) in new (Kind, Func<string, double>)[] { (Kind.Number, Number), (Kind.Boolean, Boolean), (Kind.Date, cell => Dates.ParseIso<char>(cell)) })
        {
            var typed = text.Decode(kind, Array.ConvertAll(text.Levels!, level => parse(level)));
            int[] strays = [.. Enumerable.Range(0, text.Values.Length).Where(row =>
                double.IsNaN(typed[row]) && !double.IsNaN(text[row]) && !MissingWords.OnlyAmongNumbers(text.Show(text[row])))];
            if (strays.Length == 0)
            {
                missing.Blank(typed.Values);
                return new(typed, kind == Kind.Number ? text : null);
            }
            if (kind != Kind.Boolean && typed.Values.Count(value => !double.IsNaN(value)) >= strays.Length)
            {
                string cell = text.Show(text[strays[0]]);
                return new(typed, text, Diagnostic.Data(
                    null,
                    $"{locate(strays[0])} of {file} has {Wording.Quote(cell)} in {Wording.Quote(header)}, {new GlsType(kind, true)}",
                    $"correct the cell, or declare it with `missing = [\"{cell}\"]`"));
            }
        }
        return new(text);
    }

    private static double Boolean(string cell) => cell.ToUpperInvariant() switch { "TRUE" => 1, "FALSE" => 0, _ => double.NaN };

    private double Number(string cell) => cell.ToUpperInvariant() switch
    {
        "INF" => double.PositiveInfinity,
        "-INF" => double.NegativeInfinity,
        _ => double.TryParse(options.Decimal == ',' && !cell.Contains('.') ? cell.Replace(',', '.') : cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN,
    };
}
