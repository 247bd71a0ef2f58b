using GlsLang.Core.Numerics;

namespace GlsLang.Core.Optimization;

/// <summary>The end of a search.</summary>
/// <param name="Point">The best point found.</param>
/// <param name="Converged">Whether a Newton step from it promises nothing more.</param>
/// <param name="AtBound">The coordinates that lie on the box.</param>
/// <param name="Covariance">2·Hessian⁻¹, with zeros for those on the box; null if the surface is flat in some direction.</param>
internal sealed record Optimum(double[] Point, bool Converged, bool[] AtBound, Matrix? Covariance)
{
    /// <summary>The points that led here, from the start.</summary>
    public List<double[]> Path { get; init; } = [];

    /// <summary>Another minimum that is nearly as low, though the curvature here rules it out.</summary>
    public double[]? Rival { get; init; }
}

/// <summary>Finds the best of several local minima, and tells an interior one from a boundary, a ridge or a failure.</summary>
internal static class Search
{
    public const double Fine = 1e-10;

    /// <summary>Points nearer than this are taken for one minimum.</summary>
    public const double Distinct = 0.1;

    private const double Rough = 1e-4;

    // Deviances this close cannot be told apart by any test.
    private const double Tie = 1e-6;

    /// <summary>The distinct local minima reached from the most promising starts, best first.</summary>
    /// <param name="objective">What to minimise.</param>
    /// <param name="starts">The first is always followed.</param>
    /// <param name="descents">How many to follow.</param>
    public static List<Candidate> Explore(Objective objective, List<double[]> starts, int descents)
    {
        var found = new Candidate[starts.Count];
        objective.ForEach(found.Length, 1, i => found[i] = QuasiNewton.Along(objective, starts[i], starts[i], 0));
        var rest = Ranked(found[1..]);
        Candidate[] chosen = [.. double.IsFinite(found[0].Value) ? found[..1] : [], .. rest[..Math.Min(rest.Count, descents - 1)]];
        if (chosen.Length > 1)
        {
            objective.ForEach(chosen.Length, 100, i => chosen[i] = QuasiNewton.Minimize(objective, chosen[i], Rough));
        }
        List<Candidate> distinct = [];
        foreach (var candidate in Ranked(chosen))
        {
            if (!distinct.Exists(better => Distance(better.Point, candidate.Point) < Distinct))
            {
                distinct.Add(candidate);
            }
        }
        return distinct;
    }

    /// <summary>Converges from a start whose value is finite.</summary>
    public static Optimum Finish(Objective objective, Candidate start, Matrix? hessian = null)
    {
        int size = start.Point.Length;
        bool[] pinned = new bool[size];
        var best = QuasiNewton.Minimize(objective, start, Fine, hessian);
        for (int round = 0; ; round++)
        {
            bool[] atBound = AtBound(objective, best.Point);
            (double[] gradient, hessian) = objective.Curvature(best.Point, best.Value);
            var covariance = Covariance(objective, hessian, atBound);
            double[] step = QuasiNewton.Direction(hessian, gradient, atBound);
            double promised = -Vectors.Dot(gradient, step) / 2;
            bool smooth = double.IsFinite(Vectors.Sum(hessian.Values));
            var next =
                round == 8 + size
                    ? null
                    : (promised > 1e-8 + objective.Noise ? Improved(objective, best, covariance is null ? null : hessian, pinned) : null)
                        ?? OnBoundary(objective, best, covariance, pinned)
                        ?? (covariance is null ? OffSaddle(objective, best, pinned) : null);
            if (next is null)
            {
                // A step too small to change the value still takes out where the descent happened to stop, which differs between CPUs.
                Vectors.AddScaled(step, 1, best.Point);
                bool polish = covariance is not null && promised < 1e-8 && Distance(step, best.Point) < 1e-4;
                best = polish && AtBound(objective, step).AsSpan().SequenceEqual(atBound) ? best with { Point = step } : best;
                return new(best.Point, smooth && promised < 1e-4 + 100 * objective.Noise, atBound, covariance) { Path = best.Path() };
            }
            best = next.Previous is null ? next with { Previous = best } : next;
        }
    }

    /// <summary>The optimum, noting the first of these minima that is within 2 of its deviance but over 3 standard errors away.</summary>
    public static Optimum WithRival(Objective objective, Optimum optimum, List<Candidate> minima)
    {
        bool IsFar(Candidate other)
        {
            for (int i = 0; i < other.Point.Length; i++)
            {
                if (!optimum.AtBound[i] && Math.Abs(other.Point[i] - optimum.Point[i]) > 3 * Math.Sqrt(optimum.Covariance![i, i]))
                {
                    return true;
                }
            }
            return false;
        }
        return optimum.Covariance is not null && minima.Find(IsFar) is { } rival && rival.Value < objective.Value(optimum.Point) + 2
            ? optimum with
            {
                Rival = rival.Point,
            }
            : optimum;
    }

