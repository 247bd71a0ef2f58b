using System.Text;
using System.Text.RegularExpressions;

namespace GlsLang.Runtime.Data.Text;

/// <summary>Columns set apart by spaces, rewritten with tabs so that the one parser can read them.</summary>
internal static class AlignedText
{
    /// <param name="text">UTF-8 lines.</param>
    /// <param name="wideGaps">Whether a single space is part of a cell, and only two or more end it.</param>
    public static byte[] ToTabs(byte[] text, bool wideGaps)
    {
        var cell = new Regex(
            wideGaps ? "\"[^\"]*\"(?=\\s|$)|\\S+( \\S+)*" : "\"(\"\"|[^\"])*\"(?=\\s|$)|\\S+",
            RegexOptions.ExplicitCapture,
            TimeSpan.FromSeconds(10)
        );
        string[] lines = Encoding.UTF8.GetString(text).TrimStart('\uFEFF').Split('\n');
        List<Range> Split(string line)
        {
            List<Range> cells = [];
            foreach (var match in cell.EnumerateMatches(line))
            {
                cells.Add(match.Index..(match.Index + match.Length));
            }
            return cells;
        }
        var sample = lines.Where(line => !line.StartsWith('#')).Take(400).Select(Split).Where(cells => cells.Count > 0).ToList();
        int width = sample.CountBy(cells => cells.Count).OrderBy(pair => pair.Value).ThenBy(pair => pair.Key).LastOrDefault().Key;
        var full = sample.FindAll(cells => cells.Count == width);
        Range[] columns =
        [
            .. Enumerable.Range(0, width).Select(j => full.Min(cells => cells[j].Start.Value)..full.Max(cells => cells[j].End.Value)),
        ];
        var result = new StringBuilder();
        foreach (string line in lines)
        {
            var cells = Split(line);
            string[] texts = [.. cells.Select(range => line[range])];
            // A commented header keeps its mark on its first name; any other comment stays one cell.
            texts =
                !line.StartsWith('#') ? (texts.Length > 0 && texts.Length < width ? ByPosition(texts, cells, columns) ?? texts : texts)
                : texts is ["#", var name, .. var rest] && rest.Length == width - 1 ? [$"# {name}", .. rest]
                : texts.Length == width ? texts
                : [line.Replace('\t', ' ')];
            result.AppendJoin('\t', texts).Append('\n');
        }
        return Encoding.UTF8.GetBytes(result.ToString(0, result.Length - 1));
    }

    /// <summary>A row with empty cells, if each cell that it has lies under just one column.</summary>
    private static string[]? ByPosition(string[] texts, List<Range> cells, Range[] columns)
    {
        string[] placed = Array.ConvertAll(columns, _ => "");
        for (int i = 0; i < texts.Length; i++)
        {
            int[] under =
            [
                .. Enumerable
                    .Range(0, columns.Length)
                    .Where(j => cells[i].Start.Value < columns[j].End.Value && columns[j].Start.Value < cells[i].End.Value),
            ];
            if (
                under is not [var column]
                || placed[column].Length > 0
                || columns.Zip(columns.Skip(1)).Any(pair => pair.First.End.Value > pair.Second.Start.Value - 1)
            )
            {
                return null;
            }
            placed[column] = texts[i];
        }
        // Cells one space apart are not aligned at all, and say nothing of which one is absent.
        return columns.Zip(columns.Skip(1)).Any(pair => pair.Second.Start.Value - pair.First.End.Value > 1) || placed[^1].Length > 0
            ? placed
            : null;
    }
}
