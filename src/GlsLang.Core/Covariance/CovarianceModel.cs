using GlsLang.Core.Numerics;

namespace GlsLang.Core.Covariance;

/// <summary>
/// V = S·C·S: a correlation C and a product S of variance functions, apart from the known weights, which the design holds.
/// Parameter values travel as one array for each part; free coordinates as one array over the estimated parts.
/// </summary>
internal sealed class CovarianceModel(RowLayout? layout, Correlation? correlation, IReadOnlyList<VarianceFunction> variances)
{
    public static CovarianceModel Independent { get; } = new(null, null, []);

    public RowLayout? Layout => layout;

    public Correlation? Correlation => correlation;

    public IReadOnlyList<VarianceFunction> Variances => variances;

    public CovariancePart[] Parts { get; } = correlation is null ? [.. variances] : [correlation, .. variances];

    /// <summary>The part and parameter behind each free coordinate.</summary>
    public List<Coordinate> Coordinates => field ??= ListCoordinates();

    public double[][] ToValues(ReadOnlySpan<double> free)
    {
        double[][] values = new double[Parts.Length][];
        for (int i = 0; i < values.Length; i++)
        {
            int count = Parts[i].IsEstimated ? Parts[i].Parameters.Count : 0;
            values[i] = Parts[i].IsEstimated ? Parts[i].ToValues(free[..count]) : Parts[i].Given ?? [];
            free = free[count..];
        }
        return values;
    }

    /// <summary>The values at a point, with one free coordinate moved.</summary>
    public double[][] Nudged(double[][] values, double[] point, int coordinate, double step)
    {
        var (part, index) = Coordinates[coordinate];
        double[] own = point.AsSpan(coordinate - index, part.Parameters.Count).ToArray();
        double[][] nudged = [.. values];
        own[index] += step;
        nudged[Array.IndexOf(Parts, part)] = part.ToValues(own);
        return nudged;
    }

    /// <summary>One side of the box of free coordinates.</summary>
    public double[] Bounds(bool upper)
    {
        double[] bounds = new double[Coordinates.Count];
        for (int i = 0; i < bounds.Length; i++)
        {
            var (lowest, highest) = Coordinates[i].Part.Bounds(Coordinates[i].Index);
            bounds[i] = upper ? highest : lowest;
        }
        return bounds;
    }

    public double[] ToFree(double[][] values) => [.. Parts.SelectMany((part, index) => part.IsEstimated ? part.ToFree(values[index]) : [])];

    /// <summary>The model in which values that moments gave are free too.</summary>
    public CovarianceModel Freed() => new(layout, correlation, [.. variances.Select(variance => (VarianceFunction)variance.Freed())]);

    public Whitener? CorrelationWhitener(double[][] values) =>
        correlation is null ? Whitener.Identity : correlation.CreateWhitener(values[0], layout!);

    /// <summary>log sd at the given covariate values, one array for each variance function.</summary>
    public double[] LogSd(double[][] values, IReadOnlyList<double[]> covariates)
    {
        double[] logSd = new double[covariates[0].Length];
        for (int i = 0; i < variances.Count; i++)
        {
            variances[i].AddLogSd(values[Parts.Length - variances.Count + i], covariates[i], logSd);
        }
        return logSd;
    }

    /// <summary>
    /// The rows' 1/sd, in units of their geometric mean e^LogUnit so that exp(δ·year) cannot overflow.
    /// The working σ of a fit is in the same unit.
    /// </summary>
    public (double[]? Scale, double LogUnit) RowScale(double[][] values)
    {
        if (variances.Count == 0)
        {
            return (null, 0);
        }
        double[] scale = LogSd(values, [.. variances.Select(variance => variance.Covariate)]);
        double mean = Vectors.Sum(scale) / scale.Length;
        for (int i = 0; i < scale.Length; i++)
        {
            scale[i] -= mean;
        }
        Vectors.Exp(scale, -1);
        return (scale, mean);
    }

    /// <summary>Points to search from: the user's values first, then each part's own suggestions.</summary>
    public List<double[]> Starts(double[] residuals)
    {
        List<double[]> starts =
        [
            [],
        ];
        double[] given = [];
        bool anyGiven = false;
        foreach (var part in Parts)
        {
            if (!part.IsEstimated)
            {
                continue;
            }
            var own = part.Starts(residuals, layout!);
            anyGiven |= part.Given is not null;
            given = [.. given, .. part.Given is null ? own[0] : part.ToFree(part.Given)];
            // Each part's alternatives are tried beside the other parts' first choices, not in every combination.
            double[] first = starts[0];
            starts =
            [
                .. starts.ConvertAll(start => (double[])[.. start, .. own[0]]),
                .. own.Skip(1).Select(other => (double[])[.. first, .. other]),
            ];
        }
        return anyGiven && Array.TrueForAll(given, value => !double.IsNaN(value)) ? [given, .. starts] : starts;
    }

    private List<Coordinate> ListCoordinates()
    {
        List<Coordinate> coordinates = [];
        foreach (var part in Parts)
        {
            for (int index = 0; part.IsEstimated && index < part.Parameters.Count; index++)
            {
                coordinates.Add(new(part, index));
            }
        }
        return coordinates;
    }

    internal sealed record Coordinate(CovariancePart Part, int Index);
}
