using GlsLang.Core.Numerics;

namespace GlsLang.Core.LeastSquares;

/// <summary>The least-squares solution under one covariance V, for the k predictors that are not aliased.</summary>
/// <param name="Coefficients">β̂.</param>
/// <param name="Root">Upper triangular C with C·Cᵀ = (XᵀV⁻¹X)⁻¹.</param>
/// <param name="Effects">Their squares are the sequential sums of squares of the whitened model.</param>
/// <param name="ResidualSquares">SSE = (y − Xβ̂)ᵀV⁻¹(y − Xβ̂).</param>
/// <param name="LogDeterminant">log|XᵀV⁻¹X|.</param>
/// <param name="Shift">γ̂: the same solution on the basis's columns, β̂ = b + T·γ̂.</param>
/// <param name="BasisRoot">The root on the basis's columns: C = T·BasisRoot.</param>
internal sealed record Solution(
    double[] Coefficients,
    Matrix Root,
    double[] Effects,
    double ResidualSquares,
    double LogDeterminant,
    double[] Shift,
    Matrix BasisRoot
);
