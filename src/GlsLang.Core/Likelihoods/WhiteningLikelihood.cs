using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Likelihoods;

/// <summary>The general form: whitens all n rows at every evaluation.</summary>
internal sealed class WhiteningLikelihood(CovarianceModel model, double[][] columns, Criterion criterion)
    : Likelihood(model, columns, criterion)
{
    public override double Cost { get; } =
        4.0 * criterion.Rows * columns.Length * (columns.Length + 4)
        + (
            model.Correlation is { IsDense: true } && model.Layout!.LargestGroup is var size
                ? (double)criterion.Rows * size * (size / 12.0 + columns.Length + 10)
                : 0
        );

    // A large dense factor uses every core itself, and two at once would double the memory.
    public override bool RunsInParallel { get; } = model.Correlation is { IsDense: true } && model.Layout!.LargestGroup > 600;

    public int Width => Columns.Length;

    /// <summary>The likelihood with β held at its best for one point; null if there is none.</summary>
    public WhiteningLikelihood? OfResiduals(double[] point)
    {
        if (Summarize(Model.ToValues(point)) is not { } summary || !double.IsFinite(Deviance(summary)))
        {
            return null;
        }
        // With ZᵀV⁻¹Z = L·Lᵀ, the solution of Lᵀ·c = (0, …, 0, l) for the last diagonal entry l is (−β, 1).
        double[] weights = new double[Width],
            residuals = new double[Criterion.Rows];
        weights[^1] = summary.Products.Values[^1];
        Cholesky.SolveTransposed(summary.Products, weights);
        for (int j = 0; j < Width; j++)
        {
            Vectors.AddScaled(residuals, weights[j], Columns[j]);
        }
        return new(Model, [residuals], Criterion with { Rank = 0 });
    }

    /// <summary>The same data in another order, under another model.</summary>
    public WhiteningLikelihood On(CovarianceModel other, int[] rows) =>
        new(other, Array.ConvertAll(Columns, column => Array.ConvertAll(rows, row => column[row])), Criterion);

    public override Summary? Summarize(double[][] values)
    {
        if (Model.CorrelationWhitener(values) is not { } whitener)
        {
            return null;
        }
        // The scale has a geometric mean of 1, so it adds nothing to log|V|.
        var (scale, logUnit) = Model.RowScale(values);
        var (products, logDeterminant) = whitener.Summarize(Columns, scale);
        if (Model.Correlation is { IsEstimated: true })
        {
            whitener.Release();
        }
        return new(products.Rounded(), logDeterminant, logUnit);
    }
}
