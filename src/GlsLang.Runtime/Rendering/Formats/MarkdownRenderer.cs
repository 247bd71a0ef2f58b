using GlsLang.Runtime.Reports;
using static GlsLang.Runtime.Rendering.Escapes;

namespace GlsLang.Runtime.Rendering.Formats;

/// <summary>The report as Markdown with pipe tables.</summary>
internal sealed class MarkdownRenderer(TextWriter writer, RenderOptions options)
{
    public void Write(Report report)
    {
        foreach (var chapter in Document.Chapters(report, options))
        {
            writer.WriteLine($"## {Markdown(chapter.Title)}{(chapter.Formula.Length > 0 ? $": {Markdown(chapter.Formula)}" : "")}\n");
            chapter.Equations.ForEach(equation => writer.WriteLine($"> {Markdown(equation)}\n"));
            Facts([.. chapter.Facts, .. chapter.Alerts]);
            foreach (var section in chapter.Sections.Prepend(chapter.DataSummary).OfType<Section>())
            {
                Section(section);
            }
            chapter.Figures.ForEach(figure =>
                writer.WriteLine($"![{Markdown(figure.Caption)}]({options.SaveFigure(figure, chapter.Name)})\n")
            );
        }
        writer.WriteLine("## Provenance\n");
        Facts(report.Provenance.Facts());
    }

    private void Facts(List<Fact> facts)
    {
        facts.ForEach(fact => writer.WriteLine($"- **{fact.Label}:** {Markdown(fact.Text)}"));
        writer.Write(facts.Count > 0 ? "\n" : "");
    }

    private void Section(Section section)
    {
        var columns = section.Table.Columns;
        void Row(Func<ReportColumn, string> cell) => writer.WriteLine($"| {string.Join(" | ", columns.Select(cell))} |");
        writer.Write(section.Title.Length > 0 ? $"### {Markdown(section.Title)}\n\n" : "");
        Row(column => Markdown(column.Group is null ? column.Name : $"{column.Group} {column.Name}"));
        Row(column => column.Style == Style.Text ? ":--" : "--:");
        for (int row = 0; row < section.Table.RowCount; row++)
        {
            Row(column => Markdown(CellText.Of(column, row)));
        }
        writer.WriteLine();
        Array.ForEach(section.Notes, note => writer.WriteLine($"{Markdown(note)}\n"));
    }
}
