using GlsLang.Core.Covariance;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>Which columns a model's expressions are computed from, found by working them out on one row.</summary>
internal sealed class Lineage(ModelData data, Frame frame)
{
    /// <summary>Null if the expression needs other rows or a random draw.</summary>
    public List<Slot>? Inputs(Typed expression)
    {
        List<Slot> inputs = [];
        try
        {
            expression.Evaluate(
                Frame.Points(frame, 1, slot =>
                {
                    inputs.Add(slot);
                    return Frame.Take(frame[slot], [data.FrameRow(0)]);
                })
            );
            return inputs;
        }
        catch (Exception failure) when (failure is UnavailableException or DiagnosticException)
        {
            return null;
        }
    }

    /// <summary>Whether a `let` is computed from the other column, directly or through more of them.</summary>
    public bool Descends(Slot slot, Slot from)
    {
        HashSet<Slot> seen = [];
        for (var open = new Stack<Slot>([slot]); open.TryPop(out var next);)
        {
            foreach (var input in (next.Definition is null ? null : Inputs(next.Definition))?.Where(seen.Add) ?? [])
            {
                open.Push(input);
            }
        }
        return seen.Any(input => input.Identity.Equals(from.Identity));
    }

    /// <summary>
    /// What must be equal for two rows to be replicates, in the order of the fit. A numeric term stands for the columns in it,
    /// so that x = −1 is no replicate of x = 1 under I(x^2). A factor or a basis stands for itself.
    /// </summary>
    public (string Name, object Value)[] Predictors() =>
        [
            .. data
                .Formula.Variables.Zip(data.Variables)
                .SelectMany(pair =>
                    pair.First.Type.Kind == Kind.Number && Inputs(pair.First) is { } inputs
                        ? inputs.Select(slot => (slot.Name, Value: frame[slot]))
                        : [(Name: pair.First.Text, Value: pair.Second)]
                )
                .Select(predictor => (predictor.Name, data.InFitOrder(predictor.Value))),
        ];

    /// <summary>The rows of the fit sorted into settings of the <see cref="Predictors"/>.</summary>
    public Patterns Settings() =>
        Patterns.Find(
            null,
            [
                new double[data.Design.RowCount],
                .. Predictors()
                    .SelectMany(predictor => BasisColumns.Of(predictor.Value))
                    .Select(column => Array.ConvertAll(column, value => double.IsNaN(value) ? double.MaxValue : value)),
            ]
        )!;
}
