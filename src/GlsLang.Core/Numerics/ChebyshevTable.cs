namespace GlsLang.Core.Numerics;

/// <summary>A smooth function as Chebyshev series on equal pieces of a range. Outside the range it is the function itself.</summary>
internal sealed class ChebyshevTable
{
    private const int Terms = 14;

    private readonly Func<double, double> function;
    private readonly double start,
        width;
    private readonly double[][] pieces;

    public ChebyshevTable(Func<double, double> function, double start, double end, double width)
    {
        (this.function, this.start, this.width) = (function, start, width);
        double[] angles = [.. Enumerable.Range(0, Terms).Select(node => Math.PI * (node + 0.5) / Terms)];
        pieces =
        [
            .. Enumerable
                .Range(0, (int)Math.Ceiling((end - start) / width))
                .Select(piece =>
                {
                    double[] values = Array.ConvertAll(angles, angle => function(start + width * (piece + (1 + Math.Cos(angle)) / 2)));
                    return Enumerable
                        .Range(0, Terms)
                        .Select(term => 2 * values.Zip(angles, (value, angle) => value * Math.Cos(term * angle)).Sum() / Terms)
                        .ToArray();
                }),
        ];
    }

    /// <summary>By Clenshaw's recurrence.</summary>
    public double At(double x)
    {
        double position = (x - start) / width;
        if (!(position >= 0 && position < pieces.Length))
        {
            return function(x);
        }
        double[] series = pieces[(int)position];
        double twice = 4 * (position - (int)position) - 2,
            next = 0,
            after = 0;
        for (int term = Terms - 1; term > 0; term--)
        {
            (next, after) = (twice * next + (series[term] - after), next);
        }
        return (twice * next + series[0]) / 2 - after;
    }
}
