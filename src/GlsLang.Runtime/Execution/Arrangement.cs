using GlsLang.Core.Correlations;
using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>The rows of a fit put in the order that its correlation needs: by group, then by time or place.</summary>
internal sealed class Arrangement
{
    private readonly ErrorsPlan errors;
    private readonly Frame frame;

    /// <param name="errors">The statement.</param>
    /// <param name="frame">All rows, the dropped ones too: they still take up time.</param>
    /// <param name="selection">The rows to keep.</param>
    /// <param name="over">The values of `over`.</param>
    /// <param name="within">The values of `within`.</param>
    /// <param name="warn">Takes warnings.</param>
    public Arrangement(ErrorsPlan errors, Frame frame, RowSelection selection, Column[] over, Column[] within, Action<Diagnostic> warn)
    {
        (this.errors, this.frame) = (errors, frame);
        var axis = errors.Structure.Type.Axis;
        if (over.Length + within.Length + selection.Dropped == 0 && axis is not (Axis.Lags or Axis.Visits))
        {
            Layout = RowLayout.Series(frame.RowCount);
            return;
        }
        var groups = Grouping.Of(within, frame.RowCount);
        Column[] places = over.Length > 0 ? over : [new(Kind.Number, groups.Positions())];
        for (int row = 0; row < frame.RowCount; row++)
        {
            groups.Codes[row] = selection.Uses(row) ? groups.Codes[row] : -1;
        }
        var (rows, starts) = groups.Sort();
        starts = selection.Dropped > 0 ? [.. starts.Distinct()] : starts;
        bool onGlobe = errors.Resolve(frame).OnGlobe;
        double[][] coordinates = onGlobe ? OnGlobe(places, rows) : Array.ConvertAll(places, place => place.Values);
        Sort(rows, starts, coordinates);
        Rows = rows;
        Layout = new(starts, Array.ConvertAll(coordinates, values => new Column(Kind.Number, values).Take(rows).Values));
        if (over.Length > 0 && axis is not (Axis.None or Axis.Space))
        {
            RequireDistinctTimes(over[0]);
        }
        if (axis == Axis.Steps && over.Length > 0)
        {
            CountSteps(over[0], within, warn);
        }
        else if (axis is Axis.Lags or Axis.Visits or Axis.None)
        {
            NumberVisits(places[0], axis);
        }
    }

    /// <summary>The frame's rows in the order of the fit; null if that is all of them as they stand.</summary>
    public int[]? Rows { get; }

    public RowLayout Layout { get; private set; }

    /// <summary>The frequency of the dates in `over`, if it holds dates that became steps.</summary>
    public DateSteps? Frequency { get; private set; }

    /// <summary>The distinct times in order, if the layout's times are indexes into them.</summary>
    public string[]? Visits { get; private set; }

    private static void Sort(int[] rows, int[] starts, double[][] coordinates)
    {
        // Ties keep their file order.
        int Compare(int a, int b)
        {
            foreach (double[] axis in coordinates)
            {
                if (axis[a] != axis[b])
                {
                    return axis[a] < axis[b] ? -1 : 1;
                }
            }
            return a - b;
        }
        for (int group = 0; group + 1 < starts.Length; group++)
        {
            int row = starts[group] + 1;
            while (row < starts[group + 1] && Compare(rows[row - 1], rows[row]) < 0)
            {
                row++;
            }
            if (row < starts[group + 1])
            {
                rows.AsSpan(starts[group]..starts[group + 1]).Sort(Compare);
            }
        }
    }

    private double[][] OnGlobe(Column[] places, int[] rows)
    {
        foreach (int row in rows)
        {
            if (Math.Abs(places[0][row]) > 360 || Math.Abs(places[1][row]) > 90)
            {
                throw DataErrors.OffTheGlobe(errors, frame, row).ToException();
            }
        }
        return Sites.OnUnitSphere(places[0].Values, places[1].Values);
    }

    private void RequireDistinctTimes(Column time) =>
        Layout.ForNeighbours(row =>
        {
            if (Layout.Times[row] == Layout.Times[row - 1])
            {
                var (first, second) = (Math.Min(Rows![row - 1], Rows[row]), Math.Max(Rows[row - 1], Rows[row]));
                throw DataErrors.RepeatedTime(errors, frame, first, second, time.Show(time[first])).ToException();
            }
        });

