using GlsLang.Core.Covariance;

namespace GlsLang.Core.Likelihoods;

/// <summary>The general form: whitens all n rows at every evaluation.</summary>
internal sealed class WhiteningLikelihood(CovarianceModel model, double[][] columns, Criterion criterion) : Likelihood(model, columns, criterion)
{
    public override double Cost { get; } = 4.0 * criterion.Rows * columns.Length * (columns.Length + 4)
        + (model.Correlation is { IsDense: true } && model.Layout!.LargestGroup is var size ? (double)criterion.Rows * size * (size / 12.0 + columns.Length + 10) : 0);

    // A large dense factor uses every core itself, and two at once would double the memory.
    public override bool RunsInParallel { get; } = model.Correlation is { IsDense: true } && model.Layout!.LargestGroup > 600;

    /// <summary>The same data in another order, under another model.</summary>
    public WhiteningLikelihood On(CovarianceModel other, int[] rows) => new(other, Array.ConvertAll(Columns, column => Array.ConvertAll(rows, row => column[row])), Criterion);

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
