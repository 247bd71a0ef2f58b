namespace GlsLang.Core.Covariance;

/// <summary>How the errors' standard deviation depends on one covariate.</summary>
/// <param name="covariate">Its value in each row of the fit.</param>
internal abstract class VarianceFunction(double[] covariate) : CovariancePart
{
    /// <summary>Standard deviations e¹² apart give weights ten digits apart.</summary>
    protected const double LogRatioLimit = 12;

    public double[] Covariate => covariate;

    /// <summary>Adds log sd at each covariate value.</summary>
    public abstract void AddLogSd(double[] values, ReadOnlySpan<double> covariates, Span<double> logSd);

    public override FitWarning AtBoundary(int index, bool upper) =>
        new(
            $"{Parameters[index].Name} is on the boundary: some rows are given a variance near zero, and the standard errors are not to be trusted",
            "the formula fits those rows exactly; choose a simpler variance function, or merge small groups"
        );
}
