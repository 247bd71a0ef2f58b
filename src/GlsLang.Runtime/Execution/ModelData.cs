using GlsLang.Core.LeastSquares;
using GlsLang.Core.Numerics;
using GlsLang.Runtime.Catalogues.Structures;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>A model's expressions evaluated on a frame: the rows that it uses, their order, and the design.</summary>
internal sealed class ModelData
{
    public ModelData(ModelPlan plan, Frame frame, Action<Diagnostic> warn)
    {
        var formula = plan.Formula;
        List<RowSelection.Input> inputs = [];
        object Use(Typed expression)
        {
            object value = expression.Evaluate(frame) is var result && result is Column column ? column.Spread(frame.RowCount) : result;
            foreach (double[] values in value is BasisColumns basis ? basis.Columns : [((Column)value).Values])
            {
                inputs.Add(new(expression, values));
            }
            return value;
        }
        Column[] UseAll(Typed[]? expressions) => Array.ConvertAll(expressions ?? [], expression => (Column)Use(expression));

        Response = ((Column)Use(formula.Response!)).Values;
        Variables = Array.ConvertAll(formula.Variables, Use);
        Column[] offsets = UseAll(formula.Offsets), over = UseAll(plan.Errors?.Over), within = UseAll(plan.Errors?.Within);
        var weights = plan.Weights is null ? null : (Column)Use(plan.Weights);
        Selection = new(frame, inputs, weights is null ? null : inputs[^1]);

        Structure = plan.Errors?.Resolve(frame);
        Arrangement = Structure?.Create is null ? null : new(plan.Errors!, Structure.Axis, frame, Selection, over, within, warn);
        Rows = Arrangement is null ? Selection.Rows() : Arrangement.Rows;

        Coding = new(formula, Variables, Selection.Uses);
        if (8.0 * frame.RowCount * (2 * Coding.Names.Length + 3) is var bytes && !Limits.Fits(bytes))
        {
            throw DataErrors.TooLarge($"a model of {Wording.Whole(frame.RowCount)} rows and {Coding.Names.Length} columns", bytes).ToException();
        }
        double[] target = offsets.Length == 0 ? Response : [.. Response];
        Array.ForEach(offsets, offset => Vectors.AddScaled(target, -1, offset.Values));
        double[][] predictors = Coding.Expand([.. Variables.Select((value, variable) => Coding.Parts(variable, value))], frame.RowCount);
        Design = new(target, predictors, Coding.Names, formula.HasIntercept)
        {
            Rows = Rows,
            RootWeights = weights is null ? null : Vectors.Map(InFitOrder(weights).Values, weight => Math.Sqrt(weight)),
        };
    }

    /// <summary>For each row of the frame, with any offset still in it.</summary>
    public double[] Response { get; }

    /// <summary>The value of each variable of the formula, for each row of the frame.</summary>
    public object[] Variables { get; }

    public RowSelection Selection { get; }

    public Structure? Structure { get; }

    /// <summary>Null if the errors are uncorrelated.</summary>
    public Arrangement? Arrangement { get; }

    /// <summary>The frame's rows in the order of the fit; null if that is all of them as they stand.</summary>
    public int[]? Rows { get; }

    public TermCoding Coding { get; }

    public Design Design { get; }

    public Column InFitOrder(Column column) => Rows is null ? column : column.Take(Rows);
}
