using GlsLang.Core.Numerics;

namespace GlsLang.Core.Optimization;

/// <summary>A point of an objective and its value there.</summary>
internal sealed record Candidate(double[] Point, double Value)
{
    public Candidate? Previous { get; init; }

    public List<double[]> Path() => [.. Previous?.Path() ?? [], Point];
}

/// <summary>BFGS in a box. It always returns its best point; <see cref="Search"/> judges whether that is an optimum.</summary>
internal static class QuasiNewton
{
    private const int MostIterations = 400;
    private const double LongestStep = 2;

    /// <param name="objective">What to minimise.</param>
    /// <param name="start">Where to begin; its value must be finite.</param>
    /// <param name="tolerance">Stop once a full step promises less than this.</param>
    /// <param name="hessian">A guess at the Hessian, if there is one.</param>
    /// <param name="pinned">Coordinates to leave as they are.</param>
    public static Candidate Minimize(Objective objective, Candidate start, double tolerance, Matrix? hessian = null, bool[]? pinned = null)
    {
        int size = start.Point.Length;
        var current = start;
        double[] gradient = objective.Gradient(current.Point, current.Value);
        bool guessed = hessian is null;
        hessian = hessian?.Copy() ?? Math.Max(1, 2 * Vectors.MaxAbs(gradient)) * Matrix.Identity(size);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Work.ThrowIfCancelled();
            double[] direction = Direction(hessian, gradient, Held(objective, current.Point, gradient, pinned));
            double promised = -Vectors.Dot(gradient, direction);
            if (!(promised > tolerance + objective.Noise) || LineSearch(objective, current, gradient, direction) is not { } next)
            {
                break;
            }
            double[] step = [.. next.Point],
                nextGradient = objective.Gradient(next.Point, next.Value),
                change = [.. nextGradient];
            Vectors.AddScaled(step, -1, current.Point);
            Vectors.AddScaled(change, -1, gradient);
            if (guessed && Vectors.Dot(step, change) > 0)
            {
                hessian = Vectors.Dot(step, change) / Vectors.Dot(step, step) * Matrix.Identity(size);
                guessed = false;
            }
            Update(hessian, step, change);
            (current, gradient) = (next with { Previous = current }, nextGradient);
        }
        return current;
    }

    /// <summary>The Newton step −H⁻¹·g over the coordinates not held, with a ridge added until H is positive definite.</summary>
    public static double[] Direction(Matrix hessian, double[] gradient, bool[] held)
    {
        int size = gradient.Length;
        double[] direction = new double[size];
        for (double ridge = 0; ridge < 1e30; ridge = Math.Max(10 * ridge, 1e-8))
        {
            var factor = Restrict(hessian, held, ridge);
            if (Cholesky.TryFactor(factor.Values, size))
            {
                for (int i = 0; i < size; i++)
                {
                    direction[i] = held[i] ? 0 : -gradient[i];
                }
                Cholesky.SolveLower(factor, direction);
                Cholesky.SolveTransposed(factor, direction);
                break;
            }
        }
        return direction;
    }

    /// <summary>The matrix with the held coordinates' rows and columns replaced by the identity's.</summary>
    public static Matrix Restrict(Matrix hessian, bool[] held, double ridge = 0)
    {
        var restricted = hessian.Copy();
        for (int i = 0; i < held.Length; i++)
        {
            restricted[i, i] += ridge;
            for (int j = 0; held[i] && j < held.Length; j++)
            {
                restricted[i, j] = restricted[j, i] = i == j ? 1 : 0;
            }
        }
        return restricted;
    }

    private static bool[] Held(Objective objective, double[] point, double[] gradient, bool[]? pinned)
    {
        bool[] held = new bool[point.Length];
        for (int i = 0; i < held.Length; i++)
        {
            held[i] = pinned?[i] == true || (gradient[i] > 0 ? point[i] <= objective.Lower[i] : point[i] >= objective.Upper[i]);
        }
        return held;
    }

    private static Candidate? LineSearch(Objective objective, Candidate from, double[] gradient, double[] direction)
    {
        double slope = Vectors.Dot(gradient, direction),
            longest = LongestStep / Vectors.MaxAbs(direction),
            length = Math.Min(1, longest);
        for (int attempt = 0; attempt < 25 && -slope * length > objective.Noise; attempt++)
        {
            var trial = Along(objective, from.Point, direction, length);
            double drop = trial.Value - from.Value;
            if (drop <= 1e-4 * length * slope)
            {
                // A drop nearly as steep as the tangent means that the minimum lies much further on.
                while (attempt == 0 && trial.Value - from.Value < 0.75 * length * slope && length < longest)
                {
                    var further = Along(objective, from.Point, direction, length = Math.Min(3 * length, longest));
                    if (!(further.Value < trial.Value))
                    {
                        break;
                    }
                    trial = further;
                }
                return trial;
            }
            length *= double.IsFinite(drop) ? Math.Clamp(-slope * length / (2 * (drop - slope * length)), 0.1, 0.5) : 0.25;
        }
        return null;
    }

    public static Candidate Along(Objective objective, double[] from, double[] direction, double length)
    {
        double[] point = new double[from.Length];
        for (int i = 0; i < point.Length; i++)
        {
            point[i] = Math.Clamp(from[i] + length * direction[i], objective.Lower[i], objective.Upper[i]);
        }
        return new(point, objective.Value(point));
    }

    // Powell's damping keeps the matrix positive definite where the surface is not convex.
    private static void Update(Matrix hessian, double[] step, double[] change)
    {
        double[] expected = hessian.Times(step);
        double predicted = Vectors.Dot(step, expected),
            seen = Vectors.Dot(step, change);
        if (!(predicted > 0))
        {
            return;
        }
        if (seen < 0.1 * predicted)
        {
            double share = 0.9 * predicted / (predicted - seen);
            for (int i = 0; i < change.Length; i++)
            {
                change[i] = share * change[i] + (1 - share) * expected[i];
            }
            seen = 0.1 * predicted;
        }
        for (int i = 0; i < step.Length; i++)
        {
            Vectors.AddScaled(hessian.Row(i), change[i] / seen, change);
            Vectors.AddScaled(hessian.Row(i), -expected[i] / predicted, expected);
        }
    }
}
