using System.Text;
using GlsLang.Runtime.Reports;

namespace GlsLang.Runtime.Rendering;

/// <summary>The report as plain text.</summary>
internal static class TextRenderer
{
    private const int Width = 100;
    private const string Indent = "  ";

    public static void Write(Report report, Stream output)
    {
        using var writer = new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        for (int index = 0; index < report.Results.Count; index++)
        {
            writer.Write(index > 0 ? "\n\n" : "");
            Write(report.Results[index], writer);
        }
    }

    private static void Write(ModelResult result, TextWriter writer)
    {
        Paragraph(writer, TerminalText.Safe(result.Title) + ": ", result.Formula);
        // Warnings are part of the report, so that they travel with a saved copy.
        List<Fact> facts =
        [
            .. result.Facts,
            .. result.Warnings.Select(warning => new Fact("Warning", warning.Sentence)),
            .. result.Error is null ? [] : new[] { new Fact("Failed", result.Error.Sentence) },
        ];
        writer.Write(facts.Count > 0 ? "\n" : "");
        int labelWidth = facts.Select(fact => fact.Label.Length).DefaultIfEmpty().Max();
        facts.ForEach(fact => Paragraph(writer, Indent + fact.Label.PadRight(labelWidth + 2), fact.Text));
        foreach (var section in result.Error is null ? result.Sections : [])
        {
            writer.WriteLine();
            writer.WriteLine(TerminalText.Safe(section.Title));
            TextTable.Lines(section.Table).ForEach(line => writer.WriteLine(Indent + line));
            Array.ForEach(section.Notes, note => Paragraph(writer, Indent, note));
        }
    }

    private static void Paragraph(TextWriter writer, string lead, string text)
    {
        int indent = TerminalText.Width(lead);
        foreach (string line in TerminalText.Wrap(TerminalText.Safe(text), Math.Max(40, Width - indent)))
        {
            writer.WriteLine(lead + line);
            lead = new(' ', indent);
        }
    }
}
