using GlsLang.Core.Correlations;
using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;
using GlsLang.Core.Optimization;

namespace GlsLang.Core.Likelihoods;

/// <summary>ZᵀV⁻¹Z (its lower triangle at least) and log|V| at one point, with standard deviations in units of e^LogUnit.</summary>
internal sealed record Summary(Matrix Products, double LogDeterminant, double LogUnit = 0);

/// <summary>
/// The deviance as a function of the covariance's free coordinates, up to a constant.
/// Subclasses differ only in how cheaply they reach the cross-products of the whitened columns Z.
/// </summary>
internal abstract class Likelihood(CovarianceModel model, double[][] columns, Criterion criterion)
    : Objective(BoundsOf(model, upper: false), BoundsOf(model, upper: true))
{
    private readonly double reference = Vectors.Dot(columns[^1], columns[^1]) / criterion.Rows;

    public override double Noise => 4e-15 * (criterion.Rows + 100);

    protected CovarianceModel Model => model;

    protected double[][] Columns => columns;

    protected Criterion Criterion => criterion;

    /// <summary>The cheapest form that fits the model.</summary>
    public static Likelihood For(CovarianceModel model, double[][] columns, Criterion criterion) =>
        (model is { Correlation: ArmaCorrelation { Order.MaLags: 0 } arma, Variances.Count: 0 }
            ? AutoregressiveLikelihood.TryCreate(model, arma, columns, criterion)
            : null)
        ?? PatternLikelihood.TryCreate(model, columns, criterion)
        ?? new WhiteningLikelihood(model, columns, criterion);

    /// <summary>Null where the covariance is not positive definite.</summary>
    public abstract Summary? Summarize(double[][] values);

    public override double Value(ReadOnlySpan<double> point) =>
        Summarize(model.ToValues(point)) is { } summary ? Deviance(summary) : double.PositiveInfinity;

    /// <summary>Leaves the Cholesky factor of the products in their place.</summary>
    protected double Deviance(Summary summary)
    {
        var factor = summary.Products;
        int rank = factor.Rows - 1;
        if (!Cholesky.TryFactor(factor.Values, factor.Rows))
        {
            return double.PositiveInfinity;
        }
        var information = new LogProduct();
        for (int i = 0; i < rank; i++)
        {
            information.Multiply(factor[i, i]);
        }
        double deviance = criterion.Deviance(
            factor[rank, rank] * factor[rank, rank], summary.LogDeterminant, 2 * information.Log, summary.LogUnit, reference);
        return double.IsFinite(deviance) ? deviance : double.PositiveInfinity;
    }

    private static double[] BoundsOf(CovarianceModel model, bool upper)
    {
        double[] bounds = new double[model.Coordinates.Count];
        for (int i = 0; i < bounds.Length; i++)
        {
            var (lowest, highest) = model.Coordinates[i].Part.Bounds(model.Coordinates[i].Index);
            bounds[i] = upper ? highest : lowest;
        }
        return bounds;
    }
}
