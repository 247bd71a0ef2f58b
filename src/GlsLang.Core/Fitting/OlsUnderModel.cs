using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Fitting;

/// <summary>How well ordinary least squares does when the errors follow another fit's covariance.</summary>
internal static class OlsUnderModel
{
    /// <summary>The square roots of the diagonal of σ²(XᵀX)⁻¹XᵀVX(XᵀX)⁻¹, with σ² and V from the efficient fit.</summary>
    public static double[] StandardErrors(Fit ols, Fit efficient)
    {
        var whitener = ScaledWhitener.Of(efficient.Design.RootWeights, efficient.Whitener);
        double[][] columns = ols.Basis.Columns;
        var root = ols.Solution.BasisRoot;
        // β̂ⱼ = aⱼᵀy with aⱼ = Z·(ZᵀZ)⁻¹·(row j of T), so its standard error is σ‖Lᵀaⱼ‖.
        var loadings = ols.Solution.Root * root.Transposed();
        double[] errors = new double[ols.Rank],
            weights = new double[ols.Design.RowCount];
        for (int j = 0; j < errors.Length; j++)
        {
            Array.Clear(weights);
            for (int i = 0; i < errors.Length; i++)
            {
                Vectors.AddScaled(weights, loadings[j, i], columns[i]);
            }
            whitener.ColorTransposed(weights);
            errors[j] = Math.Sqrt(efficient.Scale) * Vectors.Norm(weights);
        }
        return errors;
    }
}
