namespace GlsLang.Core.Covariance;

/// <summary>How the errors within a group are correlated.</summary>
internal abstract class Correlation : CovariancePart
{
    /// <summary>The whitener at these values; null if they give no positive definite matrix.</summary>
    public abstract Whitener? CreateWhitener(double[] values, RowLayout layout);
}
