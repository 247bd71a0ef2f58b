using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>A fit's rows as series in whole steps, for statistics of lags. Gaps stay gaps wherever the times allow it.</summary>
internal static class LagSeries
{
    public static RowLayout Of(ModelData data, ErrorsPlan? errors, Frame frame)
    {
        if (data.Arrangement is not null && errors!.Structure.Type.Axis is Axis.Steps or Axis.Lags or Axis.Visits)
        {
            return data.Arrangement.Layout;
        }
        int[] starts = data.Arrangement?.Layout.GroupStarts ?? [0, data.Design.RowCount];
        if (errors is not { Over.Length: > 0 })
        {
            var groups = Grouping.Of(errors?.Within.Select(key => key.Rows(frame)) ?? [], frame.RowCount);
            return new(starts, [data.InFitOrder(new Column(Kind.Number, groups.Positions())).Values]);
        }
        return (errors.Over is [var time] ? Regular(data.InFitOrder(time.Rows(frame)), starts) : null)
            ?? new(starts, RowLayout.Series(data.Design.RowCount).Coordinates);
    }

    /// <summary>Null unless the times are whole steps apart, and a fair share of them one step.</summary>
    private static RowLayout? Regular(Column time, int[] starts)
    {
        var layout = new RowLayout(starts, [time.Values]);
        double[] counts = time.Kind == Kind.Date ? Vectors.Map(time.Values, DateSteps.Of(layout).Count) : time.Values;
        List<double> distances = [];
        layout.ForNeighbours(row => distances.Add(counts[row] - counts[row - 1]));
        double step = distances.DefaultIfEmpty(1).Min();
        bool Whole(double steps) => Math.Abs(steps - Math.Round(steps)) < 1e-6 && steps <= Limits.TimeGap;
        return
            distances.TrueForAll(distance => Whole(distance / step))
            && 4L * distances.Count(distance => distance < 1.5 * step) >= distances.Count
            ? new(starts, [Vectors.Map(counts, count => count / step)])
            : null;
    }
}
