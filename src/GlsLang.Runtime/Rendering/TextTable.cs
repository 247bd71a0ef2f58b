using GlsLang.Runtime.Reports;

namespace GlsLang.Runtime.Rendering;

/// <summary>A table as lines of text: words to the left, numbers aligned on the decimal point.</summary>
internal static class TextTable
{
    private const string Gap = "  ";

    public static List<string> Lines(ReportTable table)
    {
        var columns = table.Columns;
        string[][] cells = Array.ConvertAll(columns, column => Cells(column, table.RowCount));
        string Separator(int column) => column == 0 ? "" : columns[column].Group != columns[column - 1].Group ? Gap + " " : Gap;
        List<string> lines = [];
        if (Array.Exists(columns, column => column.Group is not null))
        {
            string rules = "";
            for (int first = 0, next; first < columns.Length; first = next)
            {
                int width = TerminalText.Width(cells[first][0]);
                for (next = first + 1; next < columns.Length && columns[next].Group == columns[first].Group; next++)
                {
                    width += Gap.Length + TerminalText.Width(cells[next][0]);
                }
                rules += Separator(first) + Rule(columns[first].Group, width);
            }
            lines.Add(rules.TrimEnd());
        }
        for (int row = 0; row <= table.RowCount; row++)
        {
            lines.Add(string.Concat(cells.Select((column, index) => Separator(index) + column[row])).TrimEnd());
        }
        return lines;
    }

    private static string Rule(string? title, int width)
    {
        if (title is null)
        {
            return new(' ', width);
        }
        string text = $" {TerminalText.Safe(title)} ";
        int rest = Math.Max(0, width - TerminalText.Width(text));
        return new string('-', rest / 2) + text + new string('-', rest - rest / 2);
    }

    /// <summary>The heading and then the rows, all of one width.</summary>
    private static string[] Cells(ReportColumn column, int rows)
    {
        string[] cells = new string[rows + 1];
        cells[0] = TerminalText.Safe(column.Name);
        int longestFraction = 0, width = 0;
        for (int row = 0; row < rows; row++)
        {
            cells[row + 1] = TerminalText.Safe(CellText.Of(column, row));
            longestFraction = Math.Max(longestFraction, Fraction(cells[row + 1]));
        }
        for (int row = 0; row <= rows; row++)
        {
            if (row > 0 && column.Style == Style.Number && cells[row] != CellText.Undefined)
            {
                cells[row] += new string(' ', longestFraction - Fraction(cells[row]));
            }
            width = Math.Max(width, TerminalText.Width(cells[row]));
        }
        return Array.ConvertAll(cells, cell => TerminalText.Pad(cell, width, right: column.Style != Style.Text));
    }

    private static int Fraction(string number) => number.AsSpan().IndexOfAny('.', 'e') is >= 0 and var point ? number.Length - point : 0;
}
