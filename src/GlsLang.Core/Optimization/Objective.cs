using GlsLang.Core.Numerics;

namespace GlsLang.Core.Optimization;

/// <summary>
/// A deviance (−2 log-likelihood) to minimise over a box whose coordinates have a scale near 1.
/// It must be safe to call from several threads and a little outside the box, and is +∞ where undefined.
/// </summary>
internal abstract class Objective(double[] lower, double[] upper)
{
    private const double SlopeStep = 1e-5;
    private const double CurvatureStep = 4e-4;

    public double[] Lower => lower;

    public double[] Upper => upper;

    /// <summary>Arithmetic operations in one evaluation, roughly.</summary>
    public abstract double Cost { get; }

    /// <summary>Differences smaller than this are rounding.</summary>
    public abstract double Noise { get; }

    /// <summary>Whether one evaluation keeps every core busy.</summary>
    public virtual bool RunsInParallel => false;

    /// <summary>Whether <see cref="Gradient"/> costs only a few evaluations, however many coordinates there are.</summary>
    protected virtual bool HasAnalyticGradient => false;

    public abstract double Value(ReadOnlySpan<double> point);

    /// <summary>By central differences, unless overridden.</summary>
    public virtual double[] Gradient(double[] point, double value)
    {
        double[] around = Around(point, SlopeStep),
            gradient = new double[point.Length];
        for (int i = 0; i < point.Length; i++)
        {
            double up = around[2 * i],
                down = around[2 * i + 1];
            gradient[i] =
                double.IsFinite(up - down) ? (up - down) / (2 * SlopeStep)
                : double.IsFinite(up) ? (up - value) / SlopeStep
                : double.IsFinite(down) ? (value - down) / SlopeStep
                : 0;
        }
        return gradient;
    }

    /// <summary>The gradient and the Hessian.</summary>
    public (double[] Gradient, Matrix Hessian) Curvature(double[] point, double value) =>
        HasAnalyticGradient ? (Gradient(point, value), DifferenceGradients(point, value)) : DifferenceValues(point, value);

    public static double[] Moved(double[] point, int index, double step)
    {
        double[] moved = [.. point];
        moved[index] += step;
        return moved;
    }

    /// <summary>Runs tasks of so many evaluations each, side by side where that pays.</summary>
    public void ForEach(int count, double evaluations, Action<int> task) =>
        Work.For(count, RunsInParallel ? 0 : count * evaluations * Cost, task);

    private double[] Around(double[] point, double step)
    {
        double[] values = new double[2 * point.Length];
        ForEach(values.Length, 1, i => values[i] = Value(Moved(point, i / 2, i % 2 == 0 ? step : -step)));
        return values;
    }

    private (double[], Matrix) DifferenceValues(double[] point, double value)
    {
        const double h = CurvatureStep;
        int size = point.Length;
        double[] around = Around(point, h),
            gradient = new double[size];
        var hessian = new Matrix(size, size);
        var corners = new Matrix(size, size);
        ForEach(size * size, 1, at =>
        {
            int i = at / size,
                j = at % size;
            double step = i < j ? h : -h;
            corners[i, j] = i == j ? 0 : Value(Moved(Moved(point, i, step), j, step));
        });
        for (int i = 0; i < size; i++)
        {
            gradient[i] = (around[2 * i] - around[2 * i + 1]) / (2 * h);
            hessian[i, i] = (around[2 * i] - value + (around[2 * i + 1] - value)) / (h * h);
            for (int j = 0; j < i; j++)
            {
                hessian[i, j] = hessian[j, i] =
                    ((corners[i, j] - value + (corners[j, i] - value)) / (h * h) - hessian[i, i] - hessian[j, j]) / 2;
            }
        }
        return (gradient, hessian);
    }

    private Matrix DifferenceGradients(double[] point, double value)
    {
        double[][] around = new double[2 * point.Length][];
        ForEach(around.Length, 3, i => around[i] = Gradient(Moved(point, i / 2, i % 2 == 0 ? CurvatureStep : -CurvatureStep), value));
        return Matrix.Of(point.Length, point.Length, (i, j) =>
            (around[2 * i][j] - around[2 * i + 1][j] + around[2 * j][i] - around[2 * j + 1][i]) / (4 * CurvatureStep)
        );
    }
}
