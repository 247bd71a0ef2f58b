using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>
/// The points over which adjusted means are averaged: factors' levels weighted equally, and numeric columns at their means.
/// Terms that share a factor's column, as g and I(x * (g == "a")) do, are worked out together in a cell for each of its values.
/// Every other term is the same in all cells.
/// </summary>
internal sealed class ReferenceGrid
{
    private const double MostEntries = 2e7;

    private readonly FittedModel model;
    private readonly Lineage lineage;
    private readonly Typed[] variables;
    private readonly List<Slot>[] inputs;
    private readonly bool[] varies;
    private readonly int cells = 1;

    // For each variable and then each offset: its numeric columns, with a value for each cell.
    private readonly double[][][] parts;

    public ReferenceGrid(FittedModel model)
    {
        var formula = model.Plan.Formula;
        (this.model, lineage, variables) = (model, new(model.Data, model.Frame), [.. formula.Variables, .. formula.Offsets]);
        inputs = Array.ConvertAll(variables, variable => lineage.Inputs(variable) ?? []);
        Slot[] discrete =
        [
            .. inputs
                .SelectMany((own, index) => own.Where(slot => IsDiscrete(slot, index)))
                .OrderBy(slot => slot.Type.Kind != Kind.Text)
                .DistinctBy(slot => slot.Identity),
        ];
        bool Reads(int index, Slot slot) => inputs[index].Exists(input => input.Identity.Equals(slot.Identity));
        var indexes = Enumerable.Range(0, variables.Length);
        var shared = Array.FindAll(discrete, slot => indexes.Count(index => Reads(index, slot)) > 1);
        varies = [.. indexes.Select(index => Array.Exists(shared, slot => Reads(index, slot)))];
        Dictionary<object, (int[] Rows, int Stride)> axes = [];
        foreach (var slot in discrete.Where(slot => indexes.Any(index => varies[index] && Reads(index, slot))))
        {
            var (rows, starts) = Grouping.Of(InFit(slot).Values).Sort();
            int[] examples = starts.Length > 1 ? Array.ConvertAll(starts[..^1], start => model.Data.FrameRow(rows[start])) : [-1];
            if ((double)cells * examples.Length * model.Data.Design.Names.Length > MostEntries)
            {
                throw Diagnostic.Data(null, "these means would average over too many combinations of levels").ToException();
            }
            axes[slot.Identity] = (examples, cells);
            cells *= examples.Length;
        }
        var grid = Frame.Points(model.Frame, cells, slot =>
            axes.TryGetValue(slot.Identity, out var axis)
                ? Frame.Take(model.Frame[slot], [.. Cells.Select(cell => axis.Rows[cell / axis.Stride % axis.Rows.Length])])
            : slot.Type.Is(Kind.Number | Kind.Date) ? new Column(slot.Type.Kind, Everywhere(InFit(slot).Values.Average()))
            : throw new UnavailableException(slot.Name)
        );
        parts = [.. indexes.Select(index => PartsOf(index, grid))];
    }

    /// <summary>Terms that could not be worked out at their columns' means, and so are at their own.</summary>
    public List<string> AtOwnMean { get; } = [];

    private IEnumerable<int> Cells => Enumerable.Range(0, cells);

    /// <summary>The `let` columns that are held at their means although they are computed from this factor's column.</summary>
    public IEnumerable<string> HeldAgainst(int factor) =>
        inputs
            .Where((_, index) => Levels(index) is null)
            .SelectMany(own => own)
            .Where(slot => inputs[factor].Exists(source => IsDiscrete(source, factor) && lineage.Descends(slot, source)))
            .Select(slot => slot.Name)
            .Distinct();

    /// <summary>The mean row of X, and then the mean offset, with some factors at given levels; NaN if no cell has them.</summary>
    public double[] Average(params (int Factor, int Level)[] held)
    {
        double[][][] at = [.. parts];
        var chosen = Cells;
        foreach (var (factor, level) in held)
        {
            at[factor] = varies[factor] ? parts[factor] : [.. parts[factor].Select((_, other) => Everywhere(other == level ? 1 : 0))];
            chosen = chosen.Where(cell => at[factor][level][cell] == 1);
        }
        // A cell in which a factor takes a level that the fit never saw is no part of the grid.
        var factors = at.Where((_, index) => Levels(index) is not null);
        int[] kept = [.. chosen.Where(cell => factors.All(own => own.Any(part => part[cell] > 0)))];
        double Over(double[] column) => kept.Sum(cell => column[cell]) / kept.Length;
        int count = model.Plan.Formula.Variables.Length;
        return [.. model.Data.Coding.Combine(at[..count], cells).Select(Over), at[count..].Sum(offset => Over(offset[0]))];
    }

    private string[]? Levels(int index) => model.Data.Coding.Levels.ElementAtOrDefault(index);

    private Column InFit(Slot slot) => model.Data.InFitOrder((Column)model.Frame[slot]);

    private double[] Everywhere(double value) => Column.Scalar(value).Spread(cells).Values;

    // A numeric column counts too if a factor's level fixes its value, as factor(k) does k's.
    private bool IsDiscrete(Slot slot, int index)
    {
        if (slot.Type.Is(Kind.Text | Kind.Boolean) || Levels(index) is null)
        {
            return slot.Type.Is(Kind.Text | Kind.Boolean);
        }
        var factor = model.Data.InFitOrder((Column)model.Data.Variables[index]);
        return Grouping.Of([factor, InFit(slot)], factor.Values.Length).Count == Grouping.Of(factor.Values).Count;
    }

    private double[][] PartsOf(int index, Frame grid)
    {
        var variable = variables[index];
        if (Levels(index) is { } levels)
        {
            return varies[index]
                ? model.Data.Coding.Parts(index, variable.Rows(grid))
                : Array.ConvertAll(levels, _ => Everywhere(1.0 / levels.Length));
        }
        double[][] On(Frame frame) => BasisColumns.Of(variable.Type.Kind == Kind.Basis ? variable.Evaluate(frame) : variable.Rows(frame));
        try
        {
            if (On(grid) is var columns && (varies[index] || Array.TrueForAll(columns, column => double.IsFinite(column[0]))))
            {
                return columns;
            }
        }
        catch (Exception failure) when (failure is UnavailableException or DiagnosticException)
        {
            // It depends on text, on other rows or on a random draw.
        }
        AtOwnMean.Add(variable.Text);
        return [.. On(model.Frame).Select(column => Everywhere(model.Data.InFitOrder(new Column(Kind.Number, column)).Values.Average()))];
    }
}
