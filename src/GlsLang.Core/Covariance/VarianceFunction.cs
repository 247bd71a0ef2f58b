namespace GlsLang.Core.Covariance;

/// <summary>How the errors' standard deviation depends on one covariate.</summary>
/// <param name="covariate">Its value in each row of the fit.</param>
internal abstract class VarianceFunction(double[] covariate) : CovariancePart
{
    public double[] Covariate => covariate;

    /// <summary>Adds log sd at each covariate value.</summary>
    public abstract void AddLogSd(double[] values, ReadOnlySpan<double> covariates, Span<double> logSd);
}
