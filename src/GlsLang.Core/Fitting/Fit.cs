using GlsLang.Core.Covariance;
using GlsLang.Core.LeastSquares;
using GlsLang.Core.Likelihoods;
using GlsLang.Core.Numerics;
using GlsLang.Core.Optimization;

namespace GlsLang.Core.Fitting;

/// <summary>A covariance parameter's value, with its interval where one is defined (else NaN).</summary>
internal sealed record ParameterEstimate(string Name, double Estimate, double Lower = double.NaN, double Upper = double.NaN);

/// <summary>A fitted regression: generalised least squares at the covariance that was given or estimated.</summary>
internal sealed record Fit
{
    public required Basis Basis { get; init; }

    public required CovarianceModel Model { get; init; }

    /// <summary>The parameter values of each part of the model.</summary>
    public required double[][] Values { get; init; }

    /// <summary>Whitens the basis's columns, which carry the known weights already.</summary>
    public required Whitener Whitener { get; init; }

    public required Solution Solution { get; init; }

    public required Criterion Criterion { get; init; }

    /// <summary>log|V|, known weights included.</summary>
    public required double LogDeterminant { get; init; }

    /// <summary>The logarithm of the unit in which the whitener states standard deviations.</summary>
    public required double LogUnit { get; init; }

    /// <summary>How the covariance was found: "ols", "known", "reml", "ml" or a feasible method's name.</summary>
    public required string Method { get; init; }

    /// <summary>The number of covariance parameters that were estimated, σ apart.</summary>
    public int EstimatedCount { get; init; }

    public bool Converged { get; init; } = true;

    /// <summary>The likelihood that was maximised, if one was.</summary>
    public Likelihood? Likelihood { get; init; }

    public Optimum? Optimum { get; init; }

    public IReadOnlyList<FitWarning> Warnings { get; init; } = [];

    public Design Design => Basis.Design;

    public int Rows => Criterion.Rows;

    public int Rank => Basis.Rank;

    public int ResidualDf => Rows - Rank;

    /// <summary>What scales (XᵀV⁻¹X)⁻¹ into Var(β̂): SSE/(n − k) under any method, unless σ is known.</summary>
    public double Scale => Criterion.KnownSigma is null ? Solution.ResidualSquares / ResidualDf : Criterion.Variance(0, LogUnit);

    /// <summary>The errors' standard deviation at unit weight: from SSE/n under ML.</summary>
    public double Sigma => Math.Sqrt(Method == "ml" ? Criterion.Variance(Solution.ResidualSquares, LogUnit) : Scale) * Math.Exp(-LogUnit);

    /// <summary>Restricted under REML, otherwise full; NaN for a perfect fit, where it has no maximum.</summary>
    public double LogLikelihood => IsPerfect
        ? double.NaN
        : Criterion.LogLikelihood(Solution.ResidualSquares, LogDeterminant, Solution.LogDeterminant, LogUnit);

    public int ParameterCount => Rank + EstimatedCount + (Criterion.KnownSigma is null ? 1 : 0);

    public double Aic => 2 * ParameterCount - 2 * LogLikelihood;

    public double Bic => Math.Log(Criterion.Divisor) * ParameterCount - 2 * LogLikelihood;

    /// <summary>Whether the residual variance, and so every test, rests on rounding error alone.</summary>
    public bool IsPerfect => Criterion.KnownSigma is null && Basis.FitsPerfectly;

    /// <summary>The number of coefficients besides the intercept.</summary>
    public int ModelDf => Rank - (Design.HasIntercept ? 1 : 0);

    /// <summary>The drop in SSE from the intercept-only model (the empty one, without an intercept) under the same covariance.</summary>
    public double ExplainedSquares => Vectors.Dot(Solution.Effects.AsSpan(Rank - ModelDf), Solution.Effects.AsSpan(Rank - ModelDf));

    public double RSquared => ExplainedSquares / (ExplainedSquares + Solution.ResidualSquares);

    public double AdjustedRSquared => 1 - (1 - RSquared) * (ResidualDf + ModelDf) / ResidualDf;

    /// <summary>The standard error of the index-th coefficient that is not aliased.</summary>
    public double StandardError(int index) => Math.Sqrt(Scale) * Vectors.Norm(Solution.Root.Row(index));

    /// <summary>√W·(y − X·β̂).</summary>
    public double[] WeightedResiduals() => Basis.WeightedResiduals(Solution);
}
