using GlsLang.Runtime.Execution;
using static GlsLang.Runtime.Diagnostics.Wording;

namespace GlsLang.Runtime.Reports;

/// <summary>The lines that head a model's report: what was fitted, to which rows.</summary>
internal static class ModelFacts
{
    public static IEnumerable<Fact> Of(FittedModel model)
    {
        var table = model.Frame.Table!;
        yield return new("Data", string.Join("; ", [table.Name, .. table.Guesses]));
        yield return new("Rows", Rows(model));
        if (model.Plan.Weights is { } weights)
        {
            yield return new("Weights", weights.Text);
        }
        if (model.Data.Structure is not null)
        {
            yield return new("Errors", Errors(model));
        }
    }

    private static string Rows(FittedModel model)
    {
        var (selection, frame) = (model.Data.Selection, model.Frame);
        int filtered = frame.Table!.RowCount - frame.RowCount;
        return $"{Whole(selection.Count)} used, "
            + (selection.Dropped == 0 ? "none dropped" : $"{Whole(selection.Dropped)} dropped ({selection.Reasons})")
            + (filtered == 0 ? "" : $"; {Whole(filtered)} left out by `where`")
            + (frame.Undecided == 0 ? "" : $", {Whole(frame.Undecided)} of them for a missing value");
    }

    private static string Errors(FittedModel model)
    {
        var (errors, structure) = (model.Plan.Errors!, model.Data.Structure!);
        if (model.Data.Arrangement is not { } arrangement)
        {
            return structure.Description;
        }
        string over = errors.Over.Length == 0 ? " in row order" : $" over {List(errors.Over.Select(time => time.Text))}";
        string frequency = arrangement.Frequency is { } steps ? $" (in {steps.Name})" : "";
        string within = errors.Within.Length == 0 ? "" : $" within {List(errors.Within.Select(group => group.Text))} ({Count(arrangement.Layout.GroupCount, "group")})";
        return $"{structure.Description}{over}{frequency}{within}, {(errors.Estimate ? $"estimated by {model.Plan.Method.ToUpperInvariant()}" : "given")}";
    }
}
