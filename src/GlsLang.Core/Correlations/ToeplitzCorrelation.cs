using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Correlations;

/// <summary>One correlation for each lag between visits 0 … m − 1. The free coordinates are Fisher's z of the partial autocorrelations.</summary>
internal sealed class ToeplitzCorrelation(int visits) : Correlation
{
    public override IReadOnlyList<Parameter> Parameters { get; } =
    [.. Enumerable.Range(1, visits - 1).Select(lag => new Parameter($"rho{lag}", -1, 1))];

    public override string SingularHelp => "no set of visits can have these correlations together";

    public override bool DependsOnLag => true;

    public override double[] ToValues(ReadOnlySpan<double> free)
    {
        double[] gamma = LagPolynomial.Autocovariances(Vectors.Map(free, Math.Tanh), visits);
        return Vectors.Map(gamma.AsSpan(1), covariance => covariance / gamma[0]);
    }

    public override double[] ToFree(double[] values) => Vectors.Map(LagPolynomial.PartialsOf([1, .. values], 1 - 1e-7), Math.Atanh);

    public override Func<int, int, double> Pairs(double[] values, double[][] coordinates) =>
        (i, j) => (int)Math.Abs(coordinates[0][i] - coordinates[0][j]) is > 0 and var lag ? values[lag - 1] : 1;

    public override List<double[]> Starts(double[] residuals, RowLayout layout)
    {
        var (sums, pairs) = SerialMoments.LaggedProducts(residuals, layout, visits - 1);
        double[] gamma = [.. sums.Select((sum, lag) => sum / (pairs[lag] + lag))];
        double[] start = Vectors.Map(LagPolynomial.PartialsOf(gamma, 0.95), Math.Atanh);
        return [start, [start[0], .. new double[start.Length - 1]]];
    }

    public override FitWarning AtBoundary(int index, bool upper) => UnstructuredCorrelation.Singular;
}
