using GlsLang.Parser;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Execution;
using GlsLang.Runtime.Plans;

namespace GlsLang.Runtime.Reports;

/// <summary>Everything that a run found, as data. Renderers read this and know no statistics.</summary>
internal sealed record Report(IReadOnlyList<ModelResult> Results)
{
    /// <summary>Every warning and failure, each once however many models share it.</summary>
    public IEnumerable<Diagnostic> Diagnostics() =>
        Results.SelectMany(result => result.Error is null ? result.Warnings : [.. result.Warnings, result.Error]).Distinct<Diagnostic>(ReferenceEqualityComparer.Instance);
}

/// <summary>A labelled line about a model, such as its data or its errors.</summary>
internal sealed record Fact(string Label, string Text);

/// <summary>A table as people read it, with its title and the notes below it.</summary>
internal sealed record Section(string Title, ReportTable Table, params string[] Notes);

/// <summary>Something that `report` can ask for.</summary>
internal abstract record ReportItem
{
    /// <summary>Why the item does not suit this model, if that shows without fitting it.</summary>
    public virtual Diagnostic? Check(ModelPlan plan, TextSpan span) => null;

    public abstract void AddTo(ModelResult result, FittedModel model);
}

/// <summary>The report of one model. Programs read its tables; people read its sections, which arrange the same numbers.</summary>
internal sealed class ModelResult(string model, string formula)
{
    public string Model => model;

    public string Title => model == "compare" ? "Compare" : $"Model {model}";

    /// <summary>Of a comparison: the models compared.</summary>
    public string Formula => formula;

    /// <summary>Why the model failed; null if it did not.</summary>
    public Diagnostic? Error { get; set; }

    public List<Diagnostic> Warnings { get; } = [];

    public List<Fact> Facts { get; } = [];

    public List<ReportTable> Tables { get; } = [];

    public List<Section> Sections { get; } = [];

    public ReportTable? Find(string table) => Tables.Find(candidate => candidate.Name == table);

    public void Warn(Diagnostic warning)
    {
        if (!Warnings.Exists(known => known.Message == warning.Message))
        {
            Warnings.Add(warning);
        }
    }

    /// <summary>Adds a table, or appends to the one of that name.</summary>
    public void Add(ReportTable table)
    {
        int index = Tables.FindIndex(known => known.Name == table.Name);
        if (index < 0)
        {
            Tables.Add(table);
        }
        else
        {
            Tables[index] = Tables[index].Append(table);
        }
    }

    /// <summary>Adds a table, and shows it as it is.</summary>
    public void Show(string title, ReportTable table, params string[] notes)
    {
        Add(table);
        Sections.Add(new(title, table, notes));
    }
}
