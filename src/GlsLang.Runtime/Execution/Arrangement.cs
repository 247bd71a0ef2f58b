using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;
using GlsLang.Runtime.Catalogues.Structures;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>The rows of a fit put in the order that its correlation needs: by group, then by time.</summary>
internal sealed class Arrangement
{
    private readonly ErrorsPlan errors;
    private readonly Frame frame;

    /// <param name="errors">The statement.</param>
    /// <param name="axis">What its structure makes of time.</param>
    /// <param name="frame">All rows, the dropped ones too: they still take up time.</param>
    /// <param name="selection">The rows to keep.</param>
    /// <param name="over">The values of `over`.</param>
    /// <param name="within">The values of `within`.</param>
    /// <param name="warn">Takes warnings.</param>
    public Arrangement(ErrorsPlan errors, Axis axis, Frame frame, RowSelection selection, Column[] over, Column[] within, Action<Diagnostic> warn)
    {
        (this.errors, this.frame) = (errors, frame);
        if (over.Length + within.Length + selection.Dropped == 0)
        {
            Layout = RowLayout.Series(frame.RowCount);
            return;
        }
        var groups = Grouping.Of(within, frame.RowCount);
        double[] time = over.Length > 0 ? over[0].Values : groups.Positions();
        for (int row = 0; row < frame.RowCount; row++)
        {
            groups.Codes[row] = selection.Uses(row) ? groups.Codes[row] : -1;
        }
        var (rows, starts) = groups.Sort();
        Layout = new([.. starts.Distinct()], [new Column(Kind.Number, time).Take(rows).Values]);
        SortByTime(rows);
        Rows = rows;
        if (over.Length > 0 && axis != Axis.None)
        {
            RequireDistinctTimes(over[0]);
            CountSteps(over[0], warn);
        }
    }

    /// <summary>The frame's rows in the order of the fit; null if that is all of them as they stand.</summary>
    public int[]? Rows { get; }

    public RowLayout Layout { get; private set; }

    /// <summary>The frequency of the dates in `over`, if it holds dates that became steps.</summary>
    public DateSteps? Frequency { get; private set; }

    private void SortByTime(int[] rows)
    {
        double[] times = Layout.Times;
        for (int group = 0; group < Layout.GroupCount; group++)
        {
            int start = Layout.GroupStarts[group], end = Layout.GroupStarts[group + 1], row = start + 1;
            while (row < end && times[row - 1] <= times[row])
            {
                row++;
            }
            if (row < end)
            {
                Array.Sort(times, rows, start, end - start);
            }
        }
    }

    private void RequireDistinctTimes(Column time) => ForNeighbours(row =>
    {
        if (Layout.Times[row] == Layout.Times[row - 1])
        {
            var (first, second) = (Math.Min(Rows![row - 1], Rows[row]), Math.Max(Rows[row - 1], Rows[row]));
            throw DataErrors.RepeatedTime(errors, frame, first, second, time.Show(time[first])).ToException();
        }
    });

    private void CountSteps(Column time, Action<Diagnostic> warn)
    {
        if (time.Kind == Kind.Date)
        {
            Frequency = DateSteps.Of(Layout);
            Layout = new(Layout.GroupStarts, [Vectors.Map(Layout.Times, Frequency.Count)]);
        }
        double[] times = Layout.Times;
        ForNeighbours(row =>
        {
            double step = times[row] - times[row - 1], whole = Math.Round(step);
            if (step > Limits.TimeGap)
            {
                throw DataErrors.GapTooLong(errors.Over[0], frame, Rows![row]).ToException();
            }
            if (whole < 1 || Math.Abs(step - whole) > 1e-6 + 1e-15 * Math.Abs(times[row]))
            {
                throw DataErrors.FractionalTime(errors.Over[0], frame, Rows![row], step).ToException();
            }
        });
        if (DateSteps.CommonStep(Layout, value => value) is > 1 and var common)
        {
            warn(DataErrors.CoarseTime(errors.Over[0], common));
        }
    }

    /// <summary>Visits each row that has an earlier one in its group.</summary>
    private void ForNeighbours(Action<int> visit)
    {
        for (int group = 0; group < Layout.GroupCount; group++)
        {
            for (int row = Layout.GroupStarts[group] + 1; row < Layout.GroupStarts[group + 1]; row++)
            {
                visit(row);
            }
        }
    }
}
