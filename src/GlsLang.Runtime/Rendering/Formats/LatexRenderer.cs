using System.Globalization;
using GlsLang.Runtime.Reports;
using static GlsLang.Runtime.Rendering.Escapes;

namespace GlsLang.Runtime.Rendering.Formats;

/// <summary>The report as a LaTeX document with booktabs tables, each of which can be lifted into a paper.</summary>
internal sealed class LatexRenderer(TextWriter writer, RenderOptions options)
{
    // A long table is cut into pieces that fit a page; unlike a longtable, each can be shrunk to its width.
    private const int RowsOnPage = 48;

    private const string Preamble = """
        \documentclass[a4paper,10pt]{article}
        \usepackage[utf8]{inputenc}
        \usepackage[T1]{fontenc}
        \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
        \usepackage{textcomp,booktabs,graphicx}
        \usepackage[margin=2cm]{geometry}
        \setlength{\parindent}{0pt}
        \setlength{\parskip}{0.5em}
        \newsavebox{\tablebox}
        \newenvironment{fitted}{\par\begin{lrbox}{\tablebox}\small}{\end{lrbox}%
          \ifdim\wd\tablebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\tablebox}}\else\usebox{\tablebox}\fi\par}
        \raggedright
        \begin{document}

        """;

    public void Write(Report report)
    {
        writer.WriteLine(Preamble);
        foreach (var chapter in Document.Chapters(report, options))
        {
            writer.WriteLine($"\\section*{{{Latex(chapter.Title)}{(chapter.Formula.Length > 0 ? $": {Latex(chapter.Formula)}" : "")}}}\n");
            chapter.Equations.ForEach(equation => writer.WriteLine($"\\quad {Latex(equation)}\n"));
            Facts([.. chapter.Facts, .. chapter.Alerts]);
            foreach (var section in chapter.Sections.Prepend(chapter.DataSummary).OfType<Section>())
            {
                Section(section);
            }
            foreach (var figure in chapter.Figures)
            {
                writer.WriteLine(
                    $"\\begin{{minipage}}[t]{{0.48\\linewidth}}\\includegraphics[width=\\linewidth]{{{options.SaveFigure(figure, chapter.Name)}}}\\par"
                );
                writer.WriteLine($"\\footnotesize {Latex(figure.Caption)}\\par\\medskip\\end{{minipage}}\\hfill");
            }
            writer.WriteLine();
        }
        writer.WriteLine("\\bigskip\\footnotesize");
        Facts(report.Provenance.Facts());
        writer.WriteLine("\\end{document}");
    }

    private static string Cell(ReportColumn column, int row)
    {
        string text = CellText.Of(column, row);
        return column.Style == Style.Text || !double.TryParse(text.Trim('(', ')', '<'), CultureInfo.InvariantCulture, out _) ? Latex(text)
            : text.Split('e') is [var mantissa, var exponent]
            && int.TryParse(exponent.TrimEnd(')'), CultureInfo.InvariantCulture, out int power)
                ? FormattableString.Invariant($"${mantissa} \\times 10^{{{power}}}{(text[^1] == ')' ? ")" : "")}$")
            : $"${text}$";
    }

    private void Facts(List<Fact> facts) =>
        writer.Write(
            facts.Count == 0 ? "" : string.Join("\\\\\n", facts.Select(fact => $"\\textbf{{{fact.Label}:}} {Latex(fact.Text)}")) + "\n\n"
        );

    private void Section(Section section)
    {
        var (table, columns) = (section.Table, section.Table.Columns);
        writer.Write(section.Title.Length > 0 ? $"\\subsection*{{{Latex(section.Title)}}}\n" : "");
        foreach (int[] rows in Enumerable.Range(0, table.RowCount).Chunk(RowsOnPage).DefaultIfEmpty([]))
        {
            writer.WriteLine(
                $"\\begin{{fitted}}\\begin{{tabular}}{{{string.Concat(columns.Select(column => column.Style == Style.Text ? 'l' : 'r'))}}}\n\\toprule"
            );
            if (Array.Exists(columns, column => column.Group is not null))
            {
                var runs = Document.Groups(table);
                writer.WriteLine(
                    string.Join(" & ", runs.Select(run => $"\\multicolumn{{{run.Count}}}{{c}}{{{Latex(run.Group ?? "")}}}")) + " \\\\"
                );
                writer.WriteLine(
                    string.Concat(
                        runs.Select(
                            (run, index) =>
                                run.Group is null
                                    ? ""
                                    : $"\\cmidrule(lr){{{runs.Take(index).Sum(before => before.Count) + 1}-{runs.Take(index + 1).Sum(upTo => upTo.Count)}}}"
                        )
                    )
                );
            }
            writer.WriteLine($"{string.Join(" & ", columns.Select(column => Latex(column.Name)))} \\\\\n\\midrule");
            Array.ForEach(rows, row => writer.WriteLine($"{string.Join(" & ", columns.Select(column => Cell(column, row)))} \\\\"));
            writer.WriteLine("\\bottomrule\n\\end{tabular}\\end{fitted}");
        }
        Array.ForEach(section.Notes, note => writer.WriteLine($"{{\\footnotesize {Latex(note)}\\par}}"));
        writer.WriteLine();
    }
}
