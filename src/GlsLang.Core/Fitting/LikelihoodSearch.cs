using GlsLang.Core.Correlations;
using GlsLang.Core.Covariance;
using GlsLang.Core.Likelihoods;
using GlsLang.Core.Numerics;
using GlsLang.Core.Optimization;

namespace GlsLang.Core.Fitting;

/// <summary>Spends likelihood evaluations where they are cheap: on many starts for short data, on a pilot for long.</summary>
internal static class LikelihoodSearch
{
    private const int PilotRows = 4096;
    private const int PilotSites = 200;

    // Operations to spend on one evaluation at every start that is followed.
    private const double Budget = 3e6;

    // Pilot peaks within this much deviance of the best could still win on the whole series.
    private const double Plausible = 12;

    // A relative error in the variances of the covariance's parameters.
    private const double Negligible = 1e-3;

    public static Optimum Maximize(Likelihood likelihood, CovarianceModel model, double[] residuals)
    {
        var starts = model.Starts(residuals);
        Matrix? hessian = null;
        if (
            likelihood is WhiteningLikelihood series
            && model is { Variances.Count: 0, Correlation: ArmaCorrelation }
            && residuals.Length > 4 * PilotRows
        )
        {
            (starts, hessian) = Pilot(model, residuals, starts);
            if (hessian is not null && FromResiduals(series, starts[0], hessian) is { } peak)
            {
                return peak;
            }
        }
        if (
            likelihood is WhiteningLikelihood dense
            && model
                is
            {
                Variances.Count: 0,
                Correlation: SpatialCorrelation { Kernel.IsCompact: false },
                Layout.LargestGroup: > 3 * PilotSites
            }
            && FromNeighbourhoods(dense, model, starts) is { } found
        )
        {
            return found;
        }
        var peaks = Search.Explore(likelihood, starts, Descents(likelihood));
        if (peaks.Count == 0)
        {
            throw new FitException(
                "the likelihood cannot be computed at any starting value",
                "give starting values, or choose a simpler structure"
            );
        }
        return Search.Finish(likelihood, peaks[0], hessian);
    }

    private static int Descents(Objective objective) => (int)Math.Clamp(Budget / objective.Cost, 4, 64);

    // Neighbourhoods taken as independent cost a small share of the whole, and peak nearly where it does. Null if they leave any doubt.
    private static Optimum? FromNeighbourhoods(WhiteningLikelihood likelihood, CovarianceModel model, List<double[]> starts)
    {
        var (rows, blocks) = model.Layout!.Neighbourhoods(PilotSites);
        var pilot = likelihood.On(new(blocks, model.Correlation, []), rows);
        var peaks = Search.Explore(pilot, starts, 4);
        if (peaks.Count == 0 || (peaks.Count > 1 && peaks[1].Value < peaks[0].Value + Plausible))
        {
            return null;
        }
        var start = QuasiNewton.Along(likelihood, peaks[0].Point, peaks[0].Point, 0);
        var hessian = pilot.Curvature(peaks[0].Point, peaks[0].Value).Hessian;
        if (!double.IsFinite(start.Value) || Cholesky.Inverse(hessian) is not { } inverse || Vectors.MaxAbs(inverse.Values) > 1)
        {
            return null;
        }
        // They cannot see a peak at a range beyond their own size, which the last starts are there to find.
        return starts[^3..].Exists(far => QuasiNewton.Along(likelihood, far, far, 0).Value < start.Value)
            ? null
            : Search.Finish(likelihood, start, hessian);
    }

    // Estimating k coefficients adds about k to a curvature of about n. Where that is nothing, one column of residuals gives
    // the curvature and all but the last step, which the whole likelihood then takes. Null if they leave any doubt.
    private static Optimum? FromResiduals(WhiteningLikelihood likelihood, double[] start, Matrix hessian)
    {
        bool Sharp(Matrix? covariance) => covariance is not null && likelihood.Width * Vectors.MaxAbs(covariance.Values) < Negligible;
        if (!Sharp(Cholesky.Inverse(hessian)) || likelihood.OfResiduals(start) is not { } residuals)
        {
            return null;
        }
        var near = Search.Finish(residuals, QuasiNewton.Along(residuals, start, start, 0), hessian);
        if (
            !near.Converged
            || !Sharp(near.Covariance)
            || Array.IndexOf(near.AtBound, true) >= 0
            || Cholesky.Inverse(near.Covariance!) is not { } information
        )
        {
            return null;
        }
        var best = QuasiNewton.Minimize(
            likelihood,
            QuasiNewton.Along(likelihood, near.Point, near.Point, 0),
            Search.Fine,
            2.0 * information
        );
        // The curvature changes by a few times the length of that step.
        return Search.Distance(best.Point, near.Point) < Negligible / 10
            ? near with
            {
                Point = best.Point,
                Path = [.. near.Path, .. best.Path()[1..]],
            }
            : Search.Finish(likelihood, best, 2.0 * information);
    }

    // With this many rows β is as good as known, so the first residuals alone show where the peaks are.
    private static (List<double[]> Starts, Matrix? Hessian) Pilot(CovarianceModel model, double[] residuals, List<double[]> starts)
    {
        var head = new CovarianceModel(model.Layout!.Head(PilotRows), model.Correlation, []);
        var pilot = new WhiteningLikelihood(head, [residuals[..PilotRows]], new Criterion(PilotRows, 0, Restricted: false));
        var peaks = Search.Explore(pilot, starts, 8);
        if (peaks.Count == 0)
        {
            return (starts, null);
        }
        var optimum = Search.Finish(pilot, peaks[0]);
        if (optimum.Covariance is null || Vectors.MaxAbs(optimum.Covariance.Values) > 0.1 || Array.IndexOf(optimum.AtBound, true) >= 0)
        {
            // The pilot says little, so it only adds to the starts.
            return ([starts[0], .. peaks.ConvertAll(peak => peak.Point), .. starts[1..]], null);
        }
        var rivals = peaks[1..].FindAll(peak => peak.Value < peaks[0].Value + Plausible).ConvertAll(peak => peak.Point);
        var hessian = Cholesky.Inverse(optimum.Covariance);
        return ([optimum.Point, .. rivals], rivals.Count > 0 || hessian is null ? null : 2.0 * residuals.Length / PilotRows * hessian);
    }
}
