using GlsLang.Core.Fitting;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Inference;

/// <summary>A submodel of the whitened regression, and how it scores with the covariance held at the full model's.</summary>
internal sealed record Subset(int[] Terms, int Rank, double AdjustedRSquared, double Cp, double Aic, double Bic);

/// <summary>The best subset of each number of terms, by exhaustive search.</summary>
internal static class BestSubsets
{
    /// <param name="fit">The full model.</param>
    /// <param name="fixedColumns">In every submodel, as coordinates in its space.</param>
    /// <param name="terms">Each term's columns, likewise.</param>
    /// <param name="needs">For each term, the earlier terms that must be present with it.</param>
    public static List<Subset> Find(Fit fit, double[][] fixedColumns, double[][][] terms, int[][] needs)
    {
        var span = new Subspace();
        Array.ForEach(fixedColumns, column => span.Add(column));
        var best = new Subset?[terms.Length + 1];
        List<int> chosen = [];
        var criterion = fit.Criterion with { Restricted = false };
        double total = fit.Solution.ResidualSquares + fit.ExplainedSquares;

        void Visit(int next, double[] residual)
        {
            int rank = span.Basis.Count,
                count = fit.ParameterCount - fit.Rank + rank;
            double squares = fit.Solution.ResidualSquares + Vectors.Dot(residual, residual);
            double deviance = -2 * criterion.LogLikelihood(squares, fit.LogDeterminant, 0, fit.LogUnit);
            if (!(best[chosen.Count]?.Aic <= deviance + 2 * count))
            {
                double adjusted = 1 - squares / (fit.Rows - rank) / (total / (fit.ResidualDf + fit.ModelDf));
                best[chosen.Count] = new(
                    [.. chosen],
                    rank,
                    adjusted,
                    squares / fit.Scale - fit.Rows + 2 * rank,
                    deviance + 2 * count,
                    deviance + Math.Log(fit.Rows) * count
                );
            }
            for (int term = next; term < terms.Length; term++)
            {
                if (Array.TrueForAll(needs[term], chosen.Contains))
                {
                    double[] rest = [.. residual];
                    foreach (double[] column in terms[term])
                    {
                        if (span.Add(column) is not null)
                        {
                            Vectors.AddScaled(rest, -Vectors.Dot(rest, span.Basis[^1]), span.Basis[^1]);
                        }
                    }
                    chosen.Add(term);
                    Visit(term + 1, rest);
                    chosen.RemoveAt(chosen.Count - 1);
                    span.Truncate(rank);
                }
            }
        }

        Visit(0, span.Split(fit.Solution.Effects).Outside);
        return [.. best.OfType<Subset>()];
    }
}