    // Ties keep their order, so that of two mirror-image optima the earlier start's is reported.
    private static List<Candidate> Ranked(Candidate[] candidates)
    {
        List<Candidate> ranked = [];
        foreach (var candidate in candidates)
        {
            if (double.IsFinite(candidate.Value))
            {
                int worse = ranked.FindIndex(other => other.Value > candidate.Value + Rough);
                ranked.Insert(worse < 0 ? ranked.Count : worse, candidate);
            }
        }
        return ranked;
    }

    public static double Distance(double[] a, double[] b)
    {
        double[] difference = [.. a];
        Vectors.AddScaled(difference, -1, b);
        return Vectors.MaxAbs(difference);
    }

    private static bool[] AtBound(Objective objective, double[] point)
    {
        bool[] atBound = new bool[point.Length];
        for (int i = 0; i < point.Length; i++)
        {
            atBound[i] = point[i] <= objective.Lower[i] || point[i] >= objective.Upper[i];
        }
        return atBound;
    }

    private static Matrix? Covariance(Objective objective, Matrix hessian, bool[] atBound)
    {
        // A curvature is a second difference over a step of 4·10⁻⁴, so its noise is 10⁷ times the value's.
        var inverse = Cholesky.Inverse(QuasiNewton.Restrict(hessian, atBound));
        if (inverse is null || Vectors.MaxAbs(inverse.Values) > Math.Max(1, 1e-7 / objective.Noise))
        {
            return null;
        }
        return Matrix.Of(atBound.Length, atBound.Length, (i, j) => atBound[i] || atBound[j] ? 0 : 2 * inverse[i, j]);
    }

    private static Candidate? Improved(Objective objective, Candidate from, Matrix? hessian, bool[] pinned)
    {
        var next = QuasiNewton.Minimize(objective, from, Fine, hessian, pinned);
        return next.Value < from.Value - 1e-9 - objective.Noise ? next : null;
    }

    // The approach to a boundary is ever flatter in free coordinates, so a descent stops short of it.
    // Any coordinate that the data hold loosely is therefore tried at its nearer bound.
    private static Candidate? OnBoundary(Objective objective, Candidate from, Matrix? covariance, bool[] pinned)
    {
        for (int i = 0; i < pinned.Length; i++)
        {
            if (covariance?[i, i] < 0.04 || pinned[i])
            {
                continue;
            }
            double up = objective.Upper[i] - from.Point[i],
                down = objective.Lower[i] - from.Point[i];
            double[] axis = Objective.Moved(new double[pinned.Length], i, up < -down ? 1 : -1);
            var trial = QuasiNewton.Along(objective, from.Point, axis, up - down);
            bool[] alsoPinned = [.. pinned];
            alsoPinned[i] = true;
            if (pinned.Length > 1 && double.IsFinite(trial.Value) && !(covariance?[i, i] < 1))
            {
                trial = QuasiNewton.Minimize(objective, trial, Fine, null, alsoPinned);
            }
            if (!(trial.Value <= from.Value + Tie))
            {
                continue;
            }
            // A parameter that changes nothing from one bound to the other is unidentified, not on a boundary.
            if (Math.Abs(QuasiNewton.Along(objective, trial.Point, axis, (down - up) / 2).Value - trial.Value) > Tie)
            {
                var inside = Improved(objective, QuasiNewton.Along(objective, trial.Point, axis, (down - up) / 4), null, pinned);
                if (inside?.Value < trial.Value - Tie)
                {
                    return inside;
                }
                pinned[i] = true;
                return trial;
            }
        }
        return null;
    }

    private static Candidate? OffSaddle(Objective objective, Candidate from, bool[] pinned)
    {
        foreach (double length in (ReadOnlySpan<double>)[0.3, -0.3])
        {
            double[] direction = Array.ConvertAll(pinned, isPinned => isPinned ? 0.0 : 1.0);
            var nudged = QuasiNewton.Along(objective, from.Point, direction, length);
            if (
                double.IsFinite(nudged.Value)
                && QuasiNewton.Minimize(objective, nudged, Fine, null, pinned) is var next
                && next.Value < from.Value - Tie
            )
            {
                return next;
            }
        }
        return null;
    }
}