    private void NumberVisits(Column time, Axis axis)
    {
        if (axis == Axis.None)
        {
            // Only a row's place in its group is left to matter, which lets groups of one size share a pattern.
            Array.Clear(Layout.Times);
            Layout.ForNeighbours(row => Layout.Times[row] = Layout.Times[row - 1] + 1);
            return;
        }
        // A visit that everyone missed still counts as a lag, but has no correlations of its own.
        var visits = Grouping.ToFactor(axis == Axis.Lags ? time : time.Take(Rows!));
        double[] indexes = axis == Axis.Lags ? visits.Take(Rows!).Values : visits.Values;
        int first = (int)indexes.Min(),
            last = (int)indexes.Max();
        Visits = visits.Levels![first..(last + 1)];
        Layout = new(Layout.GroupStarts, [Vectors.Map(indexes, index => index - first)]);
    }

    /// <summary>The frequency of every row's date, dropped or not; null unless most rows are one step apart at it.</summary>
    private DateSteps? FrequencyOfAll(Column time, Column[] within)
    {
        var groups = Grouping.Of(within, frame.RowCount);
        for (int row = 0; row < frame.RowCount; row++)
        {
            groups.Codes[row] = double.IsFinite(time[row]) ? groups.Codes[row] : -1;
        }
        var (rows, starts) = groups.Sort();
        Sort(rows, starts, [time.Values]);
        var dates = new RowLayout([.. starts.Distinct()], [time.Take(rows).Values]);
        var frequency = DateSteps.Of(dates);
        double[] times = Vectors.Map(dates.Times, frequency.Count);
        int adjacent = 0;
        dates.ForNeighbours(row => adjacent += Math.Round(times[row] - times[row - 1]) == 1 ? 1 : 0);
        return 2L * adjacent > rows.Length - dates.GroupCount ? frequency : null;
    }

    private void CountSteps(Column time, Column[] within, Action<Diagnostic> warn)
    {
        DateSteps? ofFitted = null;
        if (time.Kind == Kind.Date)
        {
            ofFitted = DateSteps.Of(Layout);
            Frequency = (Layout.RowCount < frame.RowCount ? FrequencyOfAll(time, within) : null) ?? ofFitted;
            Layout = new(Layout.GroupStarts, [Vectors.Map(Layout.Times, Frequency.Count)]);
        }
        double[] times = Layout.Times;
        Layout.ForNeighbours(row =>
        {
            double step = times[row] - times[row - 1],
                whole = Math.Round(step);
            if (step > Limits.TimeGap)
            {
                throw DataErrors.GapTooLong(errors.Over[0], frame, Rows![row]).ToException();
            }
            if (whole < 1 || Math.Abs(step - whole) > 1e-6 + 1e-15 * Math.Abs(times[row]))
            {
                throw DataErrors.FractionalTime(errors.Over[0], frame, Rows![row], step).ToException();
            }
        });
        if (Frequency != ofFitted)
        {
            warn(DataErrors.SparseDates(errors.Over[0], Frequency!.Name, ofFitted!.Name));
        }
        else if (Frequency is { Name: "days" } && IsWorkingDays())
        {
            warn(DataErrors.NoWeekends(errors.Over[0]));
        }
        else if (DateSteps.CommonStep(Layout, value => value) is > 1 and var common)
        {
            warn(DataErrors.CoarseTime(errors.Over[0], common));
        }
        else
        {
            WarnOfOddStep(warn);
        }
    }

    // Day 0 was a Thursday, so days 2 and 3 of each seven are the weekend.
    private bool IsWorkingDays() =>
        Layout.Steps.AsSpan().Count(3) > 2
        && 2 * Layout.Steps.AsSpan().Count(1) > Layout.RowCount
        && !Array.Exists(Layout.Times, day => (Math.Floor(day) % 7 + 7) % 7 is 2 or 3);

    // One date out of place makes a weekly series daily, with hardly a pair of rows one step apart.
    private void WarnOfOddStep(Action<Diagnostic> warn)
    {
        int[] steps = Layout.Steps;
        int pairs = steps.Length - Layout.GroupCount;
        if (pairs < 10 || steps.AsSpan().Count(1) > pairs / 10)
        {
            return;
        }
        var (usual, count) = steps.Where(step => step > 0).CountBy(step => step).MaxBy(step => step.Value);
        if (count >= 0.7 * pairs && Array.FindIndex(steps, step => step % usual != 0) is >= 0 and var odd)
        {
            warn(DataErrors.OddStep(errors.Over[0], frame, Rows![odd], usual, Frequency?.Name ?? "steps"));
        }
    }
}
