using GlsLang.Core.Covariance;

namespace GlsLang.Core.Likelihoods;

/// <summary>The general form: whitens all n rows at every evaluation.</summary>
internal sealed class WhiteningLikelihood(CovarianceModel model, double[][] columns, Criterion criterion) : Likelihood(model, columns, criterion)
{
    public override double Cost => 4.0 * Criterion.Rows * Columns.Length * (Columns.Length + 4);

    public override Summary? Summarize(double[][] values)
    {
        if (Model.CorrelationWhitener(values) is not { } whitener)
        {
            return null;
        }
        // The scale has a geometric mean of 1, so it adds nothing to log|V|.
        var (scale, logUnit) = Model.RowScale(values);
        var (products, logDeterminant) = whitener.Summarize(Columns, scale);
        return new(products.Rounded(), logDeterminant, logUnit);
    }
}
